using StorageEval.Core.Grids;
using StorageEval.Markets.Supply.Grid.Model;
using StorageEval.Markets.Supply.Grid.Storage;

namespace StorageEval.Markets.Supply.Grid;

/// <summary>
/// One day of real time, interval by interval. Units keep their day-ahead offers and commitment, to which quick-start
/// units may be added. Each interval is dispatched with its look-ahead and with the stores' state of charge. What their
/// energy is worth after that comes from a dispatch of the rest of the day, made at each day-ahead step that brings news.
/// </summary>
internal sealed class RealTimeDispatch
{
    /// <summary>An award that is only expected gives way when the price is this much worse than it was a day ahead.</summary>
    private const double ExpectedAwardMargin = 1e-3;

    /// <summary>Penalties below this amount are the solver's noise.</summary>
    private const double NoticeablePenalties = 1e-3;

    private readonly GridMarket _market;
    private readonly RealTimeSetup _setup;
    private readonly GridDay _day;
    private readonly DayAheadResult _dayAhead;
    private readonly RealTimeCommitment _commitment;

    /// <summary>The day-ahead steps, look-ahead included. A "plan step" is an index into them.</summary>
    private readonly GridInterval[] _plan;

    private readonly Conditions[] _actuals;

    /// <summary>The actual conditions in each plan step; forecasts stand in where the actual series have ended.</summary>
    private readonly Conditions[] _actualsByPlanStep;

    private readonly List<GridInterval> _cleared = [];
    private readonly List<RealTimeStore> _stores = [];

    /// <summary>By plan step and bus, the day-ahead schedule of the storage that is not among the stores.</summary>
    private readonly double[][] _otherStorageMw;

    /// <summary>The units that the rest of the day is expected to need besides the commitment, by plan step.</summary>
    private readonly HashSet<(int Unit, int Step)> _expectedStarts = [];

    private int _revisionPlannedOn = -1;
    private GridState _state;

    public RealTimeDispatch(GridMarket market, GridDay day, DayAheadResult dayAhead)
    {
        _market = market;
        _setup = market.Setup.RealTime!;
        _day = day;
        _dayAhead = dayAhead;
        _state = dayAhead.Day.Before;
        _plan = [.. dayAhead.Day.Intervals, .. dayAhead.Lookahead];
        _commitment = new RealTimeCommitment(Grid, _plan, _setup.QuickStartHours);
        _otherStorageMw = Array.ConvertAll(_plan, step => step.StorageMw.ToArray());
        Clock = new IntervalClock(day.Count, (int)(Rules.StepSeconds / _setup.StepSeconds), dayAhead.Day.StepHours);

        var firstSecond = day.First * Rules.StepSeconds;
        var withLookahead = Math.Min(Count + _setup.LookaheadSteps, _plan.Length * Clock.IntervalsPerStep);
        var actuals = Conditions.Over(Grid, _setup.Actuals, firstSecond, _setup.StepSeconds, withLookahead);
        _actuals = Array.ConvertAll(actuals, WithRealTimeReservesOnly);
        var byPlanStep = Conditions.Over(Grid, _setup.Actuals, firstSecond, Rules.StepSeconds, _plan.Length);
        _actualsByPlanStep = [.. byPlanStep, .. _plan[byPlanStep.Length..].Select(step => step.Conditions)];
    }

    public IntervalClock Clock { get; }

    /// <summary>The number of intervals in the day.</summary>
    public int Count => Clock.Intervals;

    /// <inheritdoc cref="RealTimeCommitment.TimedOut"/>
    public bool TimedOut => _commitment.TimedOut;

    private PowerGrid Grid => _market.Setup.Grid;

    private GridRules Rules => _market.Setup.Rules;

    private double IntervalHours => _setup.StepSeconds / 3600.0;

    public ClearedGrid Result() => new(IntervalHours, _dayAhead.Day.Before, [.. _cleared]);

