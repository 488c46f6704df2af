using System.Globalization;
using nietras.SeparatedValues;
using StorageEval.Core.Input;

namespace StorageEval.Data.Results;

/// <summary>Reads a result table back row by row. It refuses a damaged one, since a user may have saved over it.</summary>
internal sealed class ResultTableReader(string path) : IDisposable
{
    private readonly SepReader _reader = Sep.New(',').Reader(options => options with { Unescape = true, DisableColCountCheck = true }).FromFile(path);

    public bool Next()
    {
        if (!_reader.MoveNext())
            return false;
        return _reader.Current.ColCount == _reader.Header.ColNames.Count
            ? true
            : throw Damaged("", $"found {_reader.Current.ColCount} cells; expected {_reader.Header.ColNames.Count}");
    }

    public string Text(string column) => SpreadsheetText.Restore(Cell(column).ToString());

    public double Number(string column) =>
        double.TryParse(Cell(column), NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number)
            ? number
            : throw Damaged(column, $"found {Spelling.Quote(Text(column))}; expected a number");

    public DateTimeOffset Stamp(string column) =>
        DateTimeOffset.TryParseExact(Cell(column), "yyyy-MM-dd'T'HH:mm:sszzz", CultureInfo.InvariantCulture, DateTimeStyles.None, out var stamp)
            ? stamp
            : throw Damaged(column, $"found {Spelling.Quote(Text(column))}; expected an ISO 8601 stamp with its offset");

    public void Dispose() => _reader.Dispose();

    private ReadOnlySpan<char> Cell(string column) =>
        _reader.Header.TryIndexOf(column, out var index) ? _reader.Current[index].Span : throw Damaged(column, "this column is missing");

    private InputException Damaged(string column, string cause) =>
        new(new Place(path, _reader.Current.LineNumberFrom, column), $"{cause}. Run the scenario again to restore the table.");
}
