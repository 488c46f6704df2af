namespace StorageEval.Benchmarks;

/// <summary>A month of every service with the two-second signal, and a year of energy with three reserves. Each is timed on a first and a second run.</summary>
internal sealed class ValuationBenchmark : IBenchmark
{
    public string Name => "valuation";

    /// <summary>PJM's 2016 energy, regulation and performance prices with a real day of its signal. A twentieth of the energy price stands in for the reserve's.</summary>
    public static string PjmServices(double priceImpact)
    {
        var energy = Bench.RealData("prices/pjm_da_hrl_lmps_rto_2016.csv");
        var regulation = Bench.RealData("prices/pjm_reg_zone_prelim_bill_2016.csv.gz");
        var reserveImpact = priceImpact / 10;
        var capacityImpact = 100 * priceImpact;
        return $$$"""
            services:
              energy: {prices: {{{energy}}}, price_impact: {{{priceImpact}}}}
              reserves: [{name: spinning, direction: up, deployed: 0.02, prices: {file: {{{energy}}}, scale: 0.05}, price_impact: {{{reserveImpact}}}}]
              regulation:
                prices: {file: {{{regulation}}}, column: rmccp}
                performance_prices: {file: {{{regulation}}}, column: rmpcp}
                signal: {file: {{{Bench.RealData("prices/pjm_regd_2s_2020-07-22.csv.gz")}}}, repeat: true}
                price_impact: {{{priceImpact}}}
              capacity: {prices_per_mw_month: 3000, deployed: 0.02, obligation: {days: weekdays, hours: [14-18]}, price_impact: {{{capacityImpact}}}}
            """;
    }

    public async Task RunAsync(string[] arguments)
    {
        var reserves = Bench.RealData("prices/ercot_dam_as_mcpc_2023.csv");
        var month = $$$"""
            study: valuation
            timezone: America/New_York
            period: {from: 2016-07-01, to: 2016-07-31}
            assets: [{name: b1, power_mw: 1, energy_mwh: 6, degradation_cost_per_mwh: 5}]
            {{{PjmServices(priceImpact: 0)}}}
              deferral: {request_mw: {values: [0, 0, 0, 0, 0, 0, 0, 0, 0, 0.5, 0, 0], step: 2h, repeat: true}, price_per_mwh: 100, find_price: false}
            """;
        var year = $$$"""
            study: valuation
            timezone: America/Chicago
            assets: [{name: b1, power_mw: 1, energy_mwh: 2, degradation_cost_per_mwh: 5}]
            services:
              energy: {prices: {file: {{{Bench.RealData("prices/ercot_dam_spp_2023.csv.gz")}}}, node: HB_NORTH}}
              reserves:
                - {name: reg_up, direction: up, prices: {file: {{{reserves}}}, column: REGUP}, deployed: 0.15}
                - {name: reg_down, direction: down, prices: {file: {{{reserves}}}, column: REGDN}, deployed: 0.15}
                - {name: rrs, direction: up, prices: {file: {{{reserves}}}, column: RRS}}
            """;
        foreach (
            var (name, scenario) in new[] { ("month", month), ("year", year) }.Where(one =>
                arguments.Length == 0 || arguments.Contains(one.Item1)
            )
        )
        {
            var (first, second) = (await Bench.RunAsync(scenario), await Bench.RunAsync(scenario));
            Console.WriteLine(
                $"{name}: {first.Seconds:F2} s, then {second.Seconds:F2} s; peak {Bench.PeakMegabytes:F0} MB"
            );
        }
    }
}
