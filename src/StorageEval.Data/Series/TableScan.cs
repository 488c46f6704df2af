using System.Buffers;
using NodaTime;
using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Data.Tables;

namespace StorageEval.Data.Series;

/// <summary>Takes the wanted series out of a table in one pass, keeping nothing of the other rows but their nodes' names.</summary>
internal sealed class TableScan
{
    private const int MaxRows = 20_000_000;
    private const int MaxNodes = 1_000_000;
    private const int MaxKnownStamps = 200_000;

    private readonly Header _header;
    private readonly Wanted _wanted;
    private readonly string? _kind;
    private readonly int _unitColumn;
    private readonly List<string> _kinds = [];
    private readonly Dictionary<string, Selection[]> _seriesByNode = [];
    private readonly Dictionary<string, int> _knownStamps = [];
    private readonly Dictionary<string, WrittenStamp> _parsedStamps;
    private readonly ArrayBufferWriter<char> _nodeKey = new();
    private Row? _stray;

    /// <param name="source">The table.</param>
    /// <param name="settings">Says which node and column.</param>
    /// <param name="wanted">Whether several series are a result or a choice to be made.</param>
    /// <param name="maxValues">What is left of the limit on values held.</param>
    /// <param name="previous">The table before, whose stamps are the same where each meter has a file.</param>
    /// <param name="findings">Takes warnings.</param>
    public TableScan(
        SeriesTable source,
        SeriesSettings settings,
        Wanted wanted,
        long maxValues,
        TableScan? previous,
        Findings findings
    )
    {
        _parsedStamps = previous?._parsedStamps ?? [];
        (Name, Sheet, Title, Layout, _header, _wanted) = (
            source.Table.Name,
            source.Table.Sheet,
            source.Title,
            source.Layout,
            source.Header,
            wanted
        );
        var choice = new ColumnChoice(source, settings, wanted);
        Columns = Layout.KindColumn >= 0 ? _kinds : choice.NumberHeaders;
        _kind = ColumnChoice.Same(_header.Row[choice.ValueColumns[0]], settings.Column)
            ? Layout.DefaultKind
            : settings.Column ?? Layout.DefaultKind;
        _unitColumn = _header.Find(Units.ColumnKeys);

        ReadRows(source.Table, choice, maxValues);
        if (_stray is { } footer)
            findings.Warn($"{At(footer)}: a last row without a stamp was taken for a footer and left out.");
        if (wanted == Wanted.One && Series.Count > 1)
            throw choice.Choose(
                choice.Node is null
                    ? "the file holds several nodes"
                    : $"several nodes fit {Spelling.Quote(choice.Node)}",
                "node",
                [.. Series.Select(one => one.Node!)]
            );
        NameByKind(choice);
        Series.RemoveAll(one => one.Count == 0);
        if (Series is [var first, ..] && ClosingMidnights.Move(Stamps, first.Store))
            findings.Warn($"{Name}: each day's rows end with 00:00 under the same date, which was read as 24:00.");
        if (previous is not null && Stamps.SequenceEqual(previous.Stamps))
            Stamps = previous.Stamps;
        Nodes = [.. _seriesByNode.Keys.Where(_ => choice.NodeColumns.Length > 0).Order(StringComparer.Ordinal)];
        Choose = choice.Choose;
        _seriesByNode.Clear();
        _knownStamps.Clear();
        _knownStamps.TrimExcess();
    }

    public string Name { get; }

    public string? Sheet { get; }

    /// <summary>The lines above the header.</summary>
    public string Title { get; }

    public int HeaderLine => _header.Row.Line;

    public Layout Layout { get; }

    /// <summary>The headers over numbers, or the kinds of value.</summary>
    public IReadOnlyList<string> Columns { get; }

    public IReadOnlyList<string> Nodes { get; }

    /// <summary>The stamps of the rows that were taken.</summary>
    public List<WrittenStamp> Stamps { get; } = [];

