using StorageEval.Core.Grids;
using StorageEval.Markets.Supply.Grid.Model;

namespace StorageEval.Markets.Supply.Grid;

/// <summary>
/// Which units run in real time: those committed a day ahead, and the quick-start units added since. Steps are the
/// day-ahead auction's, its look-ahead included.
/// </summary>
internal sealed class RealTimeCommitment
{
    private readonly bool[][] _dayAhead;
    private readonly bool[] _isQuickStart;

    /// <summary>By step, then unit.</summary>
    private readonly bool[][] _isOn;

    /// <summary>The step from which the running that was added to a unit is still in doubt, if any is.</summary>
    private Dictionary<int, int> _doubtfulFrom = [];

    /// <summary>The step after the last one for which quick-start units have been planned.</summary>
    private int _plannedUntil;

    public RealTimeCommitment(PowerGrid grid, GridInterval[] plan, double quickStartHours)
    {
        _dayAhead = Array.ConvertAll(plan, interval => interval.IsOn);
        _isOn = Array.ConvertAll(plan, interval => interval.IsOn.ToArray());
        _isQuickStart = Array.ConvertAll(grid.Generators, unit =>
            quickStartHours > 0 && !unit.MustRun && Math.Max(unit.MinUpHours, unit.MinDownHours) <= quickStartHours
        );
    }

    public bool HasQuickStartUnits => _isQuickStart.Contains(true);

    /// <summary>Counts the changes so far.</summary>
    public int Revision { get; private set; }

    /// <summary>Whether the time limit ended a search for units to start.</summary>
    public bool TimedOut { get; private set; }

    public UnitStatus StatusOf(int unit, int step) =>
        step < _isOn.Length ? UnitStatuses.Decided(_isOn[step][unit]) : UnitStatus.Undecided;

    /// <summary>The same, without the running that is still in doubt. Stores plan the rest of the day on this.</summary>
    public UnitStatus FirmStatusOf(int unit, int step)
    {
        var isInDoubt = step >= _doubtfulFrom.GetValueOrDefault(unit, int.MaxValue) && step < _isOn.Length;
        return isInDoubt ? UnitStatuses.Decided(_dayAhead[step][unit]) : StatusOf(unit, step);
    }

    public bool MayStillChange(int unit, int step) => _isQuickStart[unit] && step >= _plannedUntil;

    /// <summary>Chooses the quick-start units for a window of day-ahead steps, without yet acting on it.</summary>
    public Commitment Search(Window window, int first)
    {
        bool[][] standing = [.. _isQuickStart.Select((_, unit) => window.Each(step => _isOn[first + step][unit]))];
        return Commit(
            window with
            {
                StatusOf = (unit, step) => DayAheadStatus(unit, first + step),
                Incumbent = standing,
            }
        );
    }

    /// <summary>The plan for such a window that stores count on; null if a unit would break a minimum time in it.</summary>
    public bool[][]? FirmPlan(Window window, int first)
    {
        bool[][] plan =
        [
            .. _isQuickStart.Select(
                (_, unit) => window.Each(step => FirmStatusOf(unit, first + step) == UnitStatus.On)
            ),
        ];
        var quickStartUnits = Enumerable.Range(0, plan.Length).Where(unit => _isQuickStart[unit]);
        return quickStartUnits.All(KeepsMinimumTimes) ? plan : null;

        bool KeepsMinimumTimes(int unit)
        {
            const double RoundingHours = 1e-9;
            var generator = window.Grid.Generators[unit];
            var wasOn = window.Before.Units[unit]?.IsOn ?? plan[unit][0];
            var hours = window.Before.Units[unit]?.Hours ?? UnitState.LongAgoHours;
            foreach (var isOn in plan[unit].Concat(_dayAhead.Skip(first + window.Count).Select(step => step[unit])))
            {
                var leastHours = wasOn ? generator.MinUpHours : generator.MinDownHours;
                if (isOn != wasOn && hours < leastHours - RoundingHours)
                    return false;
                hours = (isOn == wasOn ? hours : 0) + window.StepHours;
                wasOn = isOn;
            }

            return true;
        }
    }

