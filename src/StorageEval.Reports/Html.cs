using System.Globalization;
using System.Net;
using System.Text.RegularExpressions;
using StorageEval.Core.Results;

namespace StorageEval.Reports;

/// <summary>Pieces of the page. All text goes through here, so none of it can become markup.</summary>
internal static partial class Html
{
    private const int MaxRows = 200;

    // A number smaller than this is a solver's rounding, and is shown as zero.
    private const double ZeroTolerance = 1e-10;

    // Users choose these names, and may choose one that reads as a number.
    private static readonly string[] NameColumns = ["asset", "technology", "season", "end_use"];

    public static string Element(string tag, string text) => $"<{tag}>{WebUtility.HtmlEncode(text)}</{tag}>";

    public static string List(string title, IReadOnlyList<string> items)
    {
        if (items.Count == 0)
            return "";
        var body = string.Concat(items.Select(item => Element("li", item)));
        return $"{Element("h2", title)}<ul id=\"{title}\">{body}</ul>\n";
    }

    public static string Section(string title, string note, string body) =>
        $"<section>{Element("h2", title)}{Element("p", note)}{body}</section>\n";

    /// <summary>A line does not break within a date.</summary>
    public static string Headline(string text) => Date().Replace(Element("h1", text), "<span class=\"date\">$0</span>");

    public static string Table(string folder, ChartSpec spec)
    {
        var count = 0;
        List<string[]> rows = [];
        foreach (var row in TableCharts.Rows(folder, spec))
        {
            count++;
            if (count <= MaxRows)
                rows.Add([row.Text(spec.X), .. spec.Y.Select(column => row.Text(column.Column))]);
        }

        string[] labels =
        [
            spec.XUnit.Length > 0 ? spec.XUnit : spec.X.Replace('_', ' '),
            .. spec.Y.Select(column => column.Label),
        ];
        bool[] isName = [true, .. spec.Y.Select(column => NameColumns.Contains(column.Column))];
        bool[] isNumbers = [.. isName.Select((name, column) => !name && HoldsOnlyNumbers(column))];
        var body = rows.Select(row => Row("td", [.. row.Select(Shown)]));
        return Section(
            spec.Title,
            spec.Note + (count > MaxRows ? $" The first {MaxRows} of {count:N0} rows." : ""),
            $"<div class=\"table\"><table>{Row("th", labels)}{string.Concat(body)}</table></div>"
        );

        bool HoldsOnlyNumbers(int column) =>
            rows.TrueForAll(row => row[column].Length == 0 || Number(row[column]) is not null);

        string Shown(string text, int column) => isName[column] ? text : Number(text) ?? text;

        string Row(string tag, string[] texts)
        {
            var cells = texts.Select((text, column) => Cell(tag, text, isNumbers[column]));
            return $"<tr>{string.Concat(cells)}</tr>";
        }
    }

    private static string Cell(string tag, string text, bool isNumber)
    {
        var attributes = isNumber ? " class=\"number\"" : "";
        return $"<{tag}{attributes}>{WebUtility.HtmlEncode(text)}</{tag}>";
    }

    /// <summary>A number rounded for reading; null for other text.</summary>
    private static string? Number(string text)
    {
        var isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number);
        if (!isNumber || !double.IsFinite(number))
            return null;
        if (Math.Abs(number) < ZeroTolerance)
            return "0";
        return number.ToString(Math.Abs(number) >= 1000 ? "N0" : "G4", CultureInfo.InvariantCulture);
    }

    [GeneratedRegex(@"\d{4}-\d\d-\d\d")]
    private static partial Regex Date();
}