    /// <summary>Takes on a store before the first interval, with the schedule that the day-ahead commitment counted on.</summary>
    public void Add(RealTimeStore store, double[] scheduledMw)
    {
        _stores.Add(store);
        foreach (var (step, mw) in scheduledMw.Index())
            _otherStorageMw[step][store.Bus] -= mw;
    }

    /// <summary>
    /// Clears the next interval with the stores and with other storage's blocks, whose step is 0. Returns the MW accepted
    /// of each block.
    /// </summary>
    public (GridInterval Interval, double[] AwardsMw) ClearNext(GridBlock[] blocks)
    {
        var now = _cleared.Count;
        var planStep = Clock.StepOf(now);
        if (now % Clock.IntervalsPerStep == 0)
            OpenPlanStep(planStep, blocks);

        var window = IntervalWindow(now, blocks);
        var dispatched = WindowClearing.Dispatch(window);
        if (dispatched.Intervals.Any(IsScarce) && _commitment.StartInEmergency(window, planStep))
            dispatched = WindowClearing.Dispatch(window);

        foreach (var (store, award) in _stores.Zip(dispatched.Awards.Stores))
            store.Run(now, award);
        var interval = dispatched.Intervals[0];
        _cleared.Add(interval);
        _state = _state.After(interval, IntervalHours);
        return (interval, dispatched.Awards.BlockMw[..blocks.Length]);
    }

    private void OpenPlanStep(int planStep, GridBlock[] blocks)
    {
        var now = planStep * Clock.IntervalsPerStep;
        var isAsForecast = IsAsForecast(planStep);
        var hasNews = _stores.Exists(store => !store.IsOnCourse(now) || !(store.KnowsActuals || isAsForecast));
        if (hasNews || _revisionPlannedOn != _commitment.Revision)
            PlanStores(planStep, blocks);
        if (!_commitment.HasQuickStartUnits)
            return;

        PlanQuickStarts(planStep, blocks);
        if (_revisionPlannedOn != _commitment.Revision)
            PlanStores(planStep, blocks);
    }

    /// <summary>
    /// The search sees a few steps, and values the stores' energy after them as if its choice changed nothing there.
    /// So with stores, a change of plan must also pay in a dispatch of the rest of the day.
    /// </summary>
    private void PlanQuickStarts(int first, GridBlock[] blocks)
    {
        var window = QuickStartWindow(first, blocks);
        var planned = _commitment.Search(window, first).IsOn;
        var seesRestOfDay = first + window.Count >= _day.Count;
        var standing = _stores.Count > 0 && !seesRestOfDay ? _commitment.FirmPlan(window, first) : null;
        if (standing is not null && !standing.Zip(planned).All(unit => unit.First.SequenceEqual(unit.Second)))
        {
            // A start may be for a reserve that real time does not hold, so the search's own conditions come first.
            var restOfDay = RestOfDay(first, blocks, actualsUntil: first + window.Count);
            restOfDay = restOfDay with { Steps = [.. window.Steps, .. restOfDay.Steps[window.Count..]] };
            var kept = DispatchUnder(standing, restOfDay);
            var changed = DispatchUnder(planned, restOfDay);
            if (kept?.Cost <= changed?.Cost && kept.Penalties <= changed.Penalties + NoticeablePenalties)
                planned = standing;
        }

        _commitment.Adopt(planned, window, first);

        Dispatched? DispatchUnder(bool[][] plan, Window restOfDay) =>
            WindowClearing.TryDispatch(
                restOfDay with
                {
                    StatusOf = (unit, step) => _commitment.StatusUnder(plan, first, unit, first + step),
                }
            );
    }

    /// <summary>Gives each store its course, from a dispatch of the whole fleet on what its owner can know.</summary>
    private void PlanStores(int first, GridBlock[] blocks)
    {
        _revisionPlannedOn = _commitment.Revision;
        foreach (var knowsActuals in _stores.Select(store => store.KnowsActuals).Distinct().Order())
        {
            var dispatched = DispatchRestOfDay(first, blocks, knowsActuals);
            foreach (
                var (store, award) in _stores
                    .Zip(dispatched.Awards.Stores)
                    .Where(pair => pair.First.KnowsActuals == knowsActuals)
            )
                store.Plan(
                    first,
                    DayAheadPricesAt(store.Bus),
                    award,
                    Array.ConvertAll(dispatched.Intervals, step => step.Prices[store.Bus])
                );
        }
    }

