using System.Diagnostics;
using System.Text.Json.Nodes;
using StorageEval.Tests.Support;

namespace StorageEval.Benchmarks;

/// <summary>What benchmarks share. Each runs in a process of its own, so the process's peak memory is the benchmark's.</summary>
internal static class Bench
{
    public static double PeakMegabytes => Process.GetCurrentProcess().PeakWorkingSet64 / 1e6;

    public static string RealData(string relativePath) =>
        Path.GetFullPath(
            Path.Combine(
                Environment.GetEnvironmentVariable("STORAGEEVAL_DATA")
                    ?? throw new InvalidOperationException("Set STORAGEEVAL_DATA to the folder of real data."),
                relativePath
            )
        );

    /// <summary>Times a scenario from reading its input to writing its report, and prints the headline.</summary>
    public static async Task<(double Seconds, JsonNode Summary)> RunAsync(
        string yaml,
        params (string Name, string Text)[] files
    )
    {
        using var folder = new ScratchFolder();
        var (scenario, results, clock) = (
            folder.WriteScenario(yaml, files),
            folder.PathOf("results"),
            Stopwatch.StartNew()
        );
        var summary = await Scenario
            .Load(scenario, [])
            .RunAsync(results, false, new Progress<double>(), CancellationToken.None);
        var seconds = clock.Elapsed.TotalSeconds;
        Console.WriteLine(summary.Headline);
        return (seconds, JsonNode.Parse(File.ReadAllText(Path.Combine(results, "summary.json")))!);
    }
}
