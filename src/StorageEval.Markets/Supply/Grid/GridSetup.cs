using StorageEval.Core.Grids;
using StorageEval.Markets.Participants.Generators;
using StorageEval.Markets.Rules;
using StorageEval.Markets.Supply.Grid.Pricing;

namespace StorageEval.Markets.Supply.Grid;

/// <summary>A grid, its series from the start of the run, and the rules by which it clears.</summary>
internal sealed record GridSetup(
    PowerGrid Grid,
    GridSeries[] Forecasts,
    GridRules Rules,
    RealTimeSetup? RealTime = null
)
{
    /// <summary>Who bids for each generator, by its name. A generator that is not named offers at cost.</summary>
    public Dictionary<string, IGeneratorBidder> Bidders { get; init; } = [];
}

/// <summary>The rules of the day-ahead auction, and those that real time shares with it.</summary>
internal sealed record GridRules
{
    public long StepSeconds { get; init; } = 3600;

    /// <summary>Steps after the day that are planned with it, as far as the series reach.</summary>
    public int LookaheadSteps { get; init; }

    /// <summary>The share of production cost by which a commitment may cost more than the best.</summary>
    public double MipGap { get; init; }

    public double TimeLimitSeconds { get; init; } = 600;

    public double ValueOfLostLoad { get; init; } = 10_000;

    /// <summary>The cost of each MWh that must be made and cannot be used.</summary>
    public double SurplusCost { get; init; } = 1000;

    /// <summary>Allows no lost load, surplus or shortage of reserve, as published test cases do not.</summary>
    public bool IsStrict { get; init; }

    /// <summary>Keeps flows within emergency ratings after the loss of any one branch.</summary>
    public bool SurvivesOutages { get; init; }

    public PricingMethod Pricing { get; init; }

    /// <summary>Also prices each day by the relaxed rule, whose prices do not jump with the commitment.</summary>
    public bool AlsoPricesRelaxed { get; init; }

    /// <summary>Those of the market being cleared: real time puts its own in their place.</summary>
    public PriceLimits PriceLimits { get; init; } = PriceLimits.None;
}

/// <summary>How real time runs.</summary>
/// <param name="Actuals">What each of the forecasts turned out to be.</param>
/// <param name="StepSeconds">Divides the day-ahead step.</param>
/// <param name="LookaheadSteps">Later steps that are dispatched with each one.</param>
/// <param name="QuickStartHours">
/// Units whose minimum up and down times are at most this may be started within the day; 0 for none.
/// </param>
internal sealed record RealTimeSetup(GridSeries[] Actuals, long StepSeconds, int LookaheadSteps, double QuickStartHours)
{
    public PriceLimits PriceLimits { get; init; } = PriceLimits.None;
}

/// <summary>All that one day leaves to the next: each generator's state, which is null until it is known.</summary>
internal sealed record GridState(UnitState?[] Units)
{
    public static GridState Initial(PowerGrid grid) => new([.. grid.Generators.Select(unit => unit.Initial)]);

    public GridState After(GridInterval interval, double hours) =>
        new([
            .. Units.Select((state, unit) => UnitState.After(state, interval.IsOn[unit], interval.UnitMw[unit], hours)),
        ]);
}
