using StorageEval.Core.Grids;
using StorageEval.Optimization.Programs;

namespace StorageEval.Markets.Grid.Model;

/// <summary>
/// One generator's output, reserves and cost, in the tight formulation of Knueven, Ostrowski and Watson (2020).
/// Limits and ramps are stated for the output above the minimum.
/// </summary>
internal sealed class UnitModel
{
    private readonly IncrementalProgram _program;
    private readonly Window _window;
    private readonly Generator _unit;
    private readonly int _index;
    private readonly CommitmentModel _commitment;
    private readonly Linear[] _aboveMw;
    private readonly double _rangeMw;
    private readonly double _startMw;
    private readonly double _stopMw;
    private readonly double _rampUpMw;
    private readonly double _rampDownMw;

    public UnitModel(IncrementalProgram program, Window window, Balances balances, int index)
    {
        (_program, _window, _unit, _index) = (program, window, window.Grid.Generators[index], index);
        _commitment = new CommitmentModel(program, window, index);
        _rangeMw = _unit.MaxMw() - _unit.MinMw();
        (_startMw, _stopMw) = (InRange(_unit.StartLimitMw - _unit.MinMw()), InRange(_unit.StopLimitMw - _unit.MinMw()));
        (_rampUpMw, _rampDownMw) = (
            InRange(_unit.RampUpMwPerHour * window.StepHours),
            InRange(_unit.RampDownMwPerHour * window.StepHours)
        );

        Cost = _commitment.Cost + (Linear.Sum(On) * (_unit.Curve[0].CostPerHour * window.StepHours));
        _aboveMw = window.Each(AddSegments);
        OutputMw = window.Each(step => _aboveMw[step] + (On[step] * _unit.MinMw()));
        Reserves = window.Each(step => new ReserveOffer(program, window, balances, step, product =>
            On[step].IsZero || !_unit.Reserves.Contains(product.Name) ? 0 : ResponseMw(product)
        ));
        Squares =
            _unit.QuadraticCost == 0
                ? []
                :
                [
                    .. On.Zip(OutputMw)
                        .Where(step => !step.First.IsZero)
                        .Select(step => new SquareCost(program, _unit, step.First, step.Second)),
                ];
        Cost.Add(Linear.Sum(Squares.Select(square => square.PerHour)), window.StepHours);
        program.AddCost(Cost);
        for (var step = 0; step < window.Count; step++)
        {
            balances.EnergyMw[step][_unit.Bus].Add(OutputMw[step]);
            AddRamps(step);
            if (On[step].IsZero)
                continue;
            AddCapacity(step);
            AddReserveLimits(step);
        }

        PrepareForLaterStop();
    }

    public Linear[] On => _commitment.On;

    public Linear[] OutputMw { get; }

    public ReserveOffer[] Reserves { get; }

    public SquareCost[] Squares { get; }

    public Linear Cost { get; }

    private static bool SharesRamp(ReserveProduct product) => product is { IsUp: true, ResponseMinutes: null };

    private double InRange(double mw) => Math.Clamp(mw, 0, _rangeMw);

    private double ResponseMw(ReserveProduct product) =>
        InRange(
            (product.IsUp ? _unit.RampUpMwPerHour : _unit.RampDownMwPerHour) * product.ResponseMinutes / 60 ?? _rangeMw
        );

    private Linear StopsAt(int step) =>
        step < _window.Count ? _commitment.Stops[step]
        : _window.IsOn(_index, step) == false && step == _window.Count ? On[^1]
        : 0;

    private Linear AddSegments(int step)
    {
        var aboveMw = new Linear();
        for (var point = 1; point < _unit.Curve.Length && !On[step].IsZero; point++)
        {
            var (from, to) = (_unit.Curve[point - 1], _unit.Curve[point]);
            var (belowMw, widthMw) = (from.Mw - _unit.MinMw(), to.Mw - from.Mw);
            var mw = _program.AddColumn(0, widthMw);
            aboveMw.Add(mw);
            Cost.Add(mw, CostCurves.Slope(from, to) * _window.StepHours);
            if (_unit.Curve.Length > 2)
                AddLimit(
                    step,
                    mw,
                    widthMw,
                    Math.Clamp(_startMw - belowMw, 0, widthMw),
                    Math.Clamp(_stopMw - belowMw, 0, widthMw)
                );
        }

        return aboveMw;
    }

    /// <summary>Holds a power to one limit while on, and to lower ones just after a start and just before a stop.</summary>
    private void AddLimit(int step, Linear mw, double onMw, double startMw, double stopMw)
    {
        var (limit, start, stop) = (On[step] * onMw, _commitment.Starts[step], StopsAt(step + 1));
        if (mw.Terms.Length == 1 && limit.Terms.IsEmpty && start.IsZero && stop.IsZero)
            return;
        if (_commitment.MinUpSteps > 1)
        {
            _program.AddAtMost(mw, limit - (start * (onMw - startMw)) - (stop * (onMw - stopMw)));
            return;
        }

        // The unit may start and stop around this one step.
        _program.AddAtMost(mw, limit - (start * (onMw - startMw)) - (stop * Math.Max(0, startMw - stopMw)));
        if (startMw < onMw || stopMw < onMw)
            _program.AddAtMost(mw, limit - (stop * (onMw - stopMw)) - (start * Math.Max(0, stopMw - startMw)));
    }

