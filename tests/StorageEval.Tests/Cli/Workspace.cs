using System.Diagnostics;
using System.Text.Json.Nodes;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Cli;

/// <summary>A temporary folder in which the built command runs as a user would run it.</summary>
internal sealed class Workspace : ScratchFolder
{
    /// <summary>Buys 1 MWh at 10 and sells it at 50, for a profit of 40.</summary>
    public const string Scenario = """
        study: market
        timezone: UTC
        market:
          day_ahead: {prices: da.csv}
        aggregators:
          - name: north
            assets:
              - {name: b1, power_mw: 1, energy_mwh: 1, initial_soc: 0, charge_efficiency: 1, discharge_efficiency: 1}

        """;

    public static readonly string Prices =
        "time,price\n"
        + string.Concat(
            Enumerable.Range(0, 24).Select(hour => $"2025-01-01T{hour:00}:00:00Z,{(hour < 12 ? 10 : 50)}\n")
        );

    public static Workspace WithScenario(string scenario = Scenario, string? prices = null)
    {
        var workspace = new Workspace();
        workspace.Write("small.yaml", scenario);
        workspace.Write("da.csv", prices ?? Prices);
        return workspace;
    }

    public string[] List(string folder) =>
        [
            .. Directory
                .GetFileSystemEntries(PathOf(folder))
                .Select(path => Path.GetFileName(path))
                .Order(StringComparer.Ordinal),
        ];

    public JsonNode Summary(string folder) => JsonNode.Parse(Read($"{folder}/summary.json"))!;

    public double Profit(string folder) => (double)Summary(folder)["totals"]!["profit"]!;

    /// <summary>Runs the command with arguments split at spaces, and returns all it printed.</summary>
    public async Task<string> RunAsync(string arguments, int exitCode = 0)
    {
        var start = new ProcessStartInfo(
            Programs.Dotnet,
            [
                Path.Combine(AppContext.BaseDirectory, "storageeval.dll"),
                .. arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries),
            ]
        )
        {
            WorkingDirectory = Root,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var process = Process.Start(start)!;
        var printed = string.Concat(
            await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync())
        );
        await process.WaitForExitAsync();
        Assert.True(process.ExitCode == exitCode, $"Exit code {process.ExitCode}, not {exitCode}:\n{printed}");
        Assert.DoesNotContain("   at ", printed);
        return printed;
    }
}
