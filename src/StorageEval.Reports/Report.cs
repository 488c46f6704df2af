using System.Net;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using StorageEval.Data.Results;

namespace StorageEval.Reports;

/// <summary>Builds the self-contained report from a result folder's files alone.</summary>
internal static class Report
{
    // The default encoder escapes angle brackets, so no name can end the script element that holds the charts.
    private static readonly JsonSerializerOptions ChartJson = new(JsonSerializerDefaults.Web) { Converters = { new JsonStringEnumConverter() } };

    public static void Write(string folder)
    {
        var summary = RunSummary.Read(folder);
        Chart[] charts = summary.Study == "market" ? [.. MarketCharts.Read(folder, summary.Currency)] : [];
        var page = new StringBuilder();
        page.Append("<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n");
        page.AppendLine(Element("title", $"StorageEval: {summary.Study} study"));
        page.Append("<style>").Append(Resource("report.css")).AppendLine("</style>");
        page.AppendLine("<main>").AppendLine(Element("h1", summary.Headline));
        page.Append("<dl>").AppendJoin("", summary.Figures.Select(figure => $"<div>{Element("dt", figure.Label)}{Element("dd", figure.Value)}</div>")).AppendLine("</dl>");
        if (summary.Warnings.Count > 0)
            page.AppendLine("<p class=\"notice\">Read the <a href=\"#Warnings\">warnings</a> before using these figures.</p>");
        foreach (var chart in charts)
            page.Append("<section>").Append(Element("h2", chart.Title)).Append(Element("p", chart.Note)).AppendLine("<div class=\"chart\"></div></section>");
        AppendList(page, "Assumptions", summary.Assumptions);
        AppendList(page, "Warnings", summary.Warnings);
        AppendList(page, "Audit", [summary.Audit.Verdict(), .. summary.Audit.Details]);
        page.AppendLine("</main>");
        page.Append("<script type=\"application/json\" id=\"charts\">").Append(JsonSerializer.Serialize(charts, ChartJson)).AppendLine("</script>");
        page.Append("<script>").Append(Resource("plotly.js")).AppendLine("</script>");
        page.Append("<script>").Append(Resource("charts.js")).AppendLine("</script>");
        File.WriteAllText(Path.Combine(folder, ResultNames.Report), page.AppendLine("</html>").ToString());
    }

    private static void AppendList(StringBuilder page, string title, IReadOnlyList<string> items)
    {
        if (items.Count > 0)
            page.Append(Element("h2", title)).Append("<ul id=\"").Append(title).Append("\">").AppendJoin("", items.Select(item => Element("li", item))).AppendLine("</ul>");
    }

    private static string Element(string tag, string text) => $"<{tag}>{WebUtility.HtmlEncode(text)}</{tag}>";

    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(Report).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
