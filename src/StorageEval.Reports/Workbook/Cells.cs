using ClosedXML.Excel;

namespace StorageEval.Reports.Workbook;

/// <summary>
/// The kinds of cell in the workbook. Text is always set as a value, so a user's name never runs as a formula.
/// </summary>
internal static class Cells
{
    public const string Money = "#,##0;-#,##0;0";
    public const string Decimal = "#,##0.00";
    public const string Share = "0.0000";
    public const string Percent = "0.00%";

    private const int MaxTextLength = 1000;

    // The library takes one leading apostrophe as a mark for text and drops it.
    public static IXLCell Text(this IXLCell cell, string text) =>
        cell.SetValue((text.StartsWith('\'') ? "'" : "") + text[..Math.Min(text.Length, MaxTextLength)]);

    public static void Heading(this IXLCell cell, string text) => cell.Text(text).Style.Font.Bold = true;

    /// <summary>A number for the user to change, in the customary blue.</summary>
    public static IXLCell Input(this IXLCell cell, double? value)
    {
        cell.SetValue(value).Style.Font.FontColor = XLColor.Blue;
        return cell;
    }

    public static IXLCell Formula(this IXLCell cell, string formula, string format)
    {
        cell.FormulaA1 = formula;
        cell.Style.NumberFormat.Format = format;
        return cell;
    }

    public static void Headings(this IXLWorksheet sheet, int row, IEnumerable<string> headings)
    {
        foreach (var (index, heading) in headings.Index())
        {
            sheet.Cell(row, index + 1).Heading(heading);
            sheet.Column(index + 1).Width = Math.Clamp(heading.Length + 3, 14, 40);
        }

        sheet.SheetView.FreezeRows(row);
    }

    /// <summary>The cell as another sheet's formula refers to it.</summary>
    public static string Reference(this IXLCell cell) =>
        cell.Address.ToStringFixed(XLReferenceStyle.A1, includeSheet: true);
}
