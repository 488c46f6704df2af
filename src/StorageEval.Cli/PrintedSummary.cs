using StorageEval.Core.Input;
using StorageEval.Data.Results;

namespace StorageEval.Cli;

/// <summary>What a finished run prints: the answer, then what it rests on.</summary>
internal static class PrintedSummary
{
    public static void Write(RunSummary summary, string folder, TextWriter output)
    {
        foreach (var line in Lines(summary, folder))
            output.WriteLine(ControlCharacters.Escape(line));
    }

    public static void Warn(string warning) => Console.Error.WriteLine($"Warning: {ControlCharacters.Escape(warning)}");

    private static List<string> Lines(RunSummary summary, string folder) =>
        [
            summary.Headline,
            "",
            .. Aligned(summary.Figures),
            .. Listed("Assumptions", summary.Assumptions),
            .. Listed("Warnings", summary.Warnings),
            "",
            $"Audit: {summary.Audit.Verdict()}",
            $"Report: {Path.Combine(folder, ResultNames.Report)}",
        ];

    private static IEnumerable<string> Aligned(IReadOnlyList<Figure> figures)
    {
        var labelWidth = figures.Select(figure => figure.Label.Length).DefaultIfEmpty().Max();
        var valueWidth = figures.Select(figure => figure.Value.Length).DefaultIfEmpty().Max();
        return figures.Select(figure => $"  {figure.Label.PadRight(labelWidth)}  {figure.Value.PadLeft(valueWidth)}");
    }

    private static List<string> Listed(string title, IReadOnlyList<string> items) =>
        items.Count == 0 ? [] : ["", $"{title}:", .. items.Select(item => $"  - {item}")];
}