    /// <summary>Where the commitment would leave a shortage, owners count on the quick-start units that would end it.</summary>
    private Dispatched DispatchRestOfDay(int first, GridBlock[] blocks, bool knowsActuals)
    {
        var window = RestOfDay(first, blocks, actualsUntil: knowsActuals ? _day.Count : first + 1);
        var committed = window with { StatusOf = (unit, step) => _commitment.FirmStatusOf(unit, first + step) };
        var expected = window with
        {
            StatusOf = (unit, step) =>
                _expectedStarts.Contains((unit, first + step)) ? UnitStatus.On : committed.StatusOf(unit, step),
        };
        var standing = window with { StatusOf = (unit, step) => _commitment.StatusOf(unit, first + step) };

        // A unit may be unable to ramp down in time for the stop that owners would count on.
        var dispatched = WindowClearing.TryDispatch(expected)
            ?? WindowClearing.TryDispatch(committed)
            ?? WindowClearing.Dispatch(standing);

        if (!_commitment.HasQuickStartUnits || dispatched.Penalties <= NoticeablePenalties)
            return dispatched;

        var commitment = _commitment.Search(window, first);
        if (knowsActuals)
        {
            _expectedStarts.Clear();
            foreach (var (unit, isOn) in commitment.IsOn.Index())
                _expectedStarts.UnionWith(
                    Enumerable.Range(0, window.Count).Where(step => isOn[step]).Select(step => (unit, first + step))
                );
        }

        return WindowClearing.TryDispatch(WindowClearing.Guided(window, commitment), commitment) ?? dispatched;
    }

    /// <summary>On the actual conditions before a step, and on the day-ahead ones from then on.</summary>
    private Window RestOfDay(int first, GridBlock[] blocks, int actualsUntil)
    {
        var known = Enumerable
            .Range(first, _day.Count - first)
            .Select(step => step < actualsUntil ? _actualsByPlanStep[step] : _plan[step].Conditions);
        Conditions[] steps = [.. known.Select(WithRealTimeReservesOnly)];
        var stores = _stores.Select(store => store.ForRestOfDay(first, DayAheadPricesAt(store.Bus)));
        return NewWindow(
            $"the day from step {first + 1}",
            Clock.StepHours,
            steps,
            Storage(blocks, stores, steps.Length, step => first + step)
        );
    }

    /// <summary>Looks one step past the longest minimum time, so that no unit stops too shortly before it is due on again.</summary>
    private Window QuickStartWindow(int first, GridBlock[] blocks)
    {
        var count = Math.Min((int)Math.Ceiling(_setup.QuickStartHours / Clock.StepHours) + 1, _plan.Length - first);
        var steps = _actualsByPlanStep[first..(first + count)];

        var stores = _stores.Select(store => store.ForStarts(first, count));
        return NewWindow(
            $"step {first + 1}",
            Clock.StepHours,
            steps,
            Storage(blocks, stores, count, step => first + step)
        );
    }

    /// <summary>An interval and its look-ahead.</summary>
    private Window IntervalWindow(int now, GridBlock[] blocks)
    {
        var count = Math.Min(1 + _setup.LookaheadSteps, _actuals.Length - now);
        var stores = _stores.Select(store => store.ForWindow(now, count, intervalsPerStep: 1));
        var storage = Storage(blocks, stores, count, step => Clock.StepOf(now + step));
        var isAsForecast = IsAsForecast(Clock.StepOf(now));
        return NewWindow($"interval {now + 1}", IntervalHours, _actuals[now..(now + count)], storage) with
        {
            StatusOf = StatusOf,
        };

        // Once the day has left its forecast, a unit is not held back for a later stop that may never be made.
        UnitStatus StatusOf(int unit, int step)
        {
            var planStep = Clock.StepOf(now + step);
            var isOpen = step >= count && !isAsForecast && _commitment.MayStillChange(unit, planStep);
            return isOpen ? UnitStatus.Undecided : _commitment.StatusOf(unit, planStep);
        }
    }

