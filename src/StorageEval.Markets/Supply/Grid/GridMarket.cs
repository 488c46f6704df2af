using StorageEval.Core.Time;
using StorageEval.Markets.Grid.Model;
using StorageEval.Markets.Grid.Network;

namespace StorageEval.Markets.Grid;

/// <summary>The day-ahead steps that one auction trades, counted from the run's first, and what messages call them.</summary>
internal readonly record struct GridDay(string Name, int First, int Count)
{
    public static GridDay Of(StepRange day) => new($"{day.Date:uuuu-MM-dd}", day.First, day.Count);
}

/// <summary>Clears a grid's auctions. It keeps nothing from day to day: the caller carries the <see cref="GridState"/>.</summary>
internal sealed class GridMarket(GridSetup setup)
{
    public GridSetup Setup => setup;

    public PowerFlow Flow { get; } = new(setup.Grid);

    /// <summary>Both markets of a day without storage.</summary>
    public GridDayResult ClearWithoutStorage(GridDay day, GridState before)
    {
        var dayAhead = ClearDayAhead(day, before, StorageBids.None);
        var realTime = setup.RealTime is null ? null : new RealTimeDispatch(this, day, dayAhead);
        for (var step = 0; step < realTime?.Count; step++)
            realTime.ClearNext([]);
        return GridDayResult.Of(dayAhead, realTime);
    }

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
        var window = new Window(
            $"{day.Name}, day-ahead",
            setup.Grid,
            Flow,
            rules,
            rules.StepSeconds / 3600.0,
            steps,
            before,
            bids
        )
        {
            SchedulesComeFirst = bids.Blocks.Any(block => block is { Product: not null, Mw: > 0 }),
        };

        var commitment = WindowClearing.Commit(window);
        var dispatched = WindowClearing.Dispatch(window, commitment);
        if (bids.Stores.Length > 0 && dispatched.Penalties > (commitment.Penalties * 1.001) + 1)
        {
            // The merged stores promised more than their members can do, so units are committed again around what they can.
            commitment = WindowClearing.Commit(
                window with
                {
                    Storage = new StorageBids(
                        [.. bids.Blocks, .. bids.Stores.Zip(dispatched.Awards.Stores).SelectMany(AsSchedule)],
                        []
                    ),
                }
            );
            dispatched = WindowClearing.Dispatch(window, commitment);
        }

        var traded = new ClearedGrid(window.StepHours, before, dispatched.Intervals[..day.Count]);
        return new DayAheadResult(traded, dispatched.Intervals[day.Count..], dispatched.Awards, commitment.Gap);
    }

    private static IEnumerable<GridBlock> AsSchedule((GridStore Store, StoreAward Award) one) =>
        [
            .. one.Award.NetMw.Select((mw, step) => new GridBlock(one.Store.Bus, step, mw)),
            .. one.Award.ReserveMw.SelectMany(
                (steps, product) => steps.Select((mw, step) => new GridBlock(one.Store.Bus, step, mw, Product: product))
            ),
        ];
}
