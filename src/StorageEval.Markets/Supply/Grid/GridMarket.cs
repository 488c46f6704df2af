using StorageEval.Core;
using StorageEval.Core.Grids;
using StorageEval.Core.Input;
using StorageEval.Core.Time;
using StorageEval.Markets.Participants.Generators;
using StorageEval.Markets.Supply.Grid.Model;
using StorageEval.Markets.Supply.Grid.Network;
using StorageEval.Markets.Supply.Grid.Pricing;

namespace StorageEval.Markets.Supply.Grid;

/// <summary>
/// The day-ahead steps that one auction trades, counted from the run's first, and what messages call them.
/// </summary>
internal readonly record struct GridDay(string Name, int First, int Count)
{
    public static GridDay Of(StepRange day) => new($"{day.Date:uuuu-MM-dd}", day.First, day.Count);
}

/// <summary>
/// Clears a grid's auctions. It keeps nothing from day to day: the caller carries the <see cref="GridState"/>.
/// </summary>
internal sealed class GridMarket(GridSetup setup)
{
    public GridSetup Setup => setup;

    public PowerFlow Flow { get; } = new(setup.Grid);

    /// <summary>Both markets of a day without storage.</summary>
    public GridDayResult ClearWithoutStorage(GridDay day, GridState before)
    {
        var dayAhead = ClearDayAhead(day, before, StorageBids.None);
        if (setup.RealTime is null)
            return GridDayResult.Of(Price(dayAhead), realTime: null);

        var realTime = new RealTimeDispatch(this, day, dayAhead);
        for (var step = 0; step < realTime.Count; step++)
            realTime.ClearNext([]);
        return GridDayResult.Of(Price(dayAhead), realTime);
    }

    /// <summary>A cleared auction at the prices of the market's rule, at which it is settled.</summary>
    public DayAheadResult Price(DayAheadResult cleared)
    {
        var priced = setup.Rules.Pricing.Rule().Price(cleared);
        if (!setup.Rules.AlsoPricesRelaxed)
            return priced;
        var relaxed = setup.Rules.Pricing == PricingMethod.Relaxed ? priced : new RelaxedPricing().Price(cleared);
        return priced with { RelaxedDay = relaxed.Day };
    }

    /// <summary>The prices are those with the commitment fixed, whatever the rule: see <see cref="Price"/>.</summary>
    public DayAheadResult ClearDayAhead(GridDay day, GridState before, StorageBids bids)
    {
        var window = WindowOf(day, before, setup.Forecasts, day.Count + setup.Rules.LookaheadSteps);
        return ResultOf(StorageClearing.Clear(window with { Storage = bids }), day.Count);
    }

    /// <summary>A day-ahead window without storage, of so many steps or as far as the series reach.</summary>
    public Window WindowOf(GridDay day, GridState before, GridSeries[] series, int steps)
    {
        var rules = setup.Rules;
        return new Window
        {
            Name = $"{day.Name}, day-ahead",
            Grid = setup.Grid,
            Flow = Flow,
            Rules = rules,
            StepHours = rules.StepSeconds / 3600.0,
            Steps = Conditions.Over(setup.Grid, series, day.First * rules.StepSeconds, rules.StepSeconds, steps),
            Before = before,
            Offers = Array.ConvertAll(setup.Grid.Generators, unit => OfferOf(unit, day)),
            Storage = StorageBids.None,
        };
    }

    /// <summary>A cleared window as an auction that trades its first steps.</summary>
    public static DayAheadResult ResultOf(ClearedWindow cleared, int tradedSteps)
    {
        var (window, commitment, dispatched) = cleared;
        var traded = new ClearedGrid(window.StepHours, window.Before, dispatched.Intervals[..tradedSteps]);
        return new DayAheadResult(traded, dispatched.Intervals[tradedSteps..], dispatched.Awards, commitment.Gap)
        {
            Offers = window.Offers,
            Window = window with { Storage = window.Storage.LikelyToRunAs(dispatched.Awards) },
        };
    }

    private GeneratorOffer OfferOf(Generator unit, GridDay day)
    {
        var bidder = setup.Bidders.GetValueOrDefault(unit.Name, AtCostBidder.Instance);
        var offer = bidder.Offer(unit, day.First);
        if (offer.ProblemFor(unit) is not { } problem)
            return offer;
        var name = Spelling.Quote(unit.Name);
        throw new RunFailedException($"{day.Name}: the offer of unit {name} cannot be cleared: {problem}.");
    }
}
