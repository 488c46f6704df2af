using System.Globalization;
using System.Text.Json.Nodes;

namespace StorageEval.Benchmarks;

/// <summary>PGLib-UC cases to a 1% gap. Arguments name other cases, such as <c>ca/2014-09-01_reserves_3</c>.</summary>
internal sealed class CommitmentBenchmark : IBenchmark
{
    public string Name => "commitment";

    public async Task RunAsync(string[] arguments)
    {
        foreach (var name in arguments.Length > 0 ? arguments : ["rts_gmlc/2020-07-06", "rts_gmlc/2020-01-27"])
        {
            var (seconds, summary) = await Bench.RunAsync(
                $"study: market\nmarket: {{grid: '{Bench.RealData($"unit-commitment/pglib-uc/{name}.json")}'}}"
            );
            Console.WriteLine($"{name}: {seconds:F1} s, {GridFigures.Of(summary)}");
        }
    }
}

/// <summary>
/// Prescient's workload: RTS-GMLC on 10 and 11 July, committed over 36 hours at a 1% gap, with hourly real time on the
/// day-ahead series. The first argument is the number of different batteries, of 1,000 MW in all. Each further one is
/// the form in which they bid, or <c>none</c>.
/// </summary>
internal sealed class GridDaysBenchmark : IBenchmark
{
    public string Name => "grid-days";

    public async Task RunAsync(string[] arguments)
    {
        (string, string)[] files =
        [
            .. Directory
                .GetFiles(Bench.RealData("rts-gmlc/RTS_Data/SourceData"), "*.csv")
                .Select(path => (Path.GetFileName(path), WithoutRealTime(path))),
        ];
        var count = arguments.Length > 0 ? int.Parse(arguments[0], CultureInfo.InvariantCulture) : 1000;
        var meanMw = 1000.0 / count;
        foreach (var bids in arguments.Length > 1 ? arguments[1..] : ["none", "schedule", "curve", "operator"])
        {
            var fleet =
                bids == "none"
                    ? ""
                    : $$$"""
                        aggregators:
                          - name: fleet
                            bids: {{{bids}}}
                            assets:
                              generate:
                                count: {{{count}}}
                                power_mw: {min: {{{0.5 * meanMw}}}, max: {{{1.5 * meanMw}}} }
                                duration_hours: {min: 1, max: 6}
                                round_trip_efficiency: {min: 0.85, max: 0.92}
                                degradation_cost_per_mwh: {min: 0, max: 2}
                        """;
            var (seconds, summary) = await Bench.RunAsync(
                $$"""
                study: market
                timezone: America/Phoenix
                period: {from: 2020-07-10, to: 2020-07-11}
                market:
                  grid: {path: ., exclude: [CSP]}
                  real_time: {step: 1h}
                {{fleet}}
                """,
                files
            );
            Console.WriteLine(
                $"{bids}: {seconds / 2:F1} s a day, {GridFigures.Of(summary)}, {Bench.PeakMegabytes:F0} MB"
            );
        }
    }

    private static string WithoutRealTime(string path) =>
        string.Join(
            '\n',
            File.ReadLines(path)
                .Where(line => !line.StartsWith("REAL_TIME", StringComparison.Ordinal))
                .Select(line =>
                    line.Replace(
                        "../timeseries_data_files",
                        Bench.RealData("rts-gmlc/RTS_Data/timeseries_data_files"),
                        StringComparison.Ordinal
                    )
                )
        );
}

internal static class GridFigures
{
    public static string Of(JsonNode summary) =>
        $"cost {(double)summary["totals"]!["production_cost"]!:N0}, mean price {(double)summary["totals"]!["mean_price"]!:F2}, gap {(double)summary["solve"]!["mip_gap"]!:P2}";
}