    private void AddCapacity(int step)
    {
        AddLimit(step, _aboveMw[step] + Reserves[step].Mw(product => product.IsUp), _rangeMw, _startMw, _stopMw);
        if (On[step].Terms.IsEmpty || _commitment.MinUpSteps <= 2)
            return;

        // A start some steps ago, or a stop some steps ahead, leaves no time to ramp far (Pan and Guan, 2016).
        var afterStart = Shortfalls(_startMw, _rampUpMw, Math.Min(step + 1, _commitment.MinUpSteps - 1));
        var beforeStop = Shortfalls(
            _stopMw,
            _rampDownMw,
            Math.Min(_window.Count - step - 1, _commitment.MinUpSteps - afterStart.Length)
        );
        var limit =
            (On[step] * _rangeMw) - Linear.Sum(afterStart.Select((mw, ago) => _commitment.Starts[step - ago] * mw));
        if (afterStart.Length > 1 && Reserves[step].Products.Any(SharesRamp))
            _program.AddAtMost(
                _aboveMw[step] + Reserves[step].Mw(SharesRamp),
                limit - (StopsAt(step + 1) * (_rangeMw - _stopMw))
            );
        if (afterStart.Length > 1 || beforeStop.Length > 1)
            _program.AddAtMost(
                _aboveMw[step],
                limit - Linear.Sum(beforeStop.Select((mw, ahead) => StopsAt(step + 1 + ahead) * mw))
            );

        double[] Shortfalls(double firstMw, double rampMw, int most) =>
            [
                .. Enumerable
                    .Range(0, most)
                    .Select(steps => _rangeMw - firstMw - (steps * rampMw))
                    .TakeWhile(mw => mw > 0),
            ];
    }

    private void AddRamps(int step)
    {
        var before = _window.Before.Units[_index];
        if (step == 0 && before is null)
            return;
        var earlierMw =
            step > 0 ? _aboveMw[step - 1]
            : before!.IsOn ? InitialAboveMw(before)
            : 0;
        if (_rampUpMw < _rangeMw)
            _program.AddAtMost(
                _aboveMw[step] + Reserves[step].Mw(SharesRamp) - earlierMw,
                (On[step] * _rampUpMw) + (_commitment.Starts[step] * (_startMw - _rampUpMw))
            );
        if (_rampDownMw < _rangeMw)
            _program.AddAtMost(
                earlierMw - _aboveMw[step],
                (_commitment.OnBefore(step) * _rampDownMw) + (_commitment.Stops[step] * (_stopMw - _rampDownMw))
            );
    }

    // The last solve may have left the unit a solver's tolerance too high to reach a stop that is already fixed.
    private double InitialAboveMw(UnitState before)
    {
        var (mw, mostMw) = (InRange(before.Mw - _unit.MinMw()), MostBeforeStop(-1));
        return mw > mostMw && mw < mostMw + 1e-5 ? mostMw : mw;
    }

    private void PrepareForLaterStop()
    {
        if (!On[^1].IsZero && MostBeforeStop(_window.Count - 1) is var mostMw && mostMw < _rangeMw)
            _program.AddAtMost(_aboveMw[^1], mostMw);
    }

    /// <summary>The most in a step from which the unit can still ramp down to its next fixed stop.</summary>
    private double MostBeforeStop(int step)
    {
        for (
            var ahead = 0;
            _stopMw + (ahead * _rampDownMw) < _rangeMw && _window.IsOn(_index, step + 1 + ahead) is { } isOn;
            ahead++
        )
        {
            if (!isOn)
                return _stopMw + (ahead * _rampDownMw);
        }

        return _rangeMw;
    }

    /// <summary>Products that must answer within a time share the ramp of that time.</summary>
    private void AddReserveLimits(int step)
    {
        var offer = Reserves[step];
        if (offer.Products.Any(product => !product.IsUp))
            _program.AddAtMost(offer.Mw(product => !product.IsUp), _aboveMw[step]);
        foreach (
            var slowest in offer
                .Products.Where(product => ResponseMw(product) < _rangeMw)
                .DistinctBy(product => (product.IsUp, product.ResponseMinutes))
        )
        {
            var mw = offer.Mw(product =>
                product.IsUp == slowest.IsUp && product.ResponseMinutes <= slowest.ResponseMinutes
            );
            if (mw.Terms.Length > 1 || !On[step].Terms.IsEmpty)
                _program.AddAtMost(mw, On[step] * ResponseMw(slowest));
        }
    }
}
