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
    // Rounding alone can put a dispatch's penalties above the commitment's by this share and this amount.
    private const double PenaltyToleranceShare = 0.001;
    private const double PenaltyToleranceAmount = 1;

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
        var rules = setup.Rules;
        var steps = Conditions.Over(
            setup.Grid,
            setup.Forecasts,
            day.First * rules.StepSeconds,
            rules.StepSeconds,
            day.Count + rules.LookaheadSteps
        );
        var window = new Window
        {
            Name = $"{day.Name}, day-ahead",
            Grid = setup.Grid,
            Flow = Flow,
            Rules = rules,
            StepHours = rules.StepSeconds / 3600.0,
            Steps = steps,
            Before = before,
            Offers = Array.ConvertAll(setup.Grid.Generators, unit => OfferOf(unit, day)),
            Storage = bids,
            SchedulesComeFirst = bids.Blocks.Any(block => block is { Product: not null, Mw: > 0 }),
        };

        var commitment = WindowClearing.Commit(window);
        var dispatched = WindowClearing.Dispatch(window, commitment);
        var expectedPenalties = (commitment.Penalties * (1 + PenaltyToleranceShare)) + PenaltyToleranceAmount;
        if (bids.Stores.Length > 0 && dispatched.Penalties > expectedPenalties)
        {
            // The merged stores promised more than their members can do, so units are committed around what they can.
            var schedules = bids.Stores.Zip(dispatched.Awards.Stores, AsSchedule).SelectMany(blocks => blocks);
            var scheduled = new StorageBids([.. bids.Blocks, .. schedules], Stores: []);
            commitment = WindowClearing.Commit(window with { Storage = scheduled });
            dispatched = WindowClearing.Dispatch(window, commitment);
        }

        var traded = new ClearedGrid(window.StepHours, before, dispatched.Intervals[..day.Count]);
        var lookahead = dispatched.Intervals[day.Count..];
        return new DayAheadResult(traded, lookahead, dispatched.Awards, commitment.Gap)
        {
            Offers = window.Offers,
            Window = window,
        };
    }

    private static IEnumerable<GridBlock> AsSchedule(GridStore store, StoreAward award)
    {
        foreach (var (step, mw) in award.NetMw.Index())
            yield return new GridBlock(store.Bus, step, mw);
        foreach (var (product, reserveMw) in award.ReserveMw.Index())
        {
            foreach (var (step, mw) in reserveMw.Index())
                yield return new GridBlock(store.Bus, step, mw, Product: product);
        }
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
