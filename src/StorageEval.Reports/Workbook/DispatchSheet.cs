using System.Globalization;
using ClosedXML.Excel;
using StorageEval.Data.Results;

namespace StorageEval.Reports.Workbook;

/// <summary>The appraised assets' rows of the dispatch table.</summary>
internal static class DispatchSheet
{
    private const string Table = "dispatch";

    // One asset's year at 15 minutes fits.
    private const int MaxRows = 36_000;

    public static void Add(XLWorkbook workbook, ResultFolder results, string[] assets)
    {
        if (!results.Files.Any(file => Path.GetFileNameWithoutExtension(file) == Table))
            return;
        var sheet = workbook.AddWorksheet("Dispatch");
        using var table = ResultTableReader.Open(results.PartialPath, Table);
        sheet.Headings(2, table.Columns);
        sheet.Column(1).Width = 27;
        var rows = 0;
        while (table.Next())
        {
            if (!assets.Contains(table.Text("asset")))
                continue;
            rows++;
            if (rows > MaxRows)
                break;
            foreach (var (index, column) in table.Columns.Index())
                Copy(table.Text(column), isName: column == "asset", sheet.Cell(rows + 2, index + 1));
        }

        var note = rows switch
        {
            0 => "The run did not report these assets' dispatch singly.",
            > MaxRows => $"The first {MaxRows:N0} rows; the dispatch table holds all.",
            _ => "Power is positive when discharging.",
        };
        sheet.Cell(1, 1).Text(note);
    }

    private static void Copy(string text, bool isName, IXLCell cell)
    {
        var isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number);
        if (!isName && isNumber && double.IsFinite(number))
            cell.Value = number;
        else if (text.Length > 0)
            cell.Text(text);
    }
}
