using System.Text.RegularExpressions;
using StorageEval.Tests.Cli;
using StorageEval.Tests.Clusters.Processes;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Manual;

/// <summary>Follows a page as a reader would: saves the scenarios that it shows, and types its commands into a shell.</summary>
public sealed partial class ShownCommandTests
{
    [Theory]
    [InlineData("README.md")]
    [InlineData("docs/tutorial-researcher.md")]
    [InlineData("docs/tutorial-operator.md")]
    public async Task Every_command_runs(string page)
    {
        var shell = Programs.Find("sh");
        using var workspace = new Workspace();
        Directory.CreateSymbolicLink(workspace.PathOf("scenarios"), Path.Combine(Checkout.Root, "scenarios"));
        workspace.Write("da_hrl_lmps.csv", DataMinerExport("da"));
        workspace.Write("rt_hrl_lmps.csv", DataMinerExport("rt"));
        var built = string.Join(' ', ChildProcess.Command().Select(part => $"'{part}'"));
        foreach (var block in Page.Blocks(page))
        {
            if (block.Language == "yaml" && ScenarioName().Match(block.Lead) is { Success: true } name)
                workspace.Write(name.Groups[1].Value, block.Code);
            foreach (var line in Commands(block).Where(line => !TestedElsewhere().IsMatch(line)))
            {
                Assert.Matches(Tool(), line);
                await Programs.RunAsync(workspace.Root, shell, "-c", Tool().Replace(line, _ => built));
            }
        }

        Assert.NotEmpty(workspace.List("results"));
    }

    private static string[] Commands(CodeBlock block) =>
        block.Language == "sh" ? block.Code.Replace("\\\n", "").Split('\n', StringSplitOptions.RemoveEmptyEntries) : [];

    /// <summary>Three made-up days in the layout of the files that the README has its reader download.</summary>
    private static string DataMinerExport(string market) =>
        $"datetime_beginning_utc,pnode_id,pnode_name,total_lmp_{market}\n"
        + string.Concat(
            Enumerable
                .Range(0, 72)
                .Select(hour =>
                    $"{new DateTime(2025, 1, 13, 5, 0, 0).AddHours(hour):M/d/yyyy h:mm:ss tt},1,PJM-RTO,{20 + (hour % 24)}\n"
                )
        );

    [GeneratedRegex(@"`([\w-]+\.yaml)`", RegexOptions.RightToLeft)]
    private static partial Regex ScenarioName();

    [GeneratedRegex(@"^(storageeval|dotnet run --project src/StorageEval\.Cli --)(?= )")]
    private static partial Regex Tool();

    // The first is this suite, and InstallationTests runs the others.
    [GeneratedRegex(@"^dotnet (test|pack|tool install)\b")]
    private static partial Regex TestedElsewhere();
}
