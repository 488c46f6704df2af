using StorageEval.Core.Finance;
using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Core.Settings;
using StorageEval.Studies.Common;

namespace StorageEval.Studies.BenefitGuide;

/// <summary>The keys of <c>study: benefit-guide</c>.</summary>
[Study("benefit-guide")]
internal sealed class BenefitGuideScenario : StudySettings
{
    private const int MaxEntries = 1000;

    [Bounds(1, FinanceTerms.MaxYears)]
    [AlsoSpelt("project_years")]
    public int LifeYears { get; set; } = 10;

    [Bounds(-0.5, 1)]
    public double Escalation { get; set; } = 0.025;

    [Bounds(0, 1)]
    public double DiscountRate { get; set; } = 0.1;

    /// <summary>The yearly cost of owning equipment, as a share of its installed cost.</summary>
    [Bounds(0.001, 1)]
    public double FixedChargeRate { get; set; } = 0.11;

    [Bounds(StorageKeys.MinEfficiency, 1)]
    public double RoundTripEfficiency { get; set; } = 0.8;

    public LossConvention Losses { get; set; } = LossConvention.Exact;

    /// <summary>The installed cost to compare the benefits with.</summary>
    [Bounds(0.01, 1e9)]
    public double? StorageCostPerKw { get; set; }

    /// <summary>Energy prices per MWh, from which time-shift is then calculated.</summary>
    public SeriesSettings? Prices { get; set; }

    /// <summary>By benefit and input: one value, or the low case's and the high case's.</summary>
    public Dictionary<string, Dictionary<string, List<double>>> Benefits { get; set; } = [];

    public List<RegionSettings>? Regions { get; set; }

    public List<CombinationSettings> Combinations { get; set; } = [];

    /// <summary>Life-cycle value over first-year value, with flows in the middle of each year.</summary>
    internal double PresentWorthFactor =>
        Discounting.GrowingAnnuity(DiscountRate, Escalation, LifeYears)
        * Math.Sqrt((1 + Escalation) * (1 + DiscountRate));

    internal override IStudy Prepare(StudyInputs inputs) =>
        new BenefitGuideStudy(this, BenefitGuideInput.Read(this, inputs));

    internal override void Complete(Findings findings)
    {
        foreach (var key in ((string[])[nameof(Period), nameof(Timezone)]).Where(key => Prices is null && Has(key)))
            findings.Refuse(PlaceOf(key), "this key applies only to 'prices'; give those, or remove it.");
        if (Regions?.Count is 0 or > MaxEntries || Regions?.DistinctBy(region => region.Name).Count() < Regions?.Count)
            findings.Refuse(PlaceOf(nameof(Regions)), $"give 1 to {MaxEntries:N0} regions, each with its own name.");
        if (
            Combinations.Count > MaxEntries
            || Combinations.DistinctBy(combination => combination.Name).Count() < Combinations.Count
        )
            findings.Refuse(
                PlaceOf(nameof(Combinations)),
                $"give at most {MaxEntries:N0} combinations, each with its own name."
            );
    }
}

internal sealed class RegionSettings : Section
{
    public required string Name { get; set; }

    [Bounds(0, 1e8)]
    public required double PeakLoadMw { get; set; }

    [Bounds(0, 1)]
    public double ReserveMargin { get; set; } = 0.1625;

    /// <summary>By benefit, in place of its share of the peak.</summary>
    [Bounds(0, 1e8)]
    public Dictionary<string, double> PotentialMw { get; set; } = [];
}

internal sealed class CombinationSettings : Section
{
    // Every subset is tried.
    private const int MaxBenefits = 12;

    public required string Name { get; set; }

    public required List<string> Benefits { get; set; }

    internal override void Complete(Findings findings)
    {
        if (Benefits.Count is < 2 or > MaxBenefits || Benefits.Distinct().Count() < Benefits.Count)
            findings.Refuse(PlaceOf(nameof(Benefits)), $"a combination takes 2 to {MaxBenefits} different benefits.");
    }
}

internal enum LossConvention
{
    /// <summary>A unit discharged needs 1 / efficiency charged.</summary>
    Exact,

    /// <summary>It needs 2 - efficiency, as in three of the guide's workings.</summary>
    Guide,
}
