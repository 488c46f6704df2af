using NodaTime;

namespace StorageEval.Benchmarks;

/// <summary>Two assets, ten price scenarios, the two-second signal and price impact, to a gap of 0.02%. Arguments: the method, the months, the scenarios.</summary>
internal sealed class LongHorizonBenchmark : IBenchmark
{
    public string Name => "long-horizon";

    public async Task RunAsync(string[] arguments)
    {
        var method = arguments.ElementAtOrDefault(0) ?? "admm";
        var (months, scenarios) = (Number(1) ?? 1, Number(2) ?? 10);
        var first = new LocalDate(2016, months <= 6 ? 7 : 1, 1);
        var (seconds, summary) = await Bench.RunAsync(
            $$$"""
            study: valuation
            timezone: America/New_York
            period: {from: {{{first:uuuu-MM-dd}}}, to: {{{first.PlusMonths(months).PlusDays(-1):uuuu-MM-dd}}}}
            horizon: all
            assets:
              - {name: long, power_mw: 1, energy_mwh: 6, degradation_cost_per_mwh: 5}
              - {name: short, power_mw: 2, energy_mwh: 4, charge_efficiency: 0.92, discharge_efficiency: 0.92, degradation_cost_per_mwh: 10}
            price_scenarios: {{{scenarios}}}
            solve: {method: {{{method}}}, gap: 0.0002}
            {{{ValuationBenchmark.PjmServices(priceImpact: 1)}}}
            """
        );
        Console.WriteLine(
            $"{method}, {months} month(s), {scenarios} scenario(s): {seconds:F1} s, peak {Bench.PeakMegabytes:F0} MB; {summary["solve"]!.ToJsonString()}"
        );

        int? Number(int index) =>
            index < arguments.Length
                ? int.Parse(arguments[index], System.Globalization.CultureInfo.InvariantCulture)
                : null;
    }
}