    /// <summary>
    /// The storage in a window. What bids blocks is expected to bid the same until the plan step ends, and then to follow
    /// its awards; so are the stores after midnight. Where several prices clear, those of the day-ahead auction do.
    /// </summary>
    private StorageBids Storage(GridBlock[] blocks, IEnumerable<GridStore> stores, int steps, Func<int, int> planStepOf)
    {
        List<GridBlock> expected = [];
        List<ExpectedPrice> prices = [];
        int[] buses = [.. _stores.Select(store => store.Bus).Distinct()];
        for (var step = 0; step < steps; step++)
        {
            var planStep = planStepOf(step);
            expected.AddRange(
                planStep == planStepOf(0)
                    ? blocks.Select(block => block with { Step = step })
                    : ExpectedAwards(planStep, step)
            );
            if (buses.Length == 0)
                continue;
            prices.AddRange(buses.Select(bus => new ExpectedPrice(bus, step, _plan[planStep].Prices[bus])));
            prices.AddRange(
                _plan[planStep]
                    .Reserves.Select((reserve, product) => new ExpectedPrice(buses[0], step, reserve.Price, product))
            );
        }

        return new StorageBids([.. expected], [.. stores]) { ExpectedPrices = [.. prices] };
    }

    private IEnumerable<GridBlock> ExpectedAwards(int planStep, int windowStep)
    {
        const double NoticeableMw = 1e-6;
        var planned = _plan[planStep];
        foreach (var (bus, mw) in _otherStorageMw[planStep].Index().Where(one => Math.Abs(one.Item) > NoticeableMw))
            yield return new GridBlock(
                bus,
                windowStep,
                mw,
                planned.Prices[bus] - (Math.Sign(mw) * ExpectedAwardMargin)
            );
        if (planStep < _day.Count)
            yield break;
        foreach (var (product, held) in planned.Reserves.Index().Where(one => one.Item.StorageMw > NoticeableMw))
            yield return new GridBlock(Grid.Reserves[product].Buses[0], windowStep, held.StorageMw, Product: product);
    }

    private bool IsAsForecast(int planStep) =>
        WithRealTimeReservesOnly(_actualsByPlanStep[planStep])
            .IsSameAs(WithRealTimeReservesOnly(_plan[planStep].Conditions));

    private double[] DayAheadPricesAt(int bus) => Array.ConvertAll(_dayAhead.Day.Intervals, step => step.Prices[bus]);

    private Conditions WithRealTimeReservesOnly(Conditions step)
    {
        var reserveMw = step.ReserveMw.Zip(Grid.Reserves, (mw, product) => product.IsHeldInRealTime ? mw : 0);
        return step with { ReserveMw = [.. reserveMw] };
    }

    private bool IsScarce(GridInterval interval)
    {
        var isShortOfReserve = interval.Reserves.Any(reserve => reserve.ShortageMw > 0);
        var hasScarcityPrice = interval.Prices.Max() > Rules.ValueOfLostLoad / 2;

        // A price cap hides lost load from the price.
        var losesLoad = interval.LostLoadMw.Any(mw => mw > 0);
        return isShortOfReserve || hasScarcityPrice || losesLoad;
    }

    private Window NewWindow(string name, double stepHours, Conditions[] steps, StorageBids storage) =>
        new()
        {
            Name = $"{_day.Name}, real time, {name}",
            Grid = Grid,
            Flow = _market.Flow,
            Rules = Rules with { PriceLimits = _setup.PriceLimits },
            StepHours = stepHours,
            Steps = steps,
            Before = _state,
            Offers = _dayAhead.Offers,
            Storage = storage,
        };
}
