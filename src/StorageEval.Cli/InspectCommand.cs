using System.CommandLine;
using System.Text.Json;
using StorageEval.Core.Input;
using StorageEval.Core.Settings;
using StorageEval.Data.Series;

namespace StorageEval.Cli;

/// <summary>Shows how a series file is read. Its options are the keys of a series.</summary>
internal static class InspectCommand
{
    private const int MaxListed = 30;

    private static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        WriteIndented = true,
        NewLine = "\n",
    };

    public static Command Create()
    {
        var files = new Argument<string[]>("FILE")
        {
            Description = "A series file, or several, or a glob.",
            Arity = ArgumentArity.OneOrMore,
        };
        var json = new Option<bool>("--json") { Description = "Print JSON." };
        Option<string>[] keys =
        [
            new("--node") { Description = "Which node, where the file holds several.", HelpName = "N" },
            new("--column") { Description = "Which column, where several hold numbers.", HelpName = "C" },
            new("--sheet")
            {
                Description = "Which sheet of a workbook. Default: all, joined in time.",
                HelpName = "NAME",
            },
            new("--timezone")
            {
                Description = "The zone of stamps that name none, and the one to show times in.",
                HelpName = "Z",
            },
            new("--stamps") { Description = "The side of its interval that a stamp marks.", HelpName = "start|end" },
            new("--date-order")
            {
                Description = "Settles dates such as 01/02/2024.",
                HelpName = "day-first|month-first",
            },
            new("--start")
            {
                Description = "The local start of values without stamps, such as 2024-01-01T00:00.",
                HelpName = "TIME",
            },
            new("--step") { Description = "The step of values without stamps, such as 1h.", HelpName = "STEP" },
        ];
        var command = new Command("inspect", "Show how a series file is read.") { files, json };
        Array.ForEach(keys, command.Add);
        command.SetAction(
            (given, cancellation) =>
                ExitCodes.Of(
                    () =>
                    {
                        var inspection = Inspection.Of(SeriesKeys(given, files, keys));
                        if (given.GetValue(json))
                            Console.WriteLine(JsonSerializer.Serialize(inspection, Json));
                        else
                            Print(inspection);
                        foreach (var warning in inspection.Warnings)
                            PrintedSummary.Warn(warning);
                    },
                    cancellation
                )
        );
        return command;
    }

    private static MapNode SeriesKeys(ParseResult given, Argument<string[]> files, Option<string>[] keys)
    {
        var place = new Place("inspect");
        return new MapNode(
            place,
            [
                new(
                    "file",
                    new ListNode(place, [.. given.GetRequiredValue(files).Select(file => new ScalarNode(place, file))])
                ),
                .. keys.Where(key => given.GetValue(key) is not null)
                    .Select(key => new KeyValuePair<string, SettingNode>(
                        key.Name[2..].Replace('-', '_'),
                        new ScalarNode(new Place(key.Name), given.GetValue(key)!)
                    )),
            ]
        );
    }

    private static void Print(Inspection file)
    {
        (string Label, string? Text)[] lines =
        [
            ("Format", file.Layout),
            ("Nodes", Listed(file.Nodes)),
            ("Columns", Listed(file.Columns)),
            ("Read", file.Node is null ? file.Column : $"{file.Column} at {file.Node}"),
            ("Stamps", file.Stamps is null ? null : $"each marks its interval's {file.Stamps}"),
            ("Intervals", $"{file.Intervals:N0} of {file.Step}"),
            ("First start", file.FirstStart),
            ("Last start", file.LastStart),
            (
                "Gaps",
                file.FirstMissing is null
                    ? "none"
                    : $"{file.MissingIntervals:N0} missing interval(s), the first at {file.FirstMissing}"
            ),
            ("Mean", $"{file.Mean:G7}"),
            ("Minimum", $"{file.Min:G7}"),
            ("Maximum", $"{file.Max:G7}"),
        ];
        foreach (var (label, text) in lines.Where(line => line.Text is not null))
            Console.WriteLine(ControlCharacters.Escape($"{label, -12} {text}"));
    }

    private static string? Listed(IReadOnlyCollection<string> names) =>
        names.Count == 0
            ? null
            : string.Join(", ", names.Take(MaxListed))
                + (names.Count > MaxListed ? $" and {names.Count - MaxListed:N0} more" : "");
}
