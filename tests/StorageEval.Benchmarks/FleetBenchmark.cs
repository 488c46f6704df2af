using System.Diagnostics;
using NodaTime;

namespace StorageEval.Benchmarks;

/// <summary>Generated fleets in the market. Arguments: a case, and optionally the assets and the days in place of its own.</summary>
internal sealed class FleetBenchmark : IBenchmark
{
    private const string Herd = "conduct: price-taker, bids: curve, forecast: backcast";

    private static readonly Dictionary<string, Case> Cases = new()
    {
        ["year"] = new(10_000, 366, Herd),
        ["ortools"] = new(100, 3, Herd) { Solver = "ortools" },
        ["month"] = new(100_000, 31, Herd),
        ["five-minute"] = new(1000, 366, Herd) { Markets = Nyiso, Year = 2024 },
        ["competitive"] = new(10_000, 14, "conduct: competitive"),
        ["reserves"] = new(1000, 365, "conduct: price-taker, forecast: backcast") { Markets = Ercot, Year = 2023 },
    };

    public string Name => "fleet";

    public async Task RunAsync(string[] arguments)
    {
        if (!Cases.TryGetValue(arguments.FirstOrDefault() ?? "", out var chosen))
            throw new ArgumentException($"Name a case: {string.Join(", ", Cases.Keys)}.");
        var (assets, days) = (Number(1) ?? chosen.Assets, Number(2) ?? chosen.Days);
        var lastDay = new LocalDate(chosen.Year, 1, 1).PlusDays(days - 1);
        var (_, summary) = await Bench.RunAsync(
            $$"""
            study: market
            solver: {{chosen.Solver}}
            period: {from: {{chosen.Year}}-01-01, to: {{lastDay:uuuu-MM-dd}} }
            {{chosen.Markets()}}
            aggregators:
              - { name: fleet, {{chosen.Bidding}}, assets: {generate: {
                  count: {{assets}}, power_mw: {min: 0.1, max: 2}, duration_hours: {min: 1, max: 8},
                  round_trip_efficiency: {min: 0.8, max: 0.94}, degradation_cost_per_mwh: {min: 0, max: 4} } } }
            """
        );

        var process = Process.GetCurrentProcess();
        var seconds = (DateTime.Now - process.StartTime).TotalSeconds;
        Console.WriteLine(
            $"Whole process: {seconds:N1} s ({process.TotalProcessorTime.TotalSeconds:N1} s of processor, {GC.GetTotalPauseDuration().TotalSeconds:N1} s collecting), "
                + $"{(double)assets * days / seconds:N0} asset-days a second, {seconds / days:N2} s a day, {Bench.PeakMegabytes:N0} MB."
        );
        if (summary["solve"] is { } solve)
            Console.WriteLine(
                $"{(double)solve["iterations"]! / days:N0} rounds a day, to a gap of {(double)solve["gap"]!:G2}."
            );

        int? Number(int index) => int.TryParse(arguments.ElementAtOrDefault(index), out var number) ? number : null;
    }

    private static string Prices(string file, string keys = "") =>
        $"{{file: '{Bench.RealData($"prices/{file}")}', {keys}}}";

    private static string Pjm() =>
        $$"""
            timezone: America/New_York
            market:
              day_ahead: {price_impact: 0.00066, prices: {{Prices("pjm_da_hrl_lmps_rto_2016.csv")}} }
              real_time: {price_impact: 0.00066, prices: {{Prices("pjm_rt_hrl_lmps_rto_2016.csv")}} }
            """;

    private static string Nyiso()
    {
        var realTime = Prices("nyiso_realtime_zone_2024.csv.gz", "node: N.Y.C., gaps: interpolate");
        return $$"""
            timezone: America/New_York
            market:
              day_ahead: {price_impact: 0.005, prices: {{Prices("nyiso_damlbmp_zone_2024.csv", "node: N.Y.C.")}} }
              real_time: {price_impact: 0.005, prices: {{realTime}} }
            """;
    }

    private static string Ercot()
    {
        var regulationUp = Prices("ercot_dam_as_mcpc_2023.csv", "column: REGUP");
        var regulationDown = Prices("ercot_dam_as_mcpc_2023.csv", "column: REGDN");
        var spinning = Prices("ercot_dam_as_mcpc_2023.csv", "column: RRS");
        return $$"""
            timezone: America/Chicago
            market:
              day_ahead: {price_impact: 0.002, prices: {{Prices("ercot_dam_spp_2023.csv.gz", "node: HB_NORTH")}} }
              services:
                reserves:
                  - {name: reg_up, direction: up, deployed: 0.15, price_impact: 0.002, prices: {{regulationUp}} }
                  - {name: reg_down, direction: down, deployed: 0.15, price_impact: 0.002, prices: {{regulationDown}} }
                  - {name: spinning, direction: up, price_impact: 0.001, prices: {{spinning}} }
            """;
    }

    private sealed record Case(int Assets, int Days, string Bidding)
    {
        public Func<string> Markets { get; init; } = Pjm;

        public int Year { get; init; } = 2016;

        public string Solver { get; init; } = "auto";
    }
}
