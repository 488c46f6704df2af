using StorageEval.Core.Grids;
using StorageEval.Markets.Grid.Model;

namespace StorageEval.Markets.Grid;

/// <summary>
/// One day of real time, interval by interval. Units keep their day-ahead commitment, to which quick ones may be added,
/// and storage keeps the reserves that it sold.
/// </summary>
internal sealed class RealTimeDispatch
{
    private readonly GridMarket _market;
    private readonly RealTimeSetup _setup;
    private readonly GridDay _day;
    private readonly ClearedGrid _dayAhead;
    private readonly GridInterval[] _plan;
    private readonly bool[][] _isOn;
    private readonly bool[] _isQuick;
    private readonly int _perPlanStep;
    private readonly Conditions[] _conditions;
    private readonly List<GridInterval> _cleared = [];
    private GridState _state;

    public RealTimeDispatch(GridMarket market, GridDay day, DayAheadResult dayAhead)
    {
        (_market, _setup, _day, _dayAhead, _state) = (
            market,
            market.Setup.RealTime!,
            day,
            dayAhead.Day,
            dayAhead.Day.Before
        );
        _plan = [.. dayAhead.Day.Intervals, .. dayAhead.Lookahead];
        _isOn = Array.ConvertAll(_plan, interval => interval.IsOn.ToArray());
        _isQuick = Array.ConvertAll(Grid.Generators, unit =>
            _setup.QuickStartHours > 0
            && !unit.MustRun
            && Math.Max(unit.MinUpHours, unit.MinDownHours) <= _setup.QuickStartHours
        );
        _perPlanStep = (int)(Rules.StepSeconds / _setup.StepSeconds);
        Count = day.Count * _perPlanStep;
        _conditions =
        [
            .. Conditions
                .Over(
                    Grid,
                    _setup.Actuals,
                    day.First * Rules.StepSeconds,
                    _setup.StepSeconds,
                    Math.Min(Count + _setup.LookaheadSteps, _plan.Length * _perPlanStep)
                )
                .Select(step =>
                    step with
                    {
                        ReserveMw =
                        [
                            .. step.ReserveMw.Zip(Grid.Reserves, (mw, product) => product.IsHeldInRealTime ? mw : 0),
                        ],
                    }
                ),
        ];
    }

    /// <summary>The number of intervals in the day.</summary>
    public int Count { get; }

    /// <summary>Whether the time limit ended a search for units to start.</summary>
    public bool TimedOut { get; private set; }

    private PowerGrid Grid => _market.Setup.Grid;

    private GridRules Rules => _market.Setup.Rules;

    private double StepHours => _setup.StepSeconds / 3600.0;

    public ClearedGrid Result() => new(StepHours, _dayAhead.Before, [.. _cleared]);

    /// <summary>Clears the next interval with the fleet's blocks for it, whose step is 0, and returns the MW accepted of each.</summary>
    public (GridInterval Interval, double[] AwardsMw) ClearNext(GridBlock[] blocks)
    {
        var now = _cleared.Count;
        var planStep = now / _perPlanStep;
        if (now % _perPlanStep == 0 && _isQuick.Contains(true))
            PlanQuickUnits(planStep, blocks);

        // Storage is expected to bid the same until the day-ahead step ends, and then to follow its awards.
        var count = Math.Min(1 + _setup.LookaheadSteps, _conditions.Length - now);
        var expected = Enumerable
            .Range(1, count - 1)
            .SelectMany(step =>
                (now + step) / _perPlanStep is var later && later == planStep
                    ? blocks.Select(block => block with { Step = step })
                    : Awarded(later, step)
            );
        Conditions[] steps =
        [
            .. Enumerable.Range(now, count).Select(step => LessStorageReserves(_conditions[step], step / _perPlanStep)),
        ];
        var window = new Window(
            $"{_day.Name}, real time, interval {now + 1}",
            Grid,
            _market.Flow,
            Rules,
            StepHours,
            steps,
            _state,
            new StorageBids([.. blocks, .. expected], [])
        )
        {
            IsOn = (unit, step) =>
                (now + step) / _perPlanStep is var planned && planned < _isOn.Length ? _isOn[planned][unit] : null,
            SchedulesComeFirst =
                _setup.AwardsAreFirm
                || _dayAhead.Intervals[planStep..].Any(step => step.Reserves.Any(reserve => reserve.StorageMw > 0)),
        };
        var dispatched = WindowClearing.Dispatch(window);
        if (IsScarce(dispatched) && StartInEmergency(window, planStep))
            dispatched = WindowClearing.Dispatch(window);
        var interval = dispatched.Intervals[0] with
        {
            Conditions = _conditions[now],
            Reserves =
            [
                .. dispatched
                    .Intervals[0]
                    .Reserves.Zip(_plan[planStep].Reserves, (held, sold) => held with { StorageMw = sold.StorageMw }),
            ],
        };
        _cleared.Add(interval);
        _state = _state.After(interval, StepHours);
        return (interval, dispatched.Awards.BlockMw[..blocks.Length]);
    }

