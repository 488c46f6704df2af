using StorageEval.Core.Finance;
using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Core.Settings;
using StorageEval.Core.Tariffs;
using StorageEval.Core.Time;
using StorageEval.Optimization;
using StorageEval.Optimization.Sites;
using StorageEval.Studies.Common;
using StorageEval.Studies.Common.Sites;

namespace StorageEval.Studies.PeakShaving;

/// <summary>The keys of <c>study: peak-shaving</c>.</summary>
[Study("peak-shaving")]
internal sealed class PeakShavingScenario : StudySettings
{
    private const int MaxDurations = 12;

    /// <summary>One meter or many.</summary>
    public required SeriesSettings LoadKw { get; set; }

    public CleaningSettings Cleaning { get; set; } = new();

    /// <summary>On each month's highest demand.</summary>
    [Bounds(0, TariffSettings.MaxPrice, AboveMin = true)]
    public required double DemandChargePerKw { get; set; }

    /// <summary>What the optimiser pays for losses.</summary>
    [Bounds(0, TariffSettings.MaxPrice)]
    public double EnergyPricePerKwh { get; set; } = 0.09;

    /// <summary>The durations to choose from.</summary>
    [Bounds(0.25, 24)]
    public List<double> DurationHours { get; set; } = [1];

    public PowerRangeSettings PowerShareOfPeak { get; set; } = new();

    public ScreenCostSettings Costs { get; set; } = new();

    public SiteStorageSettings Storage { get; set; } = new();

    public CurveSource Curve { get; set; } = CurveSource.Published;

    /// <summary>Whether to run the optimiser at each site's best size.</summary>
    public bool Optimise { get; set; } = true;

    internal override void Complete(Findings findings)
    {
        if (DurationHours.Count is 0 or > MaxDurations || DurationHours.Distinct().Count() < DurationHours.Count)
            findings.Refuse(PlaceOf(nameof(DurationHours)), $"give from 1 to {MaxDurations} different durations.");
        if (
            Curve == CurveSource.Published
            && DurationHours.Exists(hours => PublishedCurves.For(DemandChargePerKw, hours) is null)
        )
            findings.Refuse(
                PlaceOf(nameof(DemandChargePerKw)),
                "the published curves cover demand charges of 10 to 40 per kW and durations of 0.5 to 4 hours; "
                    + "for others set 'curve: refit'."
            );
    }

    internal override IStudy Prepare(StudyInputs inputs)
    {
        var design = Storage.Design(technology: null, inputs.Findings);
        var meters = MeterSet.Read(LoadKw, Cleaning, Steps.Hour, [], inputs);
        var tariff = new TariffSettings
        {
            Energy = [new() { PricePerKwh = EnergyPricePerKwh }],
            Demand = [new() { PricePerKw = DemandChargePerKw }],
        }.AddTo(new Tariff());
        var terms = new SiteTerms(
            new CalendarBuilder(tariff, meters.Timeline, inputs.Findings).Build(),
            SiteOwner.Customer,
            StorageExports: false,
            null
        );
        foreach (var hours in Curve == CurveSource.Refit ? DurationHours : [])
            CheckFit(meters, terms.Calendar, hours, inputs.Findings);
        var costs = new StoreCosts(
            Costs.EnergyCostPerKwh,
            Costs.PowerCostPerKw,
            Costs.FixedCost,
            Discounting.Annuity(Costs.DiscountRate, Costs.LifeYears)
        );
        return new PeakShavingStudy(this, meters, new ScreenWork(terms, design, costs, new SolverOptions(Solver)));
    }

    private void CheckFit(MeterSet meters, BillingCalendar calendar, double hours, Findings findings)
    {
        var ratios =
            from meter in meters.Kept
            let spikes = new SpikeWork(calendar, [hours]).Solve(meter.LoadKw, CancellationToken.None)[0]
            from share in ScreenWork.RefitShares
            select spikes.ThresholdRatio(share * meter.PeakKw!.Value);
        if (!CurveFit.CanFit(ratios.Where(ratio => ratio < 1)))
        {
            findings.Refuse(
                PlaceOf(nameof(Curve)),
                $"no curve can be fitted for {hours} h. "
                    + $"It takes {CurveFit.LeastPoints} threshold ratios that vary and lie below 1; a meter gives "
                    + $"{ScreenWork.RefitShares.Count}, which are all 0 if its readings last as long as the store. "
                    + "Give more meters or finer readings, or use 'curve: published'."
            );
        }
    }
}

/// <summary>The powers to choose from, as shares of a site's peak. Equal ends fix the power.</summary>
internal sealed class PowerRangeSettings : Section
{
    [Bounds(0.001, 1)]
    public double From { get; set; } = 0.1;

    [Bounds(0.001, 1)]
    public double To { get; set; } = 0.35;

    internal override void Complete(Findings findings)
    {
        if (From > To)
            findings.Refuse(Place, $"'from' ({From}) is above 'to' ({To}).");
    }
}

/// <summary>The installed cost, which is spread evenly over the life.</summary>
internal sealed class ScreenCostSettings : Section
{
    [Bounds(0, 1e9)]
    public double EnergyCostPerKwh { get; set; } = 750;

    [Bounds(0, 1e9)]
    public double PowerCostPerKw { get; set; }

    [Bounds(0, 1e13)]
    public double FixedCost { get; set; }

    [Bounds(1, FinanceTerms.MaxYears)]
    [AlsoSpelt("project_years")]
    public int LifeYears { get; set; } = 10;

    [Bounds(-0.1, 1)]
    public double DiscountRate { get; set; } = 0.1;
}

internal enum CurveSource
{
    Published,

    /// <summary>Fitted to the optimiser's results on the scenario's meters.</summary>
    Refit,
}
