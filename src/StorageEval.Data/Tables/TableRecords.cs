using StorageEval.Core.Input;
using StorageEval.Core.Settings;

namespace StorageEval.Data.Tables;

/// <summary>Reads a table whose rows are records, such as assets.</summary>
internal static class TableRecords
{
    private const int MaxRows = 1_000_000;

    public static IEnumerable<MapNode> Read(Table table)
    {
        var rows = table.Rows.Where(row => !row[0].StartsWith('#') || row.Cells.Any(NumberFormat.IsNumber)).Take(MaxRows + 2).ToList();
        if (rows.Count > MaxRows + 1)
            throw new InputException(new Place(table.Name), $"the table has over {MaxRows:N0} rows, which is the limit.");

        // Title rows are narrower than the header. Rows under it are all kept: a dropped record would go unnoticed.
        var widest = rows.Take(50).Select(row => row.Width).DefaultIfEmpty().Max();
        rows = [.. rows.SkipWhile(row => row.Width * 2 <= widest)];
        if (rows.Count < 2)
            throw new InputException(new Place(table.Name), "the table has no rows; expected a header and at least one row under it.");
        var keys = rows[0].Cells.Select(Table.KeyOf).ToArray();
        if (keys.Where(key => key.Length > 0).CountBy(key => key).FirstOrDefault(key => key.Value > 1).Key is { } twice)
            throw new InputException(table.At(rows[0]), $"the column '{twice}' is given twice; keep one.");
        var format = NumberFormat.Of(rows.Skip(1).SelectMany(row => row.Cells), table.Separator)
            ?? throw new InputException(new Place(table.Name), NumberFormat.Undecided);

        foreach (var row in rows.Skip(1).Where(row => !row.Cells.SequenceEqual(rows[0].Cells)))
        {
            if (row.Width > rows[0].Width)
                throw new InputException(table.At(row), $"the row has {row.Width} cells but the header has {rows[0].Width}; quote a value that holds the separator.");
            yield return new MapNode(table.At(row), [.. keys
                .Select((key, column) => (Key: key, Text: row[column], IsIndex: column == 0 && key.Length == 0))
                .Where(cell => cell.Text.Length > 0 && !cell.IsIndex)
                .Select(cell => new KeyValuePair<string, SettingNode>(cell.Key, new ScalarNode(table.At(row, cell.Key), cell.Text, format.Parse(cell.Text))))]);
        }
    }
}
