using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using StorageEval.Core.Results;
using StorageEval.Data.Results;
using static StorageEval.Reports.Html;

namespace StorageEval.Reports;

/// <summary>Builds the self-contained report from a result folder's files alone.</summary>
internal static class Report
{
    private const int MaxInputsListed = 12;

    // The default encoder escapes angle brackets, so no name can end the script element that holds the charts.
    private static readonly JsonSerializerOptions ChartJson = new(JsonSerializerDefaults.Web)
    {
        Converters = { new JsonStringEnumConverter() },
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    };

    public static void Write(string folder)
    {
        var summary = RunSummary.Read(folder);
        List<Chart> charts = summary.Study == "market" ? [.. MarketCharts.Read(folder, summary.Currency)] : [];
        var page = new StringBuilder();
        page.Append("<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n");
        page.Append("<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n");
        page.AppendLine(Element("title", $"StorageEval: {summary.Study} study"));
        page.Append("<style>").Append(Resource("report.css")).AppendLine("</style>");
        page.AppendLine("<main>").AppendLine(Headline(summary.Headline));
        page.Append("<dl>");
        foreach (var figure in summary.Figures)
            page.Append("<div>")
                .Append(Element("dt", figure.Label))
                .Append(Element("dd", figure.Value))
                .Append("</div>");
        page.AppendLine("</dl>");
        if (summary.Warnings.Count > 0)
            page.AppendLine(
                "<p class=\"notice\">Read the <a href=\"#Warnings\">warnings</a> before using these figures.</p>"
            );
        page.AppendJoin("", charts.Select(Placeholder));
        foreach (var spec in summary.Charts)
        {
            if (spec.Kind == ChartKind.Table)
            {
                page.Append(Table(folder, spec));
                continue;
            }

            var chart = TableCharts.Read(folder, spec);
            charts.Add(chart);
            page.Append(Placeholder(chart));
        }

        page.Append(List("Assumptions", summary.Assumptions)).Append(List("Warnings", summary.Warnings));
        page.Append(List("Audit", [summary.Audit.Verdict(), .. summary.Audit.Details]));
        page.Append(Origin(summary.Provenance)).AppendLine("</main>");
        page.Append("<script type=\"application/json\" id=\"charts\">")
            .Append(JsonSerializer.Serialize(charts, ChartJson))
            .AppendLine("</script>");
        page.Append("<script>").Append(Resource("plotly.js")).AppendLine("</script>");
        page.Append("<script>").Append(Resource("charts.js")).AppendLine("</script>");
        WholeFile.Write(Path.Combine(folder, ResultNames.Report), page.AppendLine("</html>").ToString());
    }

    private static string Origin(Provenance? provenance)
    {
        if (provenance is null)
            return "";
        var seed = provenance.Seed is null ? "" : $", seed {provenance.Seed}";
        List<string> lines = [$"StorageEval {provenance.Version}{seed}."];
        foreach (var input in provenance.Inputs.Take(MaxInputsListed))
            lines.Add($"{input.File}: SHA-256 {input.Sha256}");
        if (provenance.Inputs.Length > MaxInputsListed)
            lines.Add($"{ResultNames.Summary} lists all {provenance.Inputs.Length:N0} input files.");
        return List("Provenance", lines);
    }

    private static string Placeholder(Chart chart) =>
        Section(chart.Title, chart.Note, "<div class=\"chart\"></div><button class=\"save\">Save as SVG</button>");

    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(Report).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
