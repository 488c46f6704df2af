using StorageEval.Core.Grids;
using StorageEval.Markets.Supply.Grid.Model;

namespace StorageEval.Markets.Supply.Grid;

/// <summary>
/// One day of real time, interval by interval. Units keep their day-ahead offers and commitment, to which quick-start
/// units may be added, and storage keeps the reserves that it sold.
/// </summary>
internal sealed class RealTimeDispatch
{
    private readonly GridMarket _market;
    private readonly RealTimeSetup _setup;
    private readonly GridDay _day;
    private readonly DayAheadResult _dayAhead;

    /// <summary>The day-ahead steps, look-ahead included. A "plan step" is an index into them.</summary>
    private readonly GridInterval[] _plan;

    /// <summary>By plan step, then unit: the day-ahead commitment with the quick starts so far.</summary>
    private readonly bool[][] _isOn;

    private readonly bool[] _isQuickStart;
    private readonly int _intervalsPerPlanStep;
    private readonly Conditions[] _actuals;
    private readonly List<GridInterval> _cleared = [];
    private GridState _state;

    public RealTimeDispatch(GridMarket market, GridDay day, DayAheadResult dayAhead)
    {
        _market = market;
        _setup = market.Setup.RealTime!;
        _day = day;
        _dayAhead = dayAhead;
        _state = dayAhead.Day.Before;
        _plan = [.. dayAhead.Day.Intervals, .. dayAhead.Lookahead];
        _isOn = Array.ConvertAll(_plan, interval => interval.IsOn.ToArray());
        _isQuickStart = Array.ConvertAll(Grid.Generators, IsQuickStart);
        _intervalsPerPlanStep = (int)(Rules.StepSeconds / _setup.StepSeconds);
        Count = day.Count * _intervalsPerPlanStep;

        var firstSecond = day.First * Rules.StepSeconds;
        var withLookahead = Math.Min(Count + _setup.LookaheadSteps, _plan.Length * _intervalsPerPlanStep);
        var actuals = Conditions.Over(Grid, _setup.Actuals, firstSecond, _setup.StepSeconds, withLookahead);
        _actuals = Array.ConvertAll(actuals, WithRealTimeReservesOnly);
    }

    /// <summary>The number of intervals in the day.</summary>
    public int Count { get; }

    /// <summary>Whether the time limit ended a search for units to start.</summary>
    public bool TimedOut { get; private set; }

    private PowerGrid Grid => _market.Setup.Grid;

    private GridRules Rules => _market.Setup.Rules with { PriceLimits = _setup.PriceLimits };

    private double StepHours => _setup.StepSeconds / 3600.0;

    public ClearedGrid Result() => new(StepHours, _dayAhead.Day.Before, [.. _cleared]);

    /// <summary>
    /// Clears the next interval with the fleet's blocks for it, whose step is 0, and returns the MW accepted of each.
    /// </summary>
    public (GridInterval Interval, double[] AwardsMw) ClearNext(GridBlock[] blocks)
    {
        var now = _cleared.Count;
        var planStep = PlanStepOf(now);
        var opensPlanStep = now % _intervalsPerPlanStep == 0;
        if (opensPlanStep && _isQuickStart.Contains(true))
            PlanQuickStarts(planStep, blocks);

        var window = DispatchWindow(now, blocks);
        var dispatched = WindowClearing.Dispatch(window);
        if (dispatched.Intervals.Any(IsScarce) && StartInEmergency(window, planStep))
            dispatched = WindowClearing.Dispatch(window);

        // The window asked only for the reserve that storage had not sold. The result shows all of it.
        var binding = dispatched.Intervals[0];
        var reserves = binding.Reserves.Zip(_plan[planStep].Reserves, (held, sold) =>
            held with
            {
                StorageMw = sold.StorageMw,
            }
        );
        var interval = binding with { Conditions = _actuals[now], Reserves = [.. reserves] };
        _cleared.Add(interval);
        _state = _state.After(interval, StepHours);
        return (interval, dispatched.Awards.BlockMw[..blocks.Length]);
    }

    private int PlanStepOf(int interval) => interval / _intervalsPerPlanStep;

    private bool IsQuickStart(Generator unit)
    {
        var longestMinimumHours = Math.Max(unit.MinUpHours, unit.MinDownHours);
        return _setup.QuickStartHours > 0 && !unit.MustRun && longestMinimumHours <= _setup.QuickStartHours;
    }

    private Conditions WithRealTimeReservesOnly(Conditions step)
    {
        var reserveMw = step.ReserveMw.Zip(Grid.Reserves, (mw, product) => product.IsHeldInRealTime ? mw : 0);
        return step with { ReserveMw = [.. reserveMw] };
    }

    private Conditions LessStorageReserves(Conditions step, int planStep)
    {
        var reserveMw = step.ReserveMw.Zip(_plan[planStep].Reserves, (mw, sold) => Math.Max(0, mw - sold.StorageMw));
        return step with { ReserveMw = [.. reserveMw] };
    }

    /// <summary>Storage's day-ahead awards in a plan step, as schedules for a step of a window.</summary>
    private IEnumerable<GridBlock> AwardsAsSchedules(int planStep, int windowStep) =>
        _plan[planStep].StorageMw.Select((mw, bus) => new GridBlock(bus, windowStep, mw));