    public List<Selection> Series { get; } = [];

    public long ValueCount { get; private set; }

    /// <inheritdoc cref="ColumnChoice.Choose"/>
    public Func<string, string, IReadOnlyCollection<string>, InputException> Choose { get; }

    /// <summary>Whether a row of either with the same place in <see cref="Stamps"/> stands for the same time.</summary>
    public bool HasTimesOf(TableScan other) =>
        this == other || (Stamps == other.Stamps && Layout.StampOf is not null && TimingOf(this) == TimingOf(other));

    private static (string, DateTimeZone?, string, StampSide?, Duration?) TimingOf(TableScan table) =>
        (table.Layout.Format, table.Layout.Zone, table.Layout.ZoneHint, table.Layout.Side, table.Layout.Step);

    private void ReadRows(Table table, ColumnChoice choice, long maxValues)
    {
        var numbers = new NumberReader(table);
        var seriesByNode = _seriesByNode.GetAlternateLookup<ReadOnlySpan<char>>();
        foreach (var row in table.Rows)
        {
            var node = NodeOf(row, choice.NodeColumns);
            if (!seriesByNode.TryGetValue(node, out var series))
                series = Meet(node.ToString(), row, choice);
            if (
                series.Length == 0
                || (_wanted == Wanted.One && Series.Count > 1)
                || !IsWantedKind(row)
                || StampIndex(row, choice.ValueColumns) is not { } stamp
            )
                continue;
            if (row.Count > _header.Width && row.Width > _header.Width)
                throw new InputException(
                    At(row),
                    $"the row has {row.Width} cells but the header has {_header.Width}; quote numbers that hold the separator."
                );
            if (series[0].Count == MaxRows || (ValueCount += series.Length) > maxValues)
                throw new InputException(
                    At(row),
                    $"this passes the limit of {MaxRows:N0} rows in a series, or of {SeriesFiles.MaxValues:N0} values in all."
                );
            NoteUnit(row, series);
            series[0].Store.Add(row.Line, stamp);
            for (var index = 0; index < series.Length; index++)
                numbers.Read(row.Span(choice.ValueColumns[index]), series[index], row.Line);
        }

        numbers.Finish();
    }

    private ReadOnlySpan<char> NodeOf(Row row, int[] columns)
    {
        if (columns.Length < 2)
            return columns.Length == 0 ? [] : row.Span(columns[0]);
        _nodeKey.ResetWrittenCount();
        foreach (var column in columns)
        {
            _nodeKey.Write(row.Span(column));
            _nodeKey.Write("/");
        }

        return _nodeKey.WrittenSpan[..^1];
    }

    /// <summary>The series of a node that is seen for the first time; none if it is not wanted, or if the row is a footer.</summary>
    private Selection[] Meet(string node, Row row, ColumnChoice choice)
    {
        var hasNodes = choice.NodeColumns.Length > 0;
        if (hasNodes && !Layout.IsData(row) && !IsBroken(row, choice.ValueColumns[0]))
        {
            RefuseReordering(row, choice.ValueColumns);
            return [];
        }

        if (_seriesByNode.Count == MaxNodes)
            throw new InputException(At(row), $"the file has over {MaxNodes:N0} nodes, which is the limit.");
        var isWanted =
            choice.Node is null
            || ColumnChoice.Same(node, choice.Node)
            || choice.NodeColumns.Any(column => ColumnChoice.Same(row.Span(column), choice.Node));
        if (!isWanted)
            return _seriesByNode[node] = [];
        var rows = new NodeRows(choice.ValueColumns.Length);
        Selection[] series =
        [
            .. choice.ValueColumns.Select(
                (column, position) => new Selection(this, hasNodes ? node : null, _header.Row[column], rows, position)
            ),
        ];
        Series.AddRange(series);
        return _seriesByNode[node] = series;
    }

