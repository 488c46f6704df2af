using System.Runtime.CompilerServices;
using StorageEval.Core.Input;
using StorageEval.Data.Tables;

namespace StorageEval.Data.Series;

/// <summary>Reads a table's numbers in one pass. The first that shows its decimal mark settles it for all.</summary>
internal sealed class NumberReader(Table table)
{
    private readonly List<(string Text, Selection Series, (double[] Block, int Index) Slot)> _open = [];
    private NumberFormat? _format;
    private int _settledAtLine;

    /// <summary>Sets the value in the series' last row: NaN if it is missing, or must wait for <see cref="Finish"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(ReadOnlySpan<char> cell, Selection series, int line)
    {
        var (block, index) = series.Slot;
        block[index] =
            (_format is { HasDecimalComma: false } || !cell.Contains('.')) && NumberFormat.Plain(cell) is { } plain
                ? plain
                : Spelled(cell.ToString(), series, line);
    }

    /// <summary>Fills in numbers such as 1,234, by the table's other cells if those that were read do not settle them.</summary>
    public void Finish()
    {
        if (_open.Count == 0)
            return;
        var format = _format
            ?? NumberFormat.Of(_open.Select(number => number.Text), table.Separator)
            ?? NumberFormat.Of(table.Sample().SelectMany(row => row.Cells), table.Separator)
            ?? throw new InputException(new Place(table.Name, 0, _open[0].Series.Column), NumberFormat.Undecided);
        foreach (var (text, _, (block, index)) in _open)
            block[index] = format.Parse(text)!.Value;
    }

    private double Spelled(string text, Selection series, int line)
    {
        if (NumberFormat.IsMissing(text))
            return double.NaN;
        if (_format is not null)
            return _format.Parse(text) ?? throw NotANumber(text, series, line);

        var (point, comma) = (NumberFormat.Point.Parse(text), NumberFormat.Comma.Parse(text));
        if (point == comma)
            return point ?? throw NotANumber(text, series, line);
        if (point is null || comma is null)
        {
            (_format, _settledAtLine) = (point is null ? NumberFormat.Comma : NumberFormat.Point, line);
            return point ?? comma!.Value;
        }

        _open.Add((text, series, series.Slot));
        return double.NaN;
    }

    private InputException NotANumber(string text, Selection series, int line) =>
        new(
            new Place(table.Name, line, series.Column),
            $"found {Spelling.Quote(text)}; expected a number such as {(_format is { HasDecimalComma: true } ? "12,5" : "12.5")}"
                + (NumberFormat.IsNumber(text) ? $", with the decimal mark of line {_settledAtLine}." : ".")
        );
}
