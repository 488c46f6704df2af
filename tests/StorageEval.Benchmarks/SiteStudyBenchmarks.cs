namespace StorageEval.Benchmarks;

/// <summary>A secondary school with PV in each hour of 2017, under a tariff with time-of-use energy and demand charges.</summary>
internal static class SchoolSite
{
    public static string Keys(double pvKw)
    {
        var pvFile = Bench.RealData("renewables/pv-arkansas-hourly.csv");
        return $$"""
            timezone: Etc/GMT+8
            period: {from: 2017-01-01, to: 2017-12-31}
            site:
              load_kw: {file: '{{Bench.RealData("loads/doe-reference-losangeles.csv.gz")}}', column: SecondarySchool}
              pv_kw: {file: '{{pvFile}}', start: 2017-01-01T00:00, step: 1h, scale: {{pvKw}}}
              tariff: '{{Bench.RealData("tariffs/urdb/sce-tou-8-b.json")}}'

            """;
    }
}

/// <summary>A year of two batteries and two buildings with every service, the front, and outages from every hour.</summary>
internal sealed class MicrogridBenchmark : IBenchmark
{
    public string Name => "microgrid";

    public async Task RunAsync(string[] arguments)
    {
        var (seconds, _) = await Bench.RunAsync(
            SchoolSite.Keys(pvKw: 200)
                + $$"""
                study: microgrid
                assets:
                  - {name: one, power_mw: 0.5, energy_mwh: 1.506, min_soc: 0.05, max_soc: 0.95, cost: {capital: 1250000, life_years: 13} }
                  - {name: two, power_mw: 0.168, energy_mwh: 0.3348, min_soc: 0.05, max_soc: 0.95, cost: {capital: 420000, life_years: 13} }
                pv: {rating_kw: 200, cost: {capital: 1075000, om_per_year: 3000, life_years: 20} }
                buildings:
                  - {name: a, shed_kw: 60, add_kw: 80, max_stored_kwh: 150, max_owed_kwh: 150, leak_per_hour: 0.1, months: [6, 7, 8, 9], cost: {capital: 300000, life_years: 13} }
                  - {name: b, shed_kw: 25, add_kw: 25, max_stored_kwh: 50, max_owed_kwh: 50, leak_per_hour: 0.1, months: [6, 7, 8, 9], cost: {capital: 42000, life_years: 13} }
                utility:
                  prices: {file: '{{Bench.RealData("prices/pjm_da_hrl_lmps_rto_2017.csv")}}', repeat: true}
                  capacity_per_kw_year: 140
                  ancillary_per_kw_year: 4.74
                demand_response: {payment_per_kw_week: 3.25}
                """
        );
        Console.WriteLine($"{seconds:F1} s, {Bench.PeakMegabytes:F0} MB");
    }
}

/// <summary>The whole catalogue, at a site that rules out no technology by what it needs or by its duration.</summary>
internal sealed class SizingBenchmark : IBenchmark
{
    public string Name => "sizing";

    public async Task RunAsync(string[] arguments)
    {
        var (seconds, _) = await Bench.RunAsync(
            SchoolSite.Keys(pvKw: 1000)
                + "study: sizing\nlimits: {site_has: [reservoirs, cavern, hydrogen-safety], min_duration_hours: 0.01}"
        );
        Console.WriteLine($"{seconds:F1} s, {Bench.PeakMegabytes:F0} MB");
    }
}