    private bool IsWantedKind(Row row)
    {
        if (Layout.KindColumn < 0)
            return true;
        var kind = row[Layout.KindColumn];
        var isWanted = _kind is null || ColumnChoice.Same(kind, _kind);
        if (
            (_kinds.Count <= ColumnChoice.MaxListed || (isWanted && _kind is not null))
            && !_kinds.Contains(kind)
            && Layout.IsData(row)
        )
            _kinds.Add(kind);
        return isWanted;
    }

    /// <summary>Null for a row that is not data. Words under the data are a footer, even with a total beside them.</summary>
    private int? StampIndex(Row row, int[] valueColumns)
    {
        var text = Layout.StampOf?.Invoke(row) ?? "";
        if (!_knownStamps.TryGetValue(text, out var index))
        {
            if ((Layout.StampOf is null ? default(WrittenStamp) : Parse(text)) is not { } stamp)
            {
                if (IsBroken(row, valueColumns[0]))
                    throw BadStamp(row);
                RefuseReordering(row, valueColumns);
                _stray ??= NumberFormat.IsNumber(row[valueColumns[0]]) ? row : null;
                return null;
            }

            if (_knownStamps.Count == MaxKnownStamps)
                _knownStamps.Clear();
            _knownStamps[text] = index = Stamps.Count;
            Stamps.Add(stamp);
        }

        return _stray is { } amidData ? throw BadStamp(amidData) : index;
    }

    private WrittenStamp? Parse(string text)
    {
        if (_parsedStamps.TryGetValue(text, out var known))
            return known;
        var stamp = WrittenStamp.Parse(text);
        if (stamp is not null && _parsedStamps.Count < MaxKnownStamps)
            _parsedStamps[text] = stamp.Value;
        return stamp;
    }

    private bool IsBroken(Row row, int valueColumn) =>
        Layout.StampOf!(row) is [>= '0' and <= '9', ..] && NumberFormat.IsNumber(row[valueColumn]);

    // Files that were pasted together repeat their header.
    private void RefuseReordering(Row row, int[] valueColumns)
    {
        if (!ColumnChoice.Same(Layout.StampOf!(row), Layout.StampOf(_header.Row)))
            return;
        var names = row.Cells.ToHashSet();
        foreach (
            var column in valueColumns.Where(column =>
                row[column] != _header.Row[column]
                && _header.Row[column].Length > 0
                && names.Contains(_header.Row[column])
            )
        )
            throw new InputException(
                At(row),
                $"the header comes again with {Spelling.Quote(_header.Row[column])} in another column; save each part as a file of its own."
            );
    }

    private void NoteUnit(Row row, Selection[] series)
    {
        var unit = row.Span(_unitColumn);
        if (unit.IsEmpty || ColumnChoice.Same(unit, series[0].Unit) || !Units.IsUnit(unit.ToString()))
            return;
        var text = series[0].Unit is null
            ? unit.ToString()
            : throw new InputException(
                At(row),
                $"the unit changes from {series[0].Unit} to {unit}; a series has one unit."
            );
        Array.ForEach(series, one => one.Unit = text);
    }

    private void NameByKind(ColumnChoice choice)
    {
        if (_kinds.Count == 0 || (Layout.JoinsKinds && _kind is null))
            return;
        var kind = (
            _kind is null && _kinds.Count == 1 ? _kinds[0] : _kinds.Find(found => ColumnChoice.Same(found, _kind))
        )
            ?? throw choice.Choose(
                _kind is null ? "the file holds several kinds of value" : $"the file has no {Spelling.Quote(_kind)}",
                "column",
                _kinds
            );
        Series.ForEach(one => one.Column = kind);
    }

    private Place At(Row row) => new(Name, row.Line);

    private InputException BadStamp(Row row) =>
        new(
            At(row),
            $"found {Spelling.Quote(Layout.StampOf!(row))}; expected a date and time such as 2024-01-31T13:00-05:00."
        );
}
