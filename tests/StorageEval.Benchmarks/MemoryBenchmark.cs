using StorageEval.Core.Memory;
using StorageEval.Tests.Support;

namespace StorageEval.Benchmarks;

/// <summary>
/// Sets the estimate of a run's memory beside what it really holds. Argument: a case, or a scenario file with
/// overrides.
/// </summary>
internal sealed class MemoryBenchmark : IBenchmark
{
    private const string Prices = "{values: [20, 25, 31, 90, 47, 40], step: 4h, repeat: true}";

    private static readonly Dictionary<string, string> Cases = new()
    {
        ["day-ahead"] = Market(100_000, realTimeStep: null, "bids: schedule"),
        ["hourly"] = Market(50_000, "1h", "bids: curve, forecast: backcast"),
        ["five-minute"] = Market(5000, "5min", "bids: curve, forecast: backcast"),
        ["one-minute"] = Market(500, "1min", "bids: curve, forecast: backcast"),
        ["rebids"] = Market(5000, "5min", "bids: schedule, rebid_interval: 6h"),
        ["direct"] = Valuation(
            2,
            "12-31",
            $"energy: {{prices: {Prices}}}, connection: {{export_limit_mw: 5}}",
            "horizon: all"
        ),
        ["blocks"] = Valuation(
            60,
            "03-31",
            $"energy: {{prices: {Prices}}}",
            "solve: {method: sensitivities, gap: 0.2}"
        ),
        ["schedules"] = Valuation(50, "12-31", $"energy: {{prices: {Prices}}}", "price_scenarios: 10"),
    };

    public string Name => "memory";

    public async Task RunAsync(string[] arguments)
    {
        using var folder = new ScratchFolder();
        var name = arguments.FirstOrDefault()
            ?? throw new ArgumentException($"Name a file, or {string.Join(", ", Cases.Keys)}.");
        var path = Cases.TryGetValue(name, out var yaml) ? folder.WriteScenario(yaml) : name;
        var scenario = Scenario.Load(path, arguments[1..]);
        var run = scenario.RunAsync(folder.PathOf("results"), false, new Progress<double>(), CancellationToken.None);
        var heapBytes = await Task.Factory.StartNew(() => MostLiveBytes(run), TaskCreationOptions.LongRunning);
        await run;

        var need = scenario.Submission.MemoryNeeds[0];
        Console.WriteLine(
            $"{name}: estimated {MemoryLimit.Format(need.HeapBytes())} of heap and {MemoryLimit.Format(need.Bytes())} "
                + $"in all; measured {MemoryLimit.Format(heapBytes)} and {Bench.PeakMegabytes:N0} MB."
        );
    }

    /// <summary>Collects the garbage again and again, which takes about a third of the time.</summary>
    private static long MostLiveBytes(Task run)
    {
        var most = 0L;
        while (!run.IsCompleted)
        {
            GC.Collect();
            var collection = GC.GetGCMemoryInfo(GCKind.FullBlocking);
            most = Math.Max(most, collection.HeapSizeBytes - collection.FragmentedBytes);
            Thread.Sleep((2 * collection.PauseDurations[0]) + TimeSpan.FromMilliseconds(100));
        }

        return most;
    }

    private static string Market(int assets, string? realTimeStep, string bidding)
    {
        var realTime = realTimeStep is null ? "" : $", real_time: {{prices: {Prices}, step: {realTimeStep}}}";
        var fleet = $"{{generate: {{count: {assets}, power_mw: {{min: 1, max: 10}}, duration_hours: [1, 2, 4]}}}}";
        return $$"""
            study: market
            timezone: UTC
            period: {from: 2025-01-01, to: 2025-01-02}
            market: {day_ahead: {prices: {{Prices}}, step: 1h}{{realTime}} }
            aggregators: [{name: a, conduct: price-taker, {{bidding}}, assets: {{fleet}} }]
            """;
    }

    private static string Valuation(int assets, string lastDay, string services, string more) =>
        $$"""
            study: valuation
            timezone: UTC
            period: {from: 2025-01-01, to: 2025-{{lastDay}} }
            assets: [{name: b, power_mw: 1, energy_mwh: 4, count: {{assets}} }]
            services: { {{services}} }
            {{more}}
            """;
}