    /// <summary>What a plan from a step on would make of a unit, if the day-ahead commitment held after it.</summary>
    public UnitStatus StatusUnder(bool[][] planned, int first, int unit, int step)
    {
        if (step - first < planned[unit].Length)
            return UnitStatuses.Decided(planned[unit][step - first]);
        return step < _dayAhead.Length ? UnitStatuses.Decided(_dayAhead[step][unit]) : UnitStatus.Undecided;
    }

    /// <summary>
    /// Takes a plan of the quick-start units for such a window. One that is on at its end counts as staying on, since nothing has
    /// yet decided to stop it.
    /// </summary>
    public void Adopt(bool[][] planned, Window window, int first)
    {
        _plannedUntil = first + window.Count;
        var doubtfulFrom = DoubtfulAdditions(window, first, planned);
        if (!doubtfulFrom.SequenceEqual(_doubtfulFrom))
            Revision++;
        _doubtfulFrom = doubtfulFrom;
        for (var step = first; step < _isOn.Length; step++)
        {
            var within = Math.Min(step - first, window.Count - 1);
            for (var unit = 0; unit < planned.Length; unit++)
            {
                var wasAdded = planned[unit][within] && !_dayAhead[first + within][unit];
                Set(unit, step, _dayAhead[step][unit] || wasAdded);
            }
        }
    }

    /// <summary>
    /// Starts the quick-start units that a window of intervals needs now. They stay on until the next day-ahead step plans
    /// them. True if any started.
    /// </summary>
    public bool StartInEmergency(Window window, int planStep)
    {
        var available = Enumerable.Range(0, _isQuickStart.Length).Where(IsAvailable).ToHashSet();
        if (available.Count == 0)
            return false;

        // A coarse pool would lend an empty store the energy of a full one, and so hide the need for a start.
        var storage = window.Storage with { MostPools = StorePools.FinestPools };
        var commitment = Commit(window with { StatusOf = StatusInWindow, Storage = storage });
        var started = available.Where(unit => commitment.IsOn[unit][0]).ToList();
        started.ForEach(unit => _doubtfulFrom.Remove(unit));
        for (var step = planStep; step < _isOn.Length; step++)
        {
            foreach (var unit in started)
                Set(unit, step, isOn: true);
        }

        return started.Count > 0;

        bool IsAvailable(int unit)
        {
            var isRunningOrDue = window.Before.Units[unit] is { IsOn: true } || _isOn[planStep][unit];
            return _isQuickStart[unit] && !isRunningOrDue;
        }

        UnitStatus StatusInWindow(int unit, int step)
        {
            var status = window.StatusOf(unit, step);
            return status == UnitStatus.Off && available.Contains(unit) ? UnitStatus.Undecided : status;
        }
    }

    /// <summary>
    /// Of a unit that is added at the window's end, nothing after that has been weighed. Nor has all the cost of a later
    /// start whose minimum time outlasts the window.
    /// </summary>
    private Dictionary<int, int> DoubtfulAdditions(Window window, int first, bool[][] planned)
    {
        Dictionary<int, int> doubtfulFrom = [];
        var last = first + window.Count - 1;
        foreach (var (unit, isOn) in planned.Index())
        {
            var start = Array.LastIndexOf(isOn, false) + 1;
            var isLaterStart = start > 0 && start < window.Count && !_dayAhead[first + start][unit];
            var hoursInView = (window.Count - start) * window.StepHours;
            if (isLaterStart && hoursInView < window.Grid.Generators[unit].MinUpHours)
                doubtfulFrom[unit] = first + start;
            else if (isOn[^1] && !_dayAhead[last][unit])
                doubtfulFrom[unit] = last + 1;
        }

        return doubtfulFrom;
    }

    private void Set(int unit, int step, bool isOn)
    {
        if (_isOn[step][unit] != isOn)
            Revision++;
        _isOn[step][unit] = isOn;
    }

    /// <summary>What the day-ahead commitment binds: all of it, except that a quick-start unit need not stay off.</summary>
    private UnitStatus DayAheadStatus(int unit, int step)
    {
        if (step >= _dayAhead.Length)
            return UnitStatus.Undecided;
        if (_dayAhead[step][unit])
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
