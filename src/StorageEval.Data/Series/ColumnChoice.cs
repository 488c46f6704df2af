using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Data.Tables;

namespace StorageEval.Data.Series;

/// <summary>Whether one series is wanted from a file, or each that it holds.</summary>
internal enum Wanted
{
    One,
    Each,
}

/// <summary>Picks the columns that name nodes and hold the wanted values, and refuses where there is more than one choice.</summary>
internal sealed class ColumnChoice
{
    public const int MaxListed = 30;

    private readonly SeriesTable _source;
    private readonly SeriesSettings _settings;
    private readonly List<int> _others;

    public ColumnChoice(SeriesTable source, SeriesSettings settings, Wanted wanted)
    {
        (_source, _settings) = (source, settings);
        var (header, layout) = (source.Header, source.Layout);
        var sample = source.Table.Sample().FindAll(layout.IsData);
        _others = [.. Enumerable.Range(0, header.Width).Except(layout.TimeColumns).Except(layout.NodeColumns)];
        var numeric = _others.FindAll(column =>
            (column > 0 || header.Keys[0].Length > 0) && sample.Exists(row => NumberFormat.IsNumber(row[column]))
        );
        NumberHeaders = numeric.ConvertAll(column => header.Row[column]);

        // Without a node column, a node is a value in some text column or else the name of a column.
        Node = settings.Node;
        NodeColumns =
            layout.NodeColumns.Length > 0 || Node is null
                ? layout.NodeColumns
                : [.. _others.Where(column => sample.Exists(row => Same(row[column], Node))).Take(1)];
        var name = layout.KindColumn >= 0 ? null : settings.Column;
        if (Node is not null && NodeColumns.Length == 0)
        {
            name = Same(Node, layout.OnlyNode) ? name : $"{Node} {name}".Trim();
            Node = null;
        }

        ValueColumns =
            name is not null ? [Named(name)]
            : wanted == Wanted.Each && NodeColumns.Length == 0 && numeric.Count > 0 ? SideBySide(numeric, sample)
            : layout.ValueColumn >= 0 ? [layout.ValueColumn]
            : numeric is [var only] ? [only]
            : throw Choose(
                numeric.Count == 0 ? "no column holds numbers" : "several columns hold numbers",
                "column",
                NumberHeaders
            );
        RefuseTwins();
    }

    public List<string> NumberHeaders { get; }

    /// <summary>What a row's node must be; null for any.</summary>
    public string? Node { get; }

    public int[] NodeColumns { get; }

    public int[] ValueColumns { get; }

    public static bool Same(ReadOnlySpan<char> text, string? other) =>
        other is not null && text.Equals(other, StringComparison.OrdinalIgnoreCase);

    /// <summary>A refusal that lists the choices and names the option that settles it.</summary>
    public InputException Choose(string cause, string option, IReadOnlyCollection<string> choices) =>
        new(
            new Place(_source.Table.Name),
            choices.Count == 0
                ? $"{cause}; check that this is the right file."
                : $"{cause} (read as: {_source.Layout.Format}); set '{option}' to one of: {string.Join(", ", choices.Take(MaxListed).Select(Spelling.Quote))}"
                    + (choices.Count > MaxListed ? $" and {choices.Count - MaxListed:N0} more." : ".")
        );

    // A column that is blank in the sample may start later.
    private int[] SideBySide(List<int> numeric, List<Row> sample) =>
        _source.Layout.SeriesColumns is { Length: > 0 } known
            ? known
            :
            [
                .. numeric.Union(
                    _others
                        .Except(numeric)
                        .Where(column =>
                            _source.Header.Keys[column].Length > 0
                            && sample.TrueForAll(row => NumberFormat.IsMissing(row[column]))
                        )
                ),
            ];

    private void RefuseTwins()
    {
        var names = _source.Header.Row.Cells;
        var counts = names
            .CountBy(name => name, StringComparer.OrdinalIgnoreCase)
            .ToDictionary(StringComparer.OrdinalIgnoreCase);
        foreach (var column in ValueColumns.Where(column => counts[names[column]] > 1))
            throw new InputException(
                _source.Table.At(_source.Header.Row),
                $"several columns are named {Spelling.Quote(names[column])}; rename all but one."
            );
    }

    private int Named(string name)
    {
        var (header, key) = (_source.Header, Table.KeyOf(name));
        Predicate<int>[] tests =
        [
            column => header.Row[column] == name,
            column => header.Keys[column] == Header.KeyOf(name),
            column => Table.KeyOf(header.Row[column]) == key + "_lmp",
            column => Table.KeyOf(header.Row[column]).StartsWith(key + "_", StringComparison.Ordinal),
        ];
        return tests.Select(_others.FindAll).FirstOrDefault(found => found.Count > 0) switch
        {
            [var only] => only,
            null => throw Choose(
                $"no column is named {Spelling.Quote(name)}",
                _settings.Column is null ? "node" : "column",
                NumberHeaders
            ),
            var several => throw Choose(
                $"several columns fit {Spelling.Quote(name)}",
                "column",
                several.ConvertAll(column => header.Row[column])
            ),
        };
    }
}
