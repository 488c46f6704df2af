using StorageEval.Core.Grids;
using StorageEval.Optimization.Programs;

namespace StorageEval.Markets.Supply.Grid.Model;

/// <summary>
/// When one generator is on (u), starts (v) and stops (w). Minimum times follow Rajan and Takriti (2005), and start
/// offers the matching of stops with starts by Knueven, Ostrowski and Watson (2020).
/// What is already decided is a constant and not a variable.
/// </summary>
internal sealed class CommitmentModel
{
    /// <summary>The solver may have left a unit this far above the limit from which it stops.</summary>
    private const double StopLimitToleranceMw = 1e-6;

    private readonly IncrementalProgram _program;
    private readonly UnitWindow _window;
    private readonly Generator _unit;

    public CommitmentModel(IncrementalProgram program, UnitWindow window)
    {
        _program = program;
        _window = window;
        _unit = window.Unit;

        var statuses = window.Each(StatusAt);
        On = [.. statuses.Select(AddOn)];
        Starts = window.Each(_ => new Linear());
        Stops = window.Each(_ => new Linear());

        // A unit of unknown state neither starts nor stops in the first step.
        if (window.Before is { } before)
            AddTransition(0, UnitStatuses.Decided(before.IsOn), statuses[0]);
        for (var step = 1; step < window.Count; step++)
            AddTransition(step, statuses[step - 1], statuses[step]);
        if (statuses.Contains(UnitStatus.Undecided))
            AddMinimumTimes();
        OfferedCost = AddStartOffers().Add(Linear.Sum(Stops), window.Offer.StopAmount);
    }

    public Linear[] On { get; }

    public Linear[] Starts { get; }

    /// <summary>A unit stops in the first step in which it is off.</summary>
    public Linear[] Stops { get; }

    /// <summary>What the offer asks for the starts and stops.</summary>
    public Linear OfferedCost { get; }

    public int MinUpSteps => Math.Max(1, _window.StepsOf(_unit.MinUpHours));

    private int MinDownSteps => Math.Max(1, _window.StepsOf(_unit.MinDownHours));

    public Linear OnBefore(int step)
    {
        if (step > 0)
            return On[step - 1];
        return Decided(_window.Before is { IsOn: true });
    }

    /// <summary>What the caller has decided, or else what the unit's rules and its earlier state force.</summary>
    private UnitStatus StatusAt(int step)
    {
        var decided = _window.StatusAt(step);
        if (decided != UnitStatus.Undecided)
            return decided;
        if (_unit.MustRun)
            return UnitStatus.On;
        var unforced = _window.IsFreeToRun ? UnitStatus.On : UnitStatus.Undecided;
        if (_window.Before is not { } before)
            return unforced;

        var minimumHours = before.IsOn ? _unit.MinUpHours : _unit.MinDownHours;
        var isInMinimumTime = step < _window.StepsOf(minimumHours - before.Hours);
        var isTooHighToStop = before.IsOn && step == 0 && before.Mw > _unit.StopLimitMw + StopLimitToleranceMw;
        return isInMinimumTime || isTooHighToStop ? UnitStatuses.Decided(before.IsOn) : unforced;
    }

    private Linear AddOn(UnitStatus status, int step)
    {
        if (status == UnitStatus.Undecided)
            return step < _window.CommittedSteps ? _program.AddBinary() : _program.AddColumn(0, 1);
        return Decided(status == UnitStatus.On);
    }

    private Linear Decided(bool isTrue) => _window.Weight * (isTrue ? 1 : 0);

    /// <summary>u(t) − u(t−1) = v(t) − w(t).</summary>
    private void AddTransition(int step, UnitStatus earlier, UnitStatus now)
    {
        var mayStart = earlier != UnitStatus.On && now != UnitStatus.Off;
        var mayStop = earlier != UnitStatus.Off && now != UnitStatus.On;
        var isDecided = earlier != UnitStatus.Undecided && now != UnitStatus.Undecided;
        if (isDecided)
        {
            Starts[step] = Decided(mayStart);
            Stops[step] = Decided(mayStop);
            return;
        }

        // These need not be binaries: the minimum times make them whole wherever u is.
        Starts[step] = _program.AddVariable(0, mayStart ? 1 : 0);
        Stops[step] = _program.AddVariable(0, mayStop ? 1 : 0);
        _program.AddRow(0, On[step] - OnBefore(step) - Starts[step] + Stops[step], 0);
    }

    /// <summary>Σ v over the last minimum up time ≤ u(t), and Σ w over the last minimum down time ≤ 1 − u(t).</summary>
    private void AddMinimumTimes()
    {
        for (var step = 0; step < _window.Count; step++)
        {
            var end = step + 1;
            var recentStarts = Linear.Sum(Starts[Math.Max(0, end - MinUpSteps)..end]);
            var recentStops = Linear.Sum(Stops[Math.Max(0, end - MinDownSteps)..end]);
            _program.AddAtMost(recentStarts, On[step]);
            _program.AddAtMost(recentStops, 1 - On[step]);
        }
    }

    /// <summary>
    /// Every start is charged as a cold one, less a refund if a match x(s, t) pairs it with a recent stop.
    /// Each is matched at most once: Σ over t of x(s, t) ≤ w(s), and Σ over s of x(s, t) ≤ v(t).
    /// </summary>
    private Linear AddStartOffers()
    {
        var offer = _window.Offer;
        var coldAmount = offer.Starts.LastOrDefault().Amount;
        var cost = Linear.Sum(Starts) * coldAmount;
        if (offer.Starts.Length < 2)
            return cost;

        var matchesOfStart = _window.Each(_ => new Linear());
        foreach (var (stop, stopHour) in PossibleStops())
        {
            var matchesOfStop = new Linear();
            for (var step = 0; step < _window.Count; step++)
            {
                var hoursOff = (step * _window.StepHours) - stopHour;
                var isOffLongEnough = hoursOff > 0 && hoursOff >= _unit.MinDownHours - UnitState.HoursTolerance;
                if (Starts[step].IsZero || !isOffLongEnough)
                    continue;
                var refund = coldAmount - offer.StartAmountAfter(hoursOff);
                if (refund == 0)
                    continue;

                var match = _program.AddColumn(0, 1);
                matchesOfStop.Add(match);
                matchesOfStart[step].Add(match);
                cost.Add(match, -refund);
            }

            if (!matchesOfStop.IsZero)
                _program.AddAtMost(matchesOfStop, stop);
        }

        foreach (var (matches, start) in matchesOfStart.Zip(Starts))
        {
            if (!matches.IsZero)
                _program.AddAtMost(matches, start);
        }

        return cost;
    }

    /// <summary>With the hour of each from the window's start, which is negative for a unit that begins off.</summary>
    private IEnumerable<(Linear Stop, double Hour)> PossibleStops()
    {
        if (_window.Before is { IsOn: false } before)
            yield return (Decided(true), -before.Hours);
        for (var step = 0; step < _window.Count; step++)
        {
            if (!Stops[step].IsZero)
                yield return (Stops[step], step * _window.StepHours);
        }
    }
}
