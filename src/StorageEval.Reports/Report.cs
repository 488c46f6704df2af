using System.Net;
using System.Text;
using StorageEval.Data.Results;

namespace StorageEval.Reports;

/// <summary>Builds the self-contained report from a result folder's files alone.</summary>
internal static class Report
{
    public static void Write(string folder)
    {
        var summary = RunSummary.Read(folder);
        var page = new StringBuilder();
        page.Append("<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n");
        page.AppendLine(Element("title", $"StorageEval: {summary.Study} study"));
        page.AppendLine("<main>").AppendLine(Element("h1", summary.Headline));
        page.Append("<dl>").AppendJoin("", summary.Figures.Select(figure => $"<div>{Element("dt", figure.Label)}{Element("dd", figure.Value)}</div>")).AppendLine("</dl>");
        AppendList(page, "Assumptions", summary.Assumptions);
        AppendList(page, "Warnings", summary.Warnings);
        AppendList(page, "Audit", [summary.Audit.Verdict(), .. summary.Audit.Details]);
        page.AppendLine("</main>");
        File.WriteAllText(Path.Combine(folder, ResultNames.Report), page.AppendLine("</html>").ToString());
    }

    private static void AppendList(StringBuilder page, string title, IReadOnlyList<string> items)
    {
        if (items.Count > 0)
            page.Append(Element("h2", title)).Append("<ul>").AppendJoin("", items.Select(item => Element("li", item))).AppendLine("</ul>");
    }

    private static string Element(string tag, string text) => $"<{tag}>{WebUtility.HtmlEncode(text)}</{tag}>";
}