    private bool IsScarce(Dispatched dispatched) =>
        dispatched.Intervals.Any(interval =>
            interval.Reserves.Any(reserve => reserve.ShortageMw > 0)
            || interval.Prices.Max() > Rules.ValueOfLostLoad / 2
        );

    /// <summary>Starts the quick units that the window needs now. They stay on until the next day-ahead step plans them. True if any started.</summary>
    private bool StartInEmergency(Window window, int planStep)
    {
        var idle = Enumerable
            .Range(0, _isQuick.Length)
            .Where(unit => _isQuick[unit] && _state.Units[unit] is not { IsOn: true } && !_isOn[planStep][unit])
            .ToHashSet();
        if (idle.Count == 0)
            return false;
        var commitment = Commit(
            window with
            {
                IsOn = (unit, step) =>
                    window.IsOn(unit, step) is var isOn && isOn == false && idle.Contains(unit) ? null : isOn,
            }
        );
        idle.RemoveWhere(unit => !commitment.IsOn[unit][0]);
        foreach (var isOn in _isOn[planStep..])
        {
            foreach (var unit in idle)
                isOn[unit] = true;
        }

        return idle.Count > 0;
    }

    private Commitment Commit(Window window)
    {
        var commitment = WindowClearing.Commit(window);
        TimedOut |= commitment.Gap.TimedOut;
        return commitment;
    }

    private IEnumerable<GridBlock> Awarded(int planStep, int step) =>
        _plan[planStep].StorageMw.Select((mw, bus) => new GridBlock(bus, step, mw));

    private Conditions LessStorageReserves(Conditions step, int planStep) =>
        step with
        {
            ReserveMw =
            [
                .. step.ReserveMw.Zip(_plan[planStep].Reserves, (mw, sold) => Math.Max(0, mw - sold.StorageMw)),
            ],
        };

    /// <summary>Looks one step past the longest minimum time, so that no unit stops too shortly before it is due on again.</summary>
    private void PlanQuickUnits(int first, GridBlock[] blocks)
    {
        var hours = _dayAhead.StepHours;
        var count = Math.Min((int)Math.Ceiling(_setup.QuickStartHours / hours) + 1, _plan.Length - first);
        var second = (_day.First + first) * Rules.StepSeconds;
        var actual = Conditions.Over(Grid, _setup.Actuals, second, Rules.StepSeconds, count);
        Conditions[] steps =
        [
            .. actual
                .Concat(_plan[(first + actual.Length)..(first + count)].Select(step => step.Conditions))
                .Select((step, ahead) => LessStorageReserves(step, first + ahead)),
        ];
        var storage = new StorageBids(
            [.. blocks, .. Enumerable.Range(1, count - 1).SelectMany(step => Awarded(first + step, step))],
            []
        );
        var window = new Window(
            $"{_day.Name}, real time, step {first + 1}",
            Grid,
            _market.Flow,
            Rules,
            hours,
            steps,
            _state,
            storage
        )
        {
            IsOn = (unit, step) =>
                first + step >= _plan.Length ? null
                : _plan[first + step].IsOn[unit] ? true
                : _isQuick[unit] ? null
                : false,
        };
        var commitment = Commit(window);
        for (var step = 0; step < count; step++)
            _isOn[first + step] = Array.ConvertAll(commitment.IsOn, unit => unit[step]);
    }
}
