using System.Globalization;
using nietras.SeparatedValues;
using StorageEval.Core.Input;
using StorageEval.Data.Tables;

namespace StorageEval.Data.Results;

/// <summary>
/// Reads a result table back row by row. It refuses a damaged one, since a user may have saved over it.
/// </summary>
internal sealed class ResultTableReader : IDisposable
{
    private readonly string _path;
    private readonly IEnumerator<Row> _rows;
    private readonly Dictionary<string, int> _indexes = [];

    private ResultTableReader(string path, IEnumerable<Row> rows)
    {
        (_path, _rows) = (path, rows.GetEnumerator());
        Columns = _rows.MoveNext() ? _rows.Current.Cells : [];
        foreach (var (index, column) in Columns.Index())
            _indexes.TryAdd(column, index);
    }

    public IReadOnlyList<string> Columns { get; }

    /// <summary>Opens a table, named without its file extension, in whichever format the run wrote it.</summary>
    public static ResultTableReader Open(string folder, string name)
    {
        // The name may come from a summary, which must not bring other files into a report.
        if (!ResultNames.IsResult(ResultNames.Table(name)))
            throw new InputException(new Place(folder), $"{Spelling.Quote(name)} is not the name of a table.");
        var csv = Path.Combine(folder, ResultNames.Table(name));
        var parquet = Path.Combine(folder, ResultNames.ParquetTable(name));
        var isParquet =
            File.Exists(parquet)
            && (!File.Exists(csv) || RunSummary.Read(folder).Files.Contains(ResultNames.ParquetTable(name)));
        return isParquet ? new(parquet, ParquetFile.Rows(() => File.OpenRead(parquet), parquet)) : OfCsv(csv);
    }

    public static ResultTableReader OfCsv(string path) =>
        File.Exists(path)
            ? new(path, CsvRows(path))
            : throw new InputException(new Place(path), "this table is missing. Run the scenario again to restore it.");

    public bool Next()
    {
        if (!_rows.MoveNext())
            return false;
        return _rows.Current.Count == Columns.Count
            ? true
            : throw Damaged("", $"found {_rows.Current.Count} cells; expected {Columns.Count}");
    }

    public string Text(string column) =>
        _indexes.TryGetValue(column, out var index)
            ? _rows.Current[index]
            : throw Damaged(column, "this column is missing");

    public double Number(string column) =>
        double.TryParse(Text(column), NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
        && double.IsFinite(number)
            ? number
            : throw Damaged(column, $"found {Spelling.Quote(Text(column))}; expected a number");

    public DateTimeOffset Stamp(string column) =>
        DateTimeOffset.TryParseExact(
            Text(column),
            "yyyy-MM-dd'T'HH:mm:sszzz",
            CultureInfo.InvariantCulture,
            DateTimeStyles.None,
            out var stamp
        )
            ? stamp
            : throw Damaged(
                column,
                $"found {Spelling.Quote(Text(column))}; expected an ISO 8601 stamp with its offset"
            );

    public void Dispose() => _rows.Dispose();

    private static IEnumerable<Row> CsvRows(string path)
    {
        using var reader = Sep.New(',')
            .Reader(options => options with { HasHeader = false, Unescape = true, DisableColCountCheck = true })
            .FromFile(path);
        while (reader.MoveNext())
        {
            var cells = new string[reader.Current.ColCount];
            for (var column = 0; column < cells.Length; column++)
                cells[column] = SpreadsheetText.Restore(reader.Current[column].ToString());
            yield return new Row(reader.Current.LineNumberFrom, cells);
        }
    }

    private InputException Damaged(string column, string cause) =>
        new(new Place(_path, _rows.Current.Line, column), $"{cause}. Run the scenario again to restore the table.");
}
