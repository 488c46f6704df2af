using StorageEval.Core.Input;
using StorageEval.Core.Settings;

namespace StorageEval.Data.Tables;

/// <summary>Reads a table whose rows are records, such as assets.</summary>
internal static class TableRecords
{
    private const int MaxRows = 1_000_000;

    public static IEnumerable<MapNode> Read(Table table, Findings? findings = null)
    {
        var rows = table
            .Rows.Where(row => !row[0].StartsWith('#') || row.Cells.Any(NumberFormat.IsNumber))
            .Take(MaxRows + 2)
            .ToList();
        if (rows.Count > MaxRows + 1)
            throw new InputException(
                new Place(table.Name),
                $"the table has over {MaxRows:N0} rows, which is the limit."
            );

        // Title rows are narrower than the header. Rows under it are all kept: a dropped record would go unnoticed.
        var widest = rows.Take(50).Select(row => row.Width).DefaultIfEmpty().Max();
        rows = [.. rows.SkipWhile(row => row.Width * 2 <= widest)];
        if (rows.Count < 2)
            throw new InputException(
                new Place(table.Name),
                "the table has no rows; expected a header and at least one row under it."
            );
        var keys = rows[0].Cells.Select(Table.KeyOf).ToArray();
        if (keys.Where(key => key.Length > 0).CountBy(key => key).FirstOrDefault(key => key.Value > 1).Key is { } twice)
            throw new InputException(table.At(rows[0]), $"the column '{twice}' is given twice; keep one.");
        var format = NumberFormat.Of(rows.Skip(1).SelectMany(row => row.Cells), table.Separator)
            ?? throw new InputException(new Place(table.Name), NumberFormat.Undecided);

        var records = rows.FindAll(row => !row.Cells.SequenceEqual(rows[0].Cells));
        if (IsLastATotal(records, format))
        {
            findings?.Warn($"{table.At(records[^1])}: the last row adds up the others, and was left out.");
            records.RemoveAt(records.Count - 1);
        }

        foreach (var row in records.Where(row => row[0] is ['#', not (>= '0' and <= '9'), ..]).Take(1))
            findings?.Warn(
                $"{table.At(row)}: a row with numbers is read even if it starts with #; delete it to leave it out."
            );
        foreach (var row in records)
        {
            if (row.Width > rows[0].Width)
                throw new InputException(
                    table.At(row),
                    $"the row has {row.Width} cells but the header has {rows[0].Width}; quote a value that holds the separator."
                );
            yield return new MapNode(
                table.At(row),
                [
                    .. keys.Select(
                            (key, column) => (Key: key, Text: row[column], IsIndex: column == 0 && key.Length == 0)
                        )
                        .Where(cell => cell.Text.Length > 0 && !cell.IsIndex)
                        .Select(cell => new KeyValuePair<string, SettingNode>(
                            cell.Key,
                            new ScalarNode(table.At(row, cell.Key), cell.Text, format.Parse(cell.Text))
                        )),
                ]
            );
        }
    }

    private static bool IsLastATotal(List<Row> records, NumberFormat format) =>
        records is [_, .., var last]
        && last.Cells.Any(cell =>
            Table.KeyOf(cell) is "total" or "totals" or "grand_total" or "sum" or "summe" or "gesamt"
        )
        && last.Cells.Index()
            .Any(cell =>
                format.Parse(cell.Item) is { } total and not 0
                && Math.Abs(records.SkipLast(1).Sum(row => format.Parse(row[cell.Index]) ?? 0) - total)
                    <= 1e-3 * Math.Abs(total)
            );
}
