using System.CommandLine;
using System.CommandLine.Parsing;
using StorageEval.Core.Input;
using StorageEval.Data.Results;

namespace StorageEval.Cli;

/// <summary>Each command's arguments, and what it asks of the library.</summary>
internal static class Commands
{
    public static Command Validate()
    {
        var path = ScenarioArgument();
        var overrides = SetOption();
        var command = new Command("validate", "Read a scenario and all its files, and list every problem.")
        {
            path,
            overrides,
        };
        command.SetAction(
            (given, cancellation) =>
                ExitCodes.Of(
                    () =>
                    {
                        var scenario = Scenario.Load(given.GetRequiredValue(path), given.GetValue(overrides) ?? []);
                        foreach (var warning in scenario.Warnings)
                            PrintedSummary.Warn(warning);

                        // It may be meant for another machine.
                        if (scenario.MemoryShortfall() is { } shortfall)
                            PrintedSummary.Warn($"{shortfall}");
                        Console.WriteLine(ControlCharacters.Escape($"The scenario is valid. {scenario.Description}"));
                    },
                    cancellation
                )
        );
        return command;
    }

    public static Command New()
    {
        var study = Required("STUDY", $"The kind of study: {string.Join(", ", BundledScenarios.Names)}.");
        var command = new Command("new", "Write an example scenario and its data into the current folder.") { study };
        command.SetAction(
            (given, cancellation) =>
                ExitCodes.Of(
                    () =>
                    {
                        var name = given.GetRequiredValue(study);
                        var files = BundledScenarios.Write(name, Environment.CurrentDirectory, ScenarioSchema.FileName);
                        if (!Path.Exists(ScenarioSchema.FileName))
                        {
                            File.WriteAllText(ScenarioSchema.FileName, ScenarioSchema.Text());
                            files = [.. files, ScenarioSchema.FileName];
                        }

                        Console.WriteLine($"Wrote {string.Join(", ", files)}.\nNext: storageeval run {name}.yaml");
                    },
                    cancellation
                )
        );
        return command;
    }

    public static Command Report()
    {
        var folder = Required("DIR", "The result folder of a finished run.");
        var command = new Command("report", "Rebuild the report from a result folder.") { folder };
        command.SetAction(
            (given, cancellation) =>
                ExitCodes.Of(
                    () =>
                    {
                        Reports.Report.Write(given.GetRequiredValue(folder));
                        Console.WriteLine($"Wrote {Path.Combine(given.GetRequiredValue(folder), ResultNames.Report)}.");
                    },
                    cancellation
                )
        );
        return command;
    }

    public static Command Schema()
    {
        var command = new Command("schema", "Print the JSON Schema with which editors complete and check scenarios.");
        command.SetAction((_, cancellation) => ExitCodes.Of(() => Console.Write(ScenarioSchema.Text()), cancellation));
        return command;
    }

    public static Argument<string> ScenarioArgument() => Required("SCENARIO", "The scenario file, in YAML or JSON.");

    public static Option<string[]> SetOption() =>
        new("--set")
        {
            Description = "Change one key of the scenario, such as period.to=2024-01-31. May be repeated.",
            HelpName = "KEY=VALUE",
        };

    public static Argument<string> Required(string name, string description)
    {
        var argument = new Argument<string>(name) { Description = description };
        argument.Validators.Add(RefuseBlank);
        return argument;
    }

    public static void RefuseBlank(SymbolResult given)
    {
        if (given.Tokens.Any(token => string.IsNullOrWhiteSpace(token.Value)))
            given.AddError("Found an empty argument; expected a name or a path.");
    }
}
