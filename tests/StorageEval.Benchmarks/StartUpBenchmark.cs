using System.Diagnostics;
using StorageEval.Tests.Clusters.Processes;
using StorageEval.Tests.Support;

namespace StorageEval.Benchmarks;

/// <summary>The bundled market scenario, from starting the command to its exit. Argument: an installed tool to time in place of the built one.</summary>
internal sealed class StartUpBenchmark : IBenchmark
{
    private const int Repeats = 5;

    public string Name => "start-up";

    public async Task RunAsync(string[] arguments)
    {
        var tool = arguments.Length > 0 ? [Path.GetFullPath(arguments[0])] : ChildProcess.Command();
        using var folder = new ScratchFolder();
        await TimeAsync([.. tool, "new", "market"], folder.Root);
        foreach (var (label, lastDay) in new[] { ("A week", "2025-01-07"), ("A year", "2025-12-31") })
        {
            List<double> seconds = [];
            while (seconds.Count < Repeats)
                seconds.Add(
                    await TimeAsync(
                        [.. tool, "run", "market.yaml", "--overwrite", "--set", $"period.to={lastDay}"],
                        folder.Root
                    )
                );
            seconds.Sort();
            Console.WriteLine(
                $"{label} of five assets: a median of {seconds[Repeats / 2]:N2} s, from {seconds[0]:N2} to {seconds[^1]:N2}."
            );
        }
    }

    private static async Task<double> TimeAsync(string[] command, string folder)
    {
        var clock = Stopwatch.StartNew();
        using var process = new ChildProcess(command, folder);
        await process.EndsAsync();
        return clock.Elapsed.TotalSeconds;
    }
}
