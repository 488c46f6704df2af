using System.CommandLine;
using System.Text.Json;
using StorageEval.Core.Input;
using StorageEval.Data.Results;

namespace StorageEval.Cli;

/// <summary>Prints the totals of several runs side by side, and what differs in their input.</summary>
internal static class CompareCommand
{
    private const int MaxRuns = 100;
    private const int MaxDifferences = 30;
    private const int MaxValueLength = 32;

    public static Command Create()
    {
        var folders = new Argument<string[]>("DIR")
        {
            Description = "Two or more result folders. Changes are from the first.",
            Arity = ArgumentArity.OneOrMore,
        };
        folders.Validators.Add(Commands.RefuseBlank);
        var json = new Option<bool>("--json") { Description = "Print JSON, with nothing rounded or left out." };
        var command = new Command("compare", "Set the totals of runs side by side, with what differs in their input.")
        {
            folders,
            json,
        };
        command.SetAction(
            (given, cancellation) =>
                ExitCodes.Of(
                    () =>
                    {
                        var runs = given.GetRequiredValue(folders);
                        if (runs.Length is < 2 or > MaxRuns)
                            throw new InputException(
                                new Place(command.Name),
                                $"found {runs.Length} folder(s); expected from 2 to {MaxRuns}."
                            );
                        var comparison = RunComparison.Of(runs);
                        if (given.GetValue(json))
                            Console.WriteLine(JsonSerializer.Serialize(comparison, RunSummary.Options));
                        else
                            Print(comparison);
                        foreach (var warning in comparison.Warnings)
                            PrintedSummary.Warn(warning);
                    },
                    cancellation
                )
        );
        return command;
    }

    private static void Print(RunComparison comparison)
    {
        PrintTable([
            ["Total", comparison.Runs[0], .. comparison.Runs.Skip(1).SelectMany(run => new[] { run, "change" })],
            .. comparison.Totals.Select(total =>
                (string[])
                    [
                        total.Key,
                        Number(total.Value[0]),
                        .. total
                            .Value.Skip(1)
                            .SelectMany(value => new[] { Number(value), Change(total.Value[0], value) }),
                    ]
            ),
        ]);
        Console.WriteLine();
        if (comparison.Differences.Count == 0)
            Console.WriteLine("The scenarios and their input files are the same.");
        else
            PrintTable([
                ["Differs in", .. comparison.Runs],
                .. comparison
                    .Differences.Take(MaxDifferences)
                    .Select(row => (string[])[row.Key, .. row.Value.Select(Shorten)]),
            ]);
        if (comparison.Differences.Count > MaxDifferences)
            Console.WriteLine($"And {comparison.Differences.Count - MaxDifferences:N0} more, which --json lists.");
    }

    private static void PrintTable(List<string[]> cells)
    {
        var rows = cells.ConvertAll(row => Array.ConvertAll(row, ControlCharacters.Escape));
        int[] widths = [.. rows[0].Select((_, column) => rows.Max(row => row[column].Length))];
        foreach (var row in rows)
            Console.WriteLine(
                string.Join(
                        "  ",
                        row.Select(
                            (cell, column) => column == 0 ? cell.PadRight(widths[0]) : cell.PadLeft(widths[column])
                        )
                    )
                    .TrimEnd()
            );
    }

    private static string Number(double? value) =>
        value is not { } number ? "-"
        : number == 0 || Math.Abs(number) >= 10 ? $"{number:N2}"
        : $"{number:G4}";

    /// <summary>Against the first value's size, so that a rise is positive even from a loss. Rounding dust has no size.</summary>
    private static string Change(double? first, double? value) =>
        first is { } from && Math.Abs(from) > 1e-6 && value is { } to
            ? $"{(to - from) / Math.Abs(from):+#,0.0%;-#,0.0%;0.0%}"
            : "";

    private static string Shorten(string? text) =>
        text is null ? "-"
        : text.Length <= MaxValueLength ? text
        : $"{text[..12]}...{text[^(MaxValueLength - 15)..]}";
}
