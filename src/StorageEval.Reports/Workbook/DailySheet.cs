using System.Globalization;
using ClosedXML.Excel;
using StorageEval.Core.Finance;

namespace StorageEval.Reports.Workbook;

/// <summary>Each asset's revenue by day and service, which the statements add up.</summary>
internal sealed class DailySheet
{
    private const int FirstNumberColumn = 3;

    private readonly IXLWorksheet _sheet;
    private readonly string[] _columns;
    private readonly Dictionary<string, (int First, int Last)> _rows = [];

    public DailySheet(IXLWorksheet sheet, string folder, string[] revenues)
    {
        _sheet = sheet;
        _columns = [.. revenues, "discharged_mwh"];
        sheet.Headings(1, ["date", "asset", .. _columns, "total_revenue"]);
        sheet.Column(1).Style.NumberFormat.Format = "yyyy-mm-dd";
        sheet.Columns(FirstNumberColumn, FirstNumberColumn + _columns.Length).Style.NumberFormat.Format = Cells.Decimal;
        var daysByAsset = FinanceWorkbook.ReadByAsset(folder, FinanceNames.DailyRevenue, day =>
            (day.Text("date"), _columns.Select(day.Number).ToArray())
        );
        var lastRevenueLetter = XLHelper.GetColumnLetterFromNumber(FirstNumberColumn + revenues.Length - 1);
        var row = 1;
        foreach (var (asset, days) in daysByAsset)
        {
            _rows[asset] = (row + 1, row + days.Count);
            foreach (var (date, numbers) in days)
            {
                row++;
                sheet.Cell(row, 1).Value = DateTime.Parse(date, CultureInfo.InvariantCulture);
                sheet.Cell(row, 2).Text(asset);
                foreach (var (index, number) in numbers.Index())
                    sheet.Cell(row, FirstNumberColumn + index).Value = number;
                sheet.Cell(row, FirstNumberColumn + numbers.Length).FormulaA1 = $"SUM(C{row}:{lastRevenueLetter}{row})";
            }
        }
    }

    /// <summary>The formula for an asset's total of one column.</summary>
    public string SumOf(string asset, string column)
    {
        var letter = XLHelper.GetColumnLetterFromNumber(FirstNumberColumn + Array.IndexOf(_columns, column));
        var rows = _rows[asset];
        return $"SUM('{_sheet.Name}'!${letter}${rows.First}:${letter}${rows.Last})";
    }
}
