using StorageEval.Core.Results;

namespace StorageEval.Studies.PeakShaving;

/// <summary>Writes the screen's result tables.</summary>
internal sealed class PeakShavingTables(IResultTables tables, PeakShavingScenario scenario, StoreCosts costs)
{
    public const string Sites = "sites";
    public const string Sizes = "sizes";
    public const string Curve = "curve";
    public const string Fit = "fit";

    private const int PowerIntervals = 25;
    private const int RatioIntervals = 50;

    public void Write(IReadOnlyList<ScreenedSite> sites, RevenueCurve[] curves, IReadOnlyList<FitPoint> points)
    {
        WriteSites(sites);
        WriteSizes(sites, curves);
        WriteCurves(curves);
        if (points.Count == 0)
            return;
        using var table = tables.Create(
            Fit,
            "site",
            "duration_hours",
            "power_kw",
            "threshold_ratio",
            "optimised_per_kwh_year",
            "fitted_per_kwh_year"
        );
        foreach (var point in points)
        {
            var fitted = point.IsUsed
                ? curves.Single(curve => curve.DurationHours == point.DurationHours).At(point.Ratio)
                : (double?)null;
            table.Add(point.Site, point.DurationHours, point.PowerKw, point.Ratio, point.RevenuePerKwhYear, fitted);
        }
    }

    private void WriteSites(IReadOnlyList<ScreenedSite> sites)
    {
        using var table = tables.Create(
            Sites,
            "site",
            "peak_kw",
            "build",
            "power_kw",
            "duration_hours",
            "energy_kwh",
            "threshold_ratio",
            "spike_to_battery_ratio",
            "estimated_per_kwh_year",
            "band_per_kwh_year",
            "cost_per_year",
            "estimated_profit_per_year",
            "optimised_per_kwh_year",
            "optimised_profit_per_year",
            "optimised_peak_cut_kw",
            "note"
        );
        foreach (var site in sites)
        {
            var best = site.Best;
            table.Add(
                site.Meter.Name,
                site.Meter.PeakKw,
                site.Builds ? "yes" : "no",
                best.PowerKw,
                best.DurationHours,
                best.EnergyKwh,
                best.Ratio,
                site.SpikeToBattery,
                best.RevenuePerKwhYear,
                best.Band,
                best.CostPerYear,
                best.ProfitPerYear,
                site.Optimised?.RevenuePerKwhYear,
                site.OptimisedProfit,
                site.Optimised?.PeakCutKw,
                string.Join("; ", Notes(site))
            );
        }
    }

    private IEnumerable<string> Notes(ScreenedSite site)
    {
        if (site.HasFlatTop)
            yield return "flat top";
        if (site.Best.Ratio > 1 - 1e-6)
            yield return "estimate probably low";
        var range = scenario.PowerShareOfPeak;
        var share = site.Best.PowerKw / site.Meter.PeakKw!.Value;
        if (range.From < range.To && share < range.From + 1e-6)
            yield return "smallest power tried";
        if (range.From < range.To && share > range.To - 1e-6)
            yield return "largest power tried";
    }

    private void WriteSizes(IReadOnlyList<ScreenedSite> sites, RevenueCurve[] curves)
    {
        var range = scenario.PowerShareOfPeak;
        var shares = Enumerable
            .Range(0, PowerIntervals + 1)
            .Select(index => range.From + ((range.To - range.From) * index / PowerIntervals))
            .Distinct()
            .ToList();
        using var table = tables.Create(
            Sizes,
            "site",
            "duration_hours",
            "power_share_of_peak",
            "power_kw",
            "threshold_ratio",
            "estimated_per_kwh_year",
            "estimated_profit_per_year"
        );
        foreach (
            var (site, (spikes, curve)) in sites.SelectMany(
                site => site.Spikes.Zip(curves),
                (site, duration) => (site.Meter, duration)
            )
        )
        {
            foreach (var share in shares)
            {
                var size = SizeEstimate.Of(share * site.PeakKw!.Value, spikes, curve, costs);
                table.Add(
                    site.Name,
                    size.DurationHours,
                    share,
                    size.PowerKw,
                    size.Ratio,
                    size.RevenuePerKwhYear,
                    size.ProfitPerYear
                );
            }
        }
    }

    private void WriteCurves(RevenueCurve[] curves)
    {
        using var table = tables.Create(
            Curve,
            "duration_hours",
            "threshold_ratio",
            "estimated_per_kwh_year",
            "low_per_kwh_year",
            "high_per_kwh_year"
        );
        foreach (var curve in curves)
        {
            foreach (
                var ratio in Enumerable.Range(0, RatioIntervals + 1).Select(index => (double)index / RatioIntervals)
            )
                table.Add(
                    curve.DurationHours,
                    ratio,
                    curve.At(ratio),
                    curve.At(ratio) - curve.Band,
                    curve.At(ratio) + curve.Band
                );
        }
    }
}
