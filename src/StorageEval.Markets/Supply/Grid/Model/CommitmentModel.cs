using StorageEval.Core.Grids;
using StorageEval.Optimization.Programs;

namespace StorageEval.Markets.Grid.Model;

/// <summary>
/// When one generator is on, starts and stops. Minimum times follow Rajan and Takriti (2005), and start costs the
/// matching of stops with starts by Knueven, Ostrowski and Watson (2020).
/// </summary>
internal sealed class CommitmentModel
{
    private readonly IncrementalProgram _program;
    private readonly Window _window;
    private readonly Generator _unit;
    private readonly UnitState? _before;

    public CommitmentModel(IncrementalProgram program, Window window, int index)
    {
        (_program, _window, _unit, _before) = (
            program,
            window,
            window.Grid.Generators[index],
            window.Before.Units[index]
        );
        var known = window.Each(step => window.IsOn(index, step) ?? Forced(step));
        On = Array.ConvertAll(known, isOn => isOn is null ? program.AddBinary() : (Linear)(isOn.Value ? 1 : 0));
        (Starts, Stops) = (window.Each(_ => new Linear()), window.Each(_ => new Linear()));
        for (var step = _before is null ? 1 : 0; step < window.Count; step++)
            AddTransition(step, step == 0 ? _before!.IsOn : known[step - 1], known[step]);
        if (known.Contains(null))
            AddMinimumTimes();
        Cost = StartCosts().Add(Linear.Sum(Stops), _unit.StopCost);
    }

    public Linear[] On { get; }

    public Linear[] Starts { get; }

    public Linear[] Stops { get; }

    public Linear Cost { get; }

    public int MinUpSteps => Math.Max(1, _window.StepsOf(_unit.MinUpHours));

    private int MinDownSteps => Math.Max(1, _window.StepsOf(_unit.MinDownHours));

    public Linear OnBefore(int step) =>
        step > 0 ? On[step - 1]
        : _before is { IsOn: true } ? 1
        : 0;

    private bool? Forced(int step) =>
        _before switch
        {
            _ when _unit.MustRun => true,
            { IsOn: true }
                when step < _window.StepsOf(_unit.MinUpHours - _before.Hours)
                    || (step == 0 && _before.Mw > _unit.StopLimitMw + 1e-6) => true,
            { IsOn: false } when step < _window.StepsOf(_unit.MinDownHours - _before.Hours) => false,
            _ => null,
        };

    private void AddTransition(int step, bool? wasOn, bool? isOn)
    {
        if (wasOn is not null && isOn is not null)
        {
            (Starts[step], Stops[step]) = (isOn.Value && !wasOn.Value ? 1 : 0, wasOn.Value && !isOn.Value ? 1 : 0);
            return;
        }

        // The minimum times make these whole wherever On is.
        Starts[step] = _program.AddVariable(0, wasOn == true || isOn == false ? 0 : 1);
        Stops[step] = _program.AddVariable(0, wasOn == false || isOn == true ? 0 : 1);
        _program.AddRow(0, On[step] - OnBefore(step) - Starts[step] + Stops[step], 0);
    }

    private void AddMinimumTimes()
    {
        for (var step = 0; step < _window.Count; step++)
        {
            _program.AddAtMost(Linear.Sum(Starts[Math.Max(0, step + 1 - MinUpSteps)..(step + 1)]), On[step]);
            _program.AddAtMost(Linear.Sum(Stops[Math.Max(0, step + 1 - MinDownSteps)..(step + 1)]), 1 - On[step]);
        }
    }

    /// <summary>Every start pays for a cold one, and gets a refund if it is matched with a recent stop.</summary>
    private Linear StartCosts()
    {
        var coldCost = _unit.Starts.LastOrDefault().Cost;
        var cost = Linear.Sum(Starts) * coldCost;
        if (_unit.Starts.Length < 2)
            return cost;

        var stops = Stops.Select((stop, step) => (Happens: stop, Hour: step * _window.StepHours));
        var matched = _window.Each(_ => new Linear());
        foreach (
            var (happens, hour) in (_before is { IsOn: false } ? stops.Prepend((1, -_before.Hours)) : stops).Where(
                stop => !stop.Happens.IsZero
            )
        )
        {
            var matches = new Linear();
            for (var step = 0; step < _window.Count; step++)
            {
                var hoursOff = (step * _window.StepHours) - hour;
                if (
                    Starts[step].IsZero
                    || hoursOff <= 0
                    || hoursOff < _unit.MinDownHours - UnitState.HoursTolerance
                    || _unit.StartAfter(hoursOff).Cost == coldCost
                )
                    continue;
                var match = _program.AddColumn(0, 1);
                matches.Add(match);
                matched[step].Add(match);
                cost.Add(match, _unit.StartAfter(hoursOff).Cost - coldCost);
            }

            if (!matches.IsZero)
                _program.AddAtMost(matches, happens);
        }

        foreach (var (matches, start) in matched.Zip(Starts).Where(pair => !pair.First.IsZero))
            _program.AddAtMost(matches, start);
        return cost;
    }
}
