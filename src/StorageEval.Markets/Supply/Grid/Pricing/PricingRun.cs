using StorageEval.Core;
using StorageEval.Markets.Supply.Grid.Model;
using StorageEval.Optimization.Programs;

namespace StorageEval.Markets.Supply.Grid.Pricing;

/// <summary>A solve of a whole window, look-ahead included, that is made only for its prices.</summary>
/// <param name="Prices">By step, before the market's floor and cap.</param>
/// <param name="Units">What each generator does in it, which may be a mix of several schedules.</param>
internal sealed record PricingRun(StepPrices[] Prices, UnitSchedule[] Units)
{
    public PricingGap Gap { get; init; } = PricingGap.None;

    /// <summary>Solves a model in which no commitment is decided.</summary>
    public static (PricingRun Run, ProgramPoint Point) Solve(GridModel model, Window window)
    {
        var (point, duals) = model.SolveWithDuals()
            ?? throw new RunFailedException(
                $"{window.Name}: the solver found no prices for a feasible schedule; look for extreme numbers in the "
                    + "input, or use 'pricing: fixed-commitment'."
            );
        var prices = window.Each(step => model.PricesAt(duals, step));
        var products = window.Grid.Reserves.Length;
        var units = model.Units.Select(unit => UnitSchedule.At(point, unit, products));
        return (new PricingRun(prices, [.. units]), point);
    }

    /// <summary>The cleared dispatch at this run's prices.</summary>
    public DayAheadResult Reprice(DayAheadResult cleared)
    {
        var limits = cleared.Window.Rules.PriceLimits;
        var intervals = cleared
            .WithLookahead()
            .Intervals.Zip(Prices, (interval, prices) => interval.At(prices, limits))
            .ToArray();
        var tradedSteps = cleared.Day.Intervals.Length;
        return cleared with
        {
            Day = cleared.Day with { Intervals = intervals[..tradedSteps] },
            Lookahead = intervals[tradedSteps..],
            Repricing = new Repricing(cleared, this),
        };
    }
}

/// <summary>Where a day's prices came from, if they are not the duals of its dispatch.</summary>
/// <param name="AtFixedCommitment">The result before it was repriced.</param>
/// <param name="Run">The solve that gave the new prices.</param>
internal sealed record Repricing(DayAheadResult AtFixedCommitment, PricingRun Run);

/// <summary>How far convex-hull prices may be from the best.</summary>
/// <param name="Amount">The most by which other prices could lower the total lost opportunity, in money.</param>
/// <param name="IsOpen">Whether the search ended before that was negligible.</param>
internal sealed record PricingGap(double Amount, bool IsOpen)
{
    public static PricingGap None { get; } = new(0, IsOpen: false);
}
