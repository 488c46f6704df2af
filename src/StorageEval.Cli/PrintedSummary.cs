using StorageEval.Data.Results;

namespace StorageEval.Cli;

/// <summary>What a finished run prints: the answer, then what it rests on.</summary>
internal static class PrintedSummary
{
    public static void Write(RunSummary summary, string folder, TextWriter output)
    {
        output.WriteLine(summary.Headline);
        output.WriteLine();
        foreach (var (label, value) in summary.Figures)
            output.WriteLine(
                $"  {label.PadRight(summary.Figures.Max(figure => figure.Label.Length))}  {value.PadLeft(summary.Figures.Max(figure => figure.Value.Length))}"
            );
        WriteList("Assumptions", summary.Assumptions, output);
        WriteList("Warnings", summary.Warnings, output);
        output.WriteLine();
        output.WriteLine($"Audit: {summary.Audit.Verdict()}");
        output.WriteLine($"Report: {Path.Combine(folder, ResultNames.Report)}");
    }

    private static void WriteList(string title, IReadOnlyList<string> items, TextWriter output)
    {
        if (items.Count == 0)
            return;
        output.WriteLine();
        output.WriteLine($"{title}:");
        foreach (var item in items)
            output.WriteLine($"  - {item}");
    }
}
