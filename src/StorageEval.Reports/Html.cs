using System.Globalization;
using System.Net;
using System.Text.RegularExpressions;
using StorageEval.Core.Results;

namespace StorageEval.Reports;

/// <summary>Pieces of the page. All text goes through here, so none of it can become markup.</summary>
internal static partial class Html
{
    private const int MaxRows = 200;

    // Users choose these names, and may choose one that reads as a number.
    private static readonly string[] NameColumns = ["asset", "technology", "season", "end_use"];

    public static string Element(string tag, string text) => $"<{tag}>{WebUtility.HtmlEncode(text)}</{tag}>";

    public static string List(string title, IReadOnlyList<string> items) =>
        items.Count == 0
            ? ""
            : $"{Element("h2", title)}<ul id=\"{title}\">{string.Concat(items.Select(item => Element("li", item)))}</ul>\n";

    public static string Section(string title, string note, string body) =>
        $"<section>{Element("h2", title)}{Element("p", note)}{body}</section>\n";

    /// <summary>A line does not break within a date.</summary>
    public static string Headline(string text) => Date().Replace(Element("h1", text), "<span class=\"date\">$0</span>");

    public static string Table(string folder, ChartSpec spec)
    {
        var count = 0;
        List<string[]> rows =
        [
            .. TableCharts
                .Rows(folder, spec)
                .Where(_ => ++count <= MaxRows)
                .Select(row => (string[])[row.Text(spec.X), .. spec.Y.Select(column => row.Text(column.Column))]),
        ];
        string[] labels =
        [
            spec.XUnit.Length > 0 ? spec.XUnit : spec.X.Replace('_', ' '),
            .. spec.Y.Select(column => column.Label),
        ];
        bool[] isName = [true, .. spec.Y.Select(column => NameColumns.Contains(column.Column))];
        bool[] isNumbers =
        [
            .. labels.Select(
                (_, column) =>
                    !isName[column]
                    && rows.TrueForAll(row => row[column].Length == 0 || Number(row[column]) is not null)
            ),
        ];
        var body = rows.Select(row =>
            Row("td", [.. row.Select((text, column) => isName[column] ? text : Number(text) ?? text)])
        );
        return Section(
            spec.Title,
            spec.Note + (count > MaxRows ? $" The first {MaxRows} of {count:N0} rows." : ""),
            $"<div class=\"table\"><table>{Row("th", labels)}{string.Concat(body)}</table></div>"
        );

        string Row(string tag, string[] cells) =>
            $"<tr>{string.Concat(cells.Select((text, column) => $"<{tag}{(isNumbers[column] ? " class=\"number\"" : "")}>{WebUtility.HtmlEncode(text)}</{tag}>"))}</tr>";
    }

    /// <summary>Null for other text. A solver's rounding dust is shown as the zero that it stands for.</summary>
    private static string? Number(string text) =>
        !double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
        || !double.IsFinite(number)
            ? null
        : Math.Abs(number) < 1e-10 ? "0"
        : number.ToString(Math.Abs(number) >= 1000 ? "N0" : "G4", CultureInfo.InvariantCulture);

    [GeneratedRegex(@"\d{4}-\d\d-\d\d")]
    private static partial Regex Date();
}
