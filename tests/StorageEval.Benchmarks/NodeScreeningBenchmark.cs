using System.Diagnostics;
using StorageEval.Core;
using StorageEval.Tests.Support;

namespace StorageEval.Benchmarks;

/// <summary>Node-years valued exactly, from one wide file; 10,000 unless the argument says otherwise. The run is timed apart from the reading.</summary>
internal sealed class NodeScreeningBenchmark : IBenchmark
{
    public string Name => "nodes";

    public async Task RunAsync(string[] arguments)
    {
        using var folder = new ScratchFolder();
        WritePrices(folder.PathOf("prices.csv"), arguments is [var count] ? int.Parse(count, null) : 10_000);
        var path = folder.WriteScenario(
            "{study: node-screening, timezone: UTC, prices: prices.csv, asset: {name: b, power_mw: 1, energy_mwh: 4}}"
        );

        var clock = Stopwatch.StartNew();
        var scenario = Scenario.Load(path, []);
        var reading = clock.Elapsed;
        var summary = await scenario.RunAsync(
            folder.PathOf("results"),
            false,
            new Progress<double>(),
            CancellationToken.None
        );
        Console.WriteLine(
            $"{summary.Headline}\nRead in {reading.TotalSeconds:F1} s; valued, audited and reported in {(clock.Elapsed - reading).TotalSeconds:F1} s; peak {Bench.PeakMegabytes:F0} MB."
        );
    }

    // Two peaks a day, a solar dip whose depth differs by node, and noise. About 3% of the prices are negative.
    private static void WritePrices(string path, int nodes)
    {
        var random = new StableRandom(1, "nodes");
        using var writer = new StreamWriter(path);
        writer.WriteLine($"time,{string.Join(',', Enumerable.Range(0, nodes).Select(node => $"node_{node}"))}");
        for (var hour = 0; hour < 8760; hour++)
        {
            var (shared, sun) = (
                35 - (12 * Math.Cos((hour - 1) * Math.PI / 6)) + (6 * random.Normal()),
                Math.Max(0, -Math.Cos(hour * Math.PI / 12))
            );
            writer.Write($"{new DateTime(2025, 1, 1).AddHours(hour):u}");
            for (var node = 0; node < nodes; node++)
                writer.Write($",{(int)(100 * (shared - (28 * sun * node / nodes) + random.Uniform(-5, 5))) / 100m}");
            writer.WriteLine();
        }
    }
}
