using StorageEval.Studies.Common;
using StorageEval.Studies.Common.Sites;

namespace StorageEval.Studies.PeakShaving;

/// <summary>A site's best size by the screen, and what the optimiser makes of it.</summary>
internal sealed record ScreenedSite(
    CleanedMeter Meter,
    Spikes[] Spikes,
    SizeEstimate Best,
    bool HasFlatTop,
    double SpikeToBattery
)
{
    public TrialResult? Optimised { get; init; }

    public bool Builds => Best.ProfitPerYear > 0;

    public double? OptimisedProfit => (Optimised?.RevenuePerKwhYear * Best.EnergyKwh) - Best.CostPerYear;
}

/// <summary>One run of the optimiser that a curve is fitted to.</summary>
internal sealed record FitPoint(
    string Site,
    double DurationHours,
    double PowerKw,
    double Ratio,
    double RevenuePerKwhYear
)
{
    /// <summary>
    /// At a ratio of 1 the peaks may be any amount thinner, so the point says nothing about the curve.
    /// </summary>
    public bool IsUsed => Ratio < 1;
}

/// <summary>Estimates each site's saving from the shape of its load, and finds the size that earns most.</summary>
internal sealed class PeakShavingStudy(PeakShavingScenario scenario, MeterSet meters, ScreenWork work) : IStudy
{
    private readonly double[] _durationsHours = [.. scenario.DurationHours.Order()];
    private readonly List<TrialResult> _trials = [];

    public string Description => meters.Description;

    public async Task<StudyOutcome> RunAsync(StudyContext context)
    {
        var spikes = await context
            .Cluster.MapAsync(
                new SpikeWork(work.Terms.Calendar, _durationsHours),
                meters.Kept.Select(meter => meter.LoadKw),
                context.Cancellation
            )
            .ToListAsync(context.Cancellation);
        var points = scenario.Curve == CurveSource.Refit ? await FitPointsAsync(spikes, context) : [];
        RevenueCurve[] curves =
        [
            .. _durationsHours.Select(hours =>
                scenario.Curve == CurveSource.Refit
                    ? Fit(points, hours)
                    : PublishedCurves.For(scenario.DemandChargePerKw, hours)!
            ),
        ];

        var sites = meters.Kept.Zip(spikes, (meter, own) => Screen(meter, own, curves)).ToList();
        if (scenario.Optimise)
        {
            var optimised = await OptimiseAsync(
                [
                    .. sites.Select(site => new Trial(
                        site.Meter.Name,
                        site.Meter.LoadKw,
                        site.Best.PowerKw,
                        site.Best.DurationHours
                    )),
                ],
                context
            );
            sites = [.. sites.Zip(optimised, (site, result) => site with { Optimised = result })];
        }

        new PeakShavingTables(context.Tables, scenario, work.Costs).Write(sites, curves, points);
        meters.WriteTo(context.Tables);
        return new PeakShavingReport(scenario, meters, sites, curves, work.Costs).Outcome(_trials);
    }

    private ScreenedSite Screen(CleanedMeter meter, Spikes[] spikes, RevenueCurve[] curves)
    {
        var range = scenario.PowerShareOfPeak;
        var peakKw = meter.PeakKw!.Value;
        var (best, own) = spikes
            .Zip(curves, (one, curve) =>
                (Size: SizeEstimate.Best(range.From * peakKw, range.To * peakKw, one, curve, work.Costs), one)
            )
            .MaxBy(choice => choice.Size.ProfitPerYear);
        var spikeKwh = work
            .Terms.Calendar.Months.Select(month => meter.LoadKw[month.First..month.End])
            .Select(loadKw => Spikes.LargestKwh(loadKw, loadKw.Max(), best.PowerKw, meters.Timeline.StepHours));
        return new ScreenedSite(meter, spikes, best, own.HasFlatTop, spikeKwh.Median() / best.EnergyKwh);
    }

    private async Task<List<FitPoint>> FitPointsAsync(List<Spikes[]> spikes, StudyContext context)
    {
        var cases = (
            from site in meters.Kept.Zip(spikes)
            from duration in _durationsHours.Zip(site.Second)
            from share in ScreenWork.RefitShares
            let powerKw = share * site.First.PeakKw!.Value
            select (
                Trial: new Trial(site.First.Name, site.First.LoadKw, powerKw, duration.First),
                Ratio: duration.Second.ThresholdRatio(powerKw)
            )
        ).ToList();
        var results = await OptimiseAsync([.. cases.Select(one => one.Trial)], context);
        return
        [
            .. cases.Zip(results, (one, result) =>
                new FitPoint(
                    one.Trial.Site,
                    one.Trial.DurationHours,
                    one.Trial.PowerKw,
                    one.Ratio,
                    result.RevenuePerKwhYear
                )
            ),
        ];
    }

    private RevenueCurve Fit(List<FitPoint> points, double hours) =>
        new(
            hours,
            scenario.DemandChargePerKw,
            [
                CurveFit.Of([
                    .. points
                        .Where(point => point.DurationHours == hours && point.IsUsed)
                        .Select(point => (point.Ratio, point.RevenuePerKwhYear)),
                ]),
            ]
        );

    private async Task<List<TrialResult>> OptimiseAsync(Trial[] trials, StudyContext context)
    {
        var perSite =
            (scenario.Optimise ? 1 : 0)
            + (scenario.Curve == CurveSource.Refit ? _durationsHours.Length * ScreenWork.RefitShares.Count : 0);
        await foreach (var result in context.Cluster.MapAsync(work, trials, context.Cancellation))
        {
            _trials.Add(result);
            context.Progress.Report((double)_trials.Count / (perSite * meters.Kept.Count));
        }

        return _trials[^trials.Length..];
    }
}
