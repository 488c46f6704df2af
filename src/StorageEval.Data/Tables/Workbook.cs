using System.Globalization;
using System.Text;
using ExcelDataReader;

namespace StorageEval.Data.Tables;

/// <summary>Reads each sheet of an xlsx workbook as a table, with dates in ISO 8601.</summary>
internal static class Workbook
{
    private static readonly DateTime DayOne = new(1900, 1, 1, 0, 0, 1);

    // ExcelDataReader asks for code page 1252 whatever it opens.
    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static IEnumerable<Table> Read(Func<Stream> open, string name)
    {
        using var stream = open();
        using var reader = TableFiles.Undamaged(name, () => ExcelReaderFactory.CreateOpenXmlReader(stream));
        do
        {
            if (TableFiles.Undamaged(name, () => Rows(reader)) is { Count: > 0 } rows)
                yield return new Table($"{name} (sheet {reader.Name})", ',', rows) { Sheet = reader.Name };
        } while (TableFiles.Undamaged(name, reader.NextResult));
    }

    private static List<Row> Rows(IExcelDataReader reader)
    {
        var rows = new List<Row>();
        for (var line = 1; reader.Read(); line++)
        {
            var row = new Row(
                line,
                [.. Enumerable.Range(0, reader.FieldCount).Select(column => TextOf(reader.GetValue(column)))]
            );
            if (row.Width > 0)
                rows.Add(row with { Cells = row.Cells[..row.Width] });
        }

        return rows;
    }

    private static string TextOf(object? value) =>
        value switch
        {
            // Excel holds times as fractions of a day, a little off the second, and a time alone as one on its day zero.
            DateTime time => time.AddMilliseconds(500)
                .ToString(time < DayOne ? "HH:mm:ss" : "yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture),
            TimeSpan span => HoursText(span + TimeSpan.FromMilliseconds(500)),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture)?.Trim() ?? "",
        };

    private static string HoursText(TimeSpan time) => $"{(int)time.TotalHours}:{time:mm\\:ss}";
}