    private Window NewWindow(string name, double stepHours, Conditions[] steps, List<GridBlock> blocks) =>
        new()
        {
            Name = $"{_day.Name}, real time, {name}",
            Grid = Grid,
            Flow = _market.Flow,
            Rules = Rules,
            StepHours = stepHours,
            Steps = steps,
            Before = _state,
            Offers = _dayAhead.Offers,
            Storage = new StorageBids([.. blocks], Stores: []),
        };

    /// <summary>An interval and its look-ahead.</summary>
    private Window DispatchWindow(int now, GridBlock[] blocks)
    {
        var planStep = PlanStepOf(now);
        var count = Math.Min(1 + _setup.LookaheadSteps, _actuals.Length - now);
        var steps = Enumerable
            .Range(now, count)
            .Select(interval => LessStorageReserves(_actuals[interval], PlanStepOf(interval)));

        // Storage is expected to bid the same until the day-ahead step ends, and then to follow its awards.
        List<GridBlock> expected = [.. blocks];
        for (var step = 1; step < count; step++)
        {
            var laterPlanStep = PlanStepOf(now + step);
            if (laterPlanStep == planStep)
                expected.AddRange(blocks.Select(block => block with { Step = step }));
            else
                expected.AddRange(AwardsAsSchedules(laterPlanStep, step));
        }

        var restOfDay = _dayAhead.Day.Intervals[planStep..];
        var storageHoldsReserve = restOfDay.Any(step => step.Reserves.Any(reserve => reserve.StorageMw > 0));
        return NewWindow($"interval {now + 1}", StepHours, [.. steps], expected) with
        {
            StatusOf = (unit, step) => CommittedStatus(unit, PlanStepOf(now + step)),
            SchedulesComeFirst = _setup.AwardsAreFirm || storageHoldsReserve,
        };
    }

    private UnitStatus CommittedStatus(int unit, int planStep) =>
        planStep < _isOn.Length ? UnitStatuses.Decided(_isOn[planStep][unit]) : UnitStatus.Undecided;

    private bool IsScarce(GridInterval interval)
    {
        var isShortOfReserve = interval.Reserves.Any(reserve => reserve.ShortageMw > 0);
        var hasScarcityPrice = interval.Prices.Max() > Rules.ValueOfLostLoad / 2;
        return isShortOfReserve || hasScarcityPrice;
    }

    /// <summary>
    /// Starts the quick-start units that the window needs now. They stay on until the next day-ahead step plans them.
    /// True if any started.
    /// </summary>
    private bool StartInEmergency(Window window, int planStep)
    {
        var available = Enumerable.Range(0, _isQuickStart.Length).Where(IsAvailable).ToHashSet();
        if (available.Count == 0)
            return false;

        var commitment = Commit(window with { StatusOf = StatusOf });
        var started = available.Where(unit => commitment.IsOn[unit][0]).ToList();
        foreach (var isOn in _isOn[planStep..])
        {
            foreach (var unit in started)
                isOn[unit] = true;
        }

        return started.Count > 0;

        bool IsAvailable(int unit)
        {
            var isRunningOrDue = _state.Units[unit] is { IsOn: true } || _isOn[planStep][unit];
            return _isQuickStart[unit] && !isRunningOrDue;
        }

        UnitStatus StatusOf(int unit, int step)
        {
            var status = window.StatusOf(unit, step);
            return status == UnitStatus.Off && available.Contains(unit) ? UnitStatus.Undecided : status;
        }
    }

    /// <summary>
    /// Looks one step past the longest minimum time, so that no unit stops too shortly before it is due on again.
    /// </summary>
    private void PlanQuickStarts(int first, GridBlock[] blocks)
    {
        var hours = _dayAhead.Day.StepHours;
        var count = Math.Min((int)Math.Ceiling(_setup.QuickStartHours / hours) + 1, _plan.Length - first);
        var firstSecond = (_day.First + first) * Rules.StepSeconds;

        // Forecasts stand in where the actual series have ended.
        var actuals = Conditions.Over(Grid, _setup.Actuals, firstSecond, Rules.StepSeconds, count);
        var forecasts = _plan[(first + actuals.Length)..(first + count)].Select(step => step.Conditions);
        var steps = actuals.Concat(forecasts).Select((step, ahead) => LessStorageReserves(step, first + ahead));

        List<GridBlock> expected = [.. blocks];
        for (var step = 1; step < count; step++)
            expected.AddRange(AwardsAsSchedules(first + step, step));

        var window = NewWindow($"step {first + 1}", hours, [.. steps], expected);
        var commitment = Commit(window with { StatusOf = (unit, step) => DayAheadStatus(unit, first + step) });
        for (var step = 0; step < count; step++)
            _isOn[first + step] = Array.ConvertAll(commitment.IsOn, unit => unit[step]);
    }

    /// <summary>
    /// What the day-ahead commitment binds: all of it, except that a quick-start unit need not stay off.
    /// </summary>
    private UnitStatus DayAheadStatus(int unit, int planStep)
    {
        if (planStep >= _plan.Length)
            return UnitStatus.Undecided;
        if (_plan[planStep].IsOn[unit])
            return UnitStatus.On;
        return _isQuickStart[unit] ? UnitStatus.Undecided : UnitStatus.Off;
    }

    private Commitment Commit(Window window)
    {
        var commitment = WindowClearing.Commit(window);
        TimedOut |= commitment.Gap.TimedOut;
        return commitment;
    }
}
