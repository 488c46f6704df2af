using StorageEval.Data.Results;
using StorageEval.Tests.Support;

namespace StorageEval.Benchmarks;

/// <summary>The share of perfect-foresight profit that each forecast earns in real time, for 1 MW and 4 MWh with no price impact.</summary>
internal sealed class ForecastBenchmark : IBenchmark
{
    private static readonly string[] Forecasts =
    [
        "perfect",
        "{method: noise, error_percent: 20}",
        "{method: noise, error_percent: 60, full_error_after: 12h}, rebid_interval: 1h",
        "backcast",
        "{method: backcast, days: 7}",
        "stochastic",
    ];

    private static readonly (string Name, string Zone, string RealTime, string? DayAhead)[] Markets =
    [
        ("PJM 2016, hourly", "America/New_York", Prices("pjm_rt_hrl_lmps_rto_2016.csv"), null),
        (
            "PJM 2016, hourly, knowing day-ahead prices",
            "America/New_York",
            Prices("pjm_rt_hrl_lmps_rto_2016.csv"),
            Prices("pjm_da_hrl_lmps_rto_2016.csv")
        ),
        (
            "ERCOT West 2023, 15 minutes",
            "America/Chicago",
            Prices("ercot_rt_15min_hubs_2023_eia.csv.gz", "column: West LMP, gaps: interpolate"),
            null
        ),
        (
            "New York City 2024, 5 minutes",
            "America/New_York",
            Prices("nyiso_realtime_zone_2024.csv.gz", "node: N.Y.C., gaps: interpolate"),
            null
        ),
    ];

    public string Name => "forecasts";

    public async Task RunAsync(string[] arguments)
    {
        foreach (var (name, zone, realTime, dayAhead) in Markets)
        {
            var aggregators = Forecasts.Select(
                (forecast, index) =>
                    $"{{name: a{index}, forecast: {forecast}, assets: [{{name: b{index}, power_mw: 1, energy_mwh: 4}}]}}"
            );
            using var folder = new ScratchFolder();
            var results = folder.PathOf("results");
            var dayAheadKeys = dayAhead is null ? "" : $", day_ahead: {{prices: {dayAhead}}}";
            var scenario = folder.WriteScenario(
                $$"""
                study: market
                timezone: {{zone}}
                market: {real_time: {prices: {{realTime}} }{{dayAheadKeys}} }
                aggregators: [{{string.Join(", ", aggregators)}}]
                """
            );
            await Scenario.Load(scenario, []).RunAsync(results, false, new Progress<double>(), CancellationToken.None);
            var profits = PhysicalProfits(results);

            Console.WriteLine($"{name}: {profits["b0"]:N0} with perfect foresight");
            foreach (var (index, forecast) in Forecasts.Index().Skip(1))
                Console.WriteLine($"  {profits[$"b{index}"] / profits["b0"]:P1}  {forecast}");
        }
    }

    private static string Prices(string file, string keys = "") =>
        $"{{file: '{Bench.RealData($"prices/{file}")}', {keys}}}";

    /// <summary>Physical output at real-time prices, which leaves out any gain on a day-ahead position.</summary>
    private static Dictionary<string, double> PhysicalProfits(string results)
    {
        Dictionary<string, double> prices = [],
            profits = [];
        List<DateTimeOffset> starts = [];
        using (var table = ResultTableReader.Open(results, "prices"))
        {
            while (table.Next())
            {
                if (
                    table.Text("market") == "real_time"
                    && prices.TryAdd(table.Text("interval_start"), table.Number("price"))
                )
                    starts.Add(table.Stamp("interval_start"));
            }
        }

        using var dispatch = ResultTableReader.Open(results, "dispatch");
        while (dispatch.Next())
        {
            var earned =
                dispatch.Number("mw") * prices[dispatch.Text("interval_start")] * (starts[1] - starts[0]).TotalHours;
            profits[dispatch.Text("asset")] = profits.GetValueOrDefault(dispatch.Text("asset")) + earned;
        }

        return profits;
    }
}
