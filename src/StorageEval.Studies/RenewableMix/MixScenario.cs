using NodaTime;
using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Core.Settings;
using StorageEval.Core.Time;
using StorageEval.Studies.Common;
using StorageEval.Studies.Common.Trading;

namespace StorageEval.Studies.RenewableMix;

[Study("renewable-mix")]
internal sealed class MixScenario : StudySettings
{
    private const int MaxSources = 12;
    private const int MaxListed = 30;

    public required SeriesSettings LoadMw { get; set; }

    public required List<MixSourceSettings> Sources { get; set; }

    /// <summary>Alternatives, each of which gets a search of its own.</summary>
    public List<MixStorageSettings> Storage { get; set; } = [];

    public TechnologiesSettings? Technologies { get; set; }

    /// <summary>The share of the time in which the whole load must be met.</summary>
    [Bounds(0, 1, AboveMin = true)]
    public required double Coverage { get; set; }

    /// <summary>Further targets, for the cost curve.</summary>
    [Bounds(0, 1, AboveMin = true)]
    public List<double> CoverageCurve { get; set; } = [0.3, 0.5, 0.7, 0.8, 0.9, 0.95, 0.99, 0.999];

    public Duration Step { get; set; } = Steps.Hour;

    /// <summary>Days that fill the store, from empty, before any is scored.</summary>
    [Bounds(0, 36_525)]
    public int WarmUpDays { get; set; }

    /// <summary>The warm-up replays the period's last days, so that all of the period is scored.</summary>
    public bool WarmUpWraps { get; set; }

    public MixCostSettings Costs { get; set; } = new();

    public MixSolveSettings Solve { get; set; } = new();

    internal override void Complete(Findings findings)
    {
        if (Sources.Count is 0 or > MaxSources)
            findings.Refuse(PlaceOf(nameof(Sources)), $"found {Sources.Count} sources; expected 1 to {MaxSources}.");
        if (Storage.Count > MaxListed || CoverageCurve.Count > MaxListed)
            findings.Refuse(Place, $"'storage' and 'coverage_curve' may each list up to {MaxListed}.");
        if (!AuctionSettings.Allows(Step))
            findings.Refuse(
                PlaceOf(nameof(Step)),
                $"found {Steps.Format(Step)}; expected 1min or more that divides an hour, such as 1h or 15min."
            );
        if (WarmUpWraps && WarmUpDays == 0)
            findings.Refuse(PlaceOf(nameof(WarmUpWraps)), "there is no warm-up to wrap; set 'warm_up_days'.");
        if (Solver != Optimization.SolverChoice.Auto)
            findings.Refuse(PlaceOf(nameof(Solver)), "this study searches a grid and uses no solver; remove 'solver'.");
        foreach (
            var twins in Sources
                .Concat<MixPartSettings>(Storage)
                .GroupBy(part => part.Name)
                .Where(parts => parts.Count() > 1)
        )
            findings.Refuse(
                twins.Last().Place,
                $"the name {Spelling.Quote(twins.Key!)} is used twice; give each source and store its own 'name'."
            );
    }

    internal override IStudy Prepare(StudyInputs inputs) => new MixStudy(this, MixInput.Read(this, inputs));
}

/// <summary>Equipment whose size is searched.</summary>
internal abstract class MixPartSettings : Section
{
    /// <summary>By default the technology's.</summary>
    public string? Name { get; set; }

    public required string Technology { get; set; }

    [Bounds(StorageKeys.MinSize, 1e8)]
    public required double MaxMw { get; set; }

    internal override void Complete(Findings findings) => Name ??= Technology;
}

internal sealed class MixSourceSettings : MixPartSettings
{
    /// <summary>Per MW installed, or in MW if <see cref="RatedMw"/> is given.</summary>
    public required SeriesSettings Output { get; set; }

    /// <summary>The capacity that gave <see cref="Output"/>.</summary>
    public SeriesSettings? RatedMw { get; set; }
}

internal sealed class MixStorageSettings : MixPartSettings
{
    [Bounds(StorageKeys.MinSize, 1e12)]
    public required double MaxMwh { get; set; }

    /// <summary>
    /// The share of the power and energy paid for that is on hand, such as of cars that are plugged in.
    /// </summary>
    [Bounds(0, 1, AboveMin = true)]
    public double Availability { get; set; } = 1;
}

internal sealed class MixCostSettings : Section
{
    [Bounds(0, 1)]
    public double DiscountRate { get; set; } = 0.12;

    [Bounds(1, 100)]
    [AlsoSpelt("project_years")]
    public int Years { get; set; } = 20;

    [Bounds(0, 1e9)]
    public double BackupPricePerMwh { get; set; } = 80;

    /// <summary>The harm done by each MWh of backup.</summary>
    [Bounds(0, 1e9)]
    public double ExternalCostPerMwh { get; set; } = 94.5;

    public GasCreditSettings? Gas { get; set; }
}

/// <summary>Spilled electricity that replaces gas for heating, one MWh for one.</summary>
internal sealed class GasCreditSettings : Section
{
    /// <summary>From January to December.</summary>
    [Bounds(0, 1e12)]
    public required List<double> MonthlyUseMwh { get; set; }

    [Bounds(0, 1e9)]
    public double PricePerMwh { get; set; } = 34;

    internal override void Complete(Findings findings)
    {
        if (MonthlyUseMwh.Count != 12)
            findings.Refuse(
                PlaceOf(nameof(MonthlyUseMwh)),
                $"found {MonthlyUseMwh.Count} values; expected 12, from January to December."
            );
    }
}

internal sealed class MixSolveSettings : Section
{
    /// <summary>How many evenly spaced values each size takes, from 0 to its limit.</summary>
    [Bounds(2, 1001)]
    public int Levels { get; set; } = 70;

    /// <summary>The share of its cost by which the answer may miss the grid's optimum.</summary>
    [Bounds(0, 0.5)]
    public double Gap { get; set; }
}
