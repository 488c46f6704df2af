using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace StorageEval.Cli;

/// <summary>Ends each command's help with examples.</summary>
internal sealed class HelpExamples(HelpAction standard) : SynchronousCommandLineAction
{
    private static readonly Dictionary<string, string[]> ByCommand = new()
    {
        ["run"] =
        [
            "run market.yaml",
            "run market.yaml --set period.to=2025-01-31 --out results/january",
            "run market.yaml --resume",
        ],
        ["validate"] = ["validate market.yaml"],
        ["inspect"] = ["inspect prices.csv", "inspect prices.csv --node HB_NORTH --timezone America/Chicago --json"],
        ["new"] = ["new market", "new valuation"],
        ["report"] = ["report results/market"],
        ["compare"] = ["compare results/market results/january"],
        ["schema"] = [$"schema > {ScenarioSchema.FileName}"],
        ["runs"] = ["runs list", "runs download RUN --out results/market"],
    };

    private static readonly string[] FirstSteps = ["new market", "run market.yaml", "run --help"];

    public override bool ClearsParseErrors => true;

    public static void AddTo(RootCommand root)
    {
        var help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpExamples((HelpAction)help.Action!);
    }

    public override int Invoke(ParseResult parseResult)
    {
        var exitCode = standard.Invoke(parseResult);
        var command = parseResult.CommandResult.Command;
        if ((command is RootCommand ? FirstSteps : ByCommand.GetValueOrDefault(command.Name)) is { } examples)
            parseResult.InvocationConfiguration.Output.WriteLine(
                $"Examples:\n{string.Join('\n', examples.Select(example => $"  storageeval {example}"))}"
            );
        return exitCode;
    }
}
