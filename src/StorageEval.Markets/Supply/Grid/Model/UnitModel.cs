using StorageEval.Core.Grids;
using StorageEval.Optimization.Programs;

namespace StorageEval.Markets.Supply.Grid.Model;

/// <summary>
/// One generator's output, reserves and offered cost, in the tight formulation of Knueven, Ostrowski and Watson (2020).
/// It adds only the unit's own variables and limits: the caller puts its output, reserves and cost to use.
/// <para>
/// In the equations u is on, v a start, w a stop, p the output above the minimum and r upward reserve. R is the range
/// of output, SU and SD are the start and stop limits above the minimum, and RU and RD are the ramps in a step. Every
/// row is an upper limit, so its dual is zero or negative. No price is read from these rows.
/// </para>
/// </summary>
internal sealed class UnitModel
{
    /// <summary>How far an earlier solve may have left a unit above a limit.</summary>
    private const double SolverToleranceMw = 1e-5;

    private readonly IncrementalProgram _program;
    private readonly UnitWindow _window;
    private readonly Generator _unit;
    private readonly CommitmentModel _commitment;
    private readonly Linear[] _aboveMinimumMw;
    private readonly List<QuadraticTermModel> _quadraticTerms = [];
    private readonly double _rangeMw;
    private readonly double _startLimitMw;
    private readonly double _stopLimitMw;
    private readonly double _rampUpMw;
    private readonly double _rampDownMw;

    public UnitModel(IncrementalProgram program, UnitWindow window)
    {
        var firstColumn = program.ColumnCount;
        _program = program;
        _window = window;
        _unit = window.Unit;
        _rangeMw = _unit.MaxMw() - _unit.MinMw();
        _startLimitMw = WithinRange(_unit.StartLimitMw - _unit.MinMw());
        _stopLimitMw = WithinRange(_unit.StopLimitMw - _unit.MinMw());
        _rampUpMw = WithinRange(_unit.RampUpMwPerHour * window.StepHours);
        _rampDownMw = WithinRange(_unit.RampDownMwPerHour * window.StepHours);

        _commitment = new CommitmentModel(program, window);
        var amountPerStepAtMinimum = window.Offer.Curve[0].AmountPerHour * window.StepHours;
        OfferedCost = _commitment.OfferedCost + (Linear.Sum(On) * amountPerStepAtMinimum);
        _aboveMinimumMw = window.Each(AddSegments);
        OutputMw = window.Each(step => _aboveMinimumMw[step] + (On[step] * _unit.MinMw()));
        Reserves = window.Each(AddReserves);
        if (window.Offer.QuadraticTerm != 0)
            AddQuadraticTerms();

        for (var step = 0; step < window.Count; step++)
        {
            AddRamps(step);
            if (IsSurelyOff(step))
                continue;
            AddCapacity(step);
            AddCapacityAlongRamps(step);
            AddReserveLimits(step);
        }

        AddLimitForLaterStop();
        Variables = Enumerable
            .Range(firstColumn, program.ColumnCount - firstColumn)
            .Select(index => new Variable(index));
    }

    /// <summary>All that this model added to the program.</summary>
    public IEnumerable<Variable> Variables { get; }

    /// <summary>By step, as are the output and the reserves.</summary>
    public Linear[] On => _commitment.On;

    public Linear[] OutputMw { get; }

    public HeldReserves[] Reserves { get; }

    /// <summary>What the unit's offer asks for its schedule over the whole window.</summary>
    public Linear OfferedCost { get; }

    /// <summary>
    /// Whether every solution with fractional commitment can be matched, at no more cost, by a mean of whole ones.
    /// </summary>
    public bool HasExactRelaxation => IsLimitedOnlyByMinimumTimes || _window.IsFreeToRun;

    /// <summary>
    /// The rows of the minimum times are the convex hull of the commitments, and every other row then scales with u.
    /// </summary>
    private bool IsLimitedOnlyByMinimumTimes
    {
        get
        {
            double[] limitsMw = [_startLimitMw, _stopLimitMw, _rampUpMw, _rampDownMw];
            return limitsMw.Min() >= _rangeMw && _window.Offer.Starts.Length < 2;
        }
    }

    public bool IsWholeAt(ProgramPoint point) =>
        On.All(on => point[on] is < Dive.IntegerTolerance or > 1 - Dive.IntegerTolerance);

    /// <summary>Adds tangents wherever the point understates a quadratic term by more than a share of it.</summary>
    public void RefineQuadraticTerms(ProgramPoint point, double allowedShare)
    {
        foreach (var term in _quadraticTerms)
            term.Refine(point, allowedShare);
    }

    private static bool SharesRampWithEnergy(ReserveProduct product) =>
        product is { IsUp: true, ResponseMinutes: null };

    private bool IsSurelyOff(int step) => On[step].IsZero;

    private bool IsDecided(int step) => On[step].Terms.IsEmpty;

    private double WithinRange(double mw) => Math.Clamp(mw, 0, _rangeMw);

    /// <summary>How far the unit can move in the time that a product allows.</summary>
    private double ResponseMw(ReserveProduct product)
    {
        if (product.ResponseMinutes is not { } minutes)
            return _rangeMw;
        var rampMwPerHour = product.IsUp ? _unit.RampUpMwPerHour : _unit.RampDownMwPerHour;
        return WithinRange(rampMwPerHour * minutes / 60);
    }

    /// <summary>w(t), also for the step after the window if the unit is known to be off then.</summary>
    private Linear StopsAt(int step)
    {
        if (step < _window.Count)
            return _commitment.Stops[step];
        var isOffRightAfter = step == _window.Count && _window.StatusAt(step) == UnitStatus.Off;
        return isOffRightAfter ? On[^1] : 0;
    }

    /// <summary>Returns p, the sum of a variable for each segment of the offer curve.</summary>
    private Linear AddSegments(int step)
    {
        var aboveMinimumMw = new Linear();
        if (IsSurelyOff(step))
            return aboveMinimumMw;

        var curve = _window.Offer.Curve;
        var segments = curve.Length - 1;
        for (var segment = 0; segment < segments; segment++)
        {
            var widthMw = curve[segment + 1].Mw - curve[segment].Mw;
            var mw = _program.AddColumn(0, widthMw);
            aboveMinimumMw.Add(mw);
            OfferedCost.Add(mw, _window.Offer.SegmentPrice(segment) * _window.StepHours);

            // The limit of a lone segment would repeat that of the unit.
            if (segments == 1)
                continue;
            var belowSegmentMw = curve[segment].Mw - _unit.MinMw();
            var afterStartMw = Math.Clamp(_startLimitMw - belowSegmentMw, 0, widthMw);
            var beforeStopMw = Math.Clamp(_stopLimitMw - belowSegmentMw, 0, widthMw);
            AddUpperLimit(step, mw, widthMw, afterStartMw, beforeStopMw);
        }

        return aboveMinimumMw;
    }

    private HeldReserves AddReserves(int step)
    {
        return new HeldReserves(_program, _window.Reserves[step], MostMw);

        double MostMw(ReserveProduct product)
        {
            var maySupply = !IsSurelyOff(step) && _unit.Reserves.Contains(product.Name);
            return maySupply ? ResponseMw(product) : 0;
        }
    }

    private void AddQuadraticTerms()
    {
        for (var step = 0; step < _window.Count; step++)
        {
            if (IsSurelyOff(step))
                continue;
            var term = new QuadraticTermModel(_program, _window, On[step], OutputMw[step]);
            _quadraticTerms.Add(term);
            OfferedCost.Add(term.AmountPerHour, _window.StepHours);
        }
    }

    /// <summary>p(t) + r(t) ≤ R u(t) − (R − SU) v(t) − (R − SD) w(t+1).</summary>
    private void AddCapacity(int step) =>
        AddUpperLimit(step, _aboveMinimumMw[step] + Reserves[step].UpMw, _rangeMw, _startLimitMw, _stopLimitMw);

    /// <summary>
    /// Holds a power to one limit while on, and to lower ones just after a start and just before a stop.
    /// </summary>
    private void AddUpperLimit(int step, Linear mw, double whileOnMw, double afterStartMw, double beforeStopMw)
    {
        var limitMw = On[step] * whileOnMw;
        var start = _commitment.Starts[step];
        var stop = StopsAt(step + 1);
        var boundsSuffice = mw.Terms.Length == 1 && limitMw.Terms.IsEmpty && start.IsZero && stop.IsZero;
        if (boundsSuffice)
            return;

        var startCutMw = start * (whileOnMw - afterStartMw);
        var stopCutMw = stop * (whileOnMw - beforeStopMw);
        if (_commitment.MinUpSteps > 1)
        {
            _program.AddAtMost(mw, limitMw - startCutMw - stopCutMw);
            return;
        }

        // The unit may run for this step alone. The lower of the two limits then holds, and not the sum of both cuts.
        _program.AddAtMost(mw, limitMw - startCutMw - (stop * Math.Max(0, afterStartMw - beforeStopMw)));
        if (afterStartMw < whileOnMw || beforeStopMw < whileOnMw)
            _program.AddAtMost(mw, limitMw - stopCutMw - (start * Math.Max(0, beforeStopMw - afterStartMw)));
    }

    /// <summary>
    /// A start some steps ago, or a stop some steps ahead, leaves no time to ramp far (Pan and Guan, 2016):
    /// p(t) ≤ R u(t) − Σ (R − SU − i RU) v(t−i) − Σ (R − SD − i RD) w(t+1+i), over fewer steps than a start and a stop
    /// must be apart. This cuts off only fractional commitments.
    /// </summary>
    private void AddCapacityAlongRamps(int step)
    {
        var minUpSteps = _commitment.MinUpSteps;
        if (IsDecided(step) || minUpSteps <= 2)
            return;

        var stepsBack = Math.Min(step + 1, minUpSteps - 1);
        var startCutsMw = OutOfReachMw(_startLimitMw, _rampUpMw, stepsBack);
        var stepsAhead = Math.Min(_window.Count - step - 1, minUpSteps - startCutsMw.Length);
        var stopCutsMw = OutOfReachMw(_stopLimitMw, _rampDownMw, stepsAhead);
        var cutByStartsMw = Linear.Sum(startCutsMw.Select((mw, ago) => _commitment.Starts[step - ago] * mw));
        var limitMw = (On[step] * _rangeMw) - cutByStartsMw;

        if (startCutsMw.Length > 1 && Reserves[step].Products.Any(SharesRampWithEnergy))
        {
            var withReserveMw = _aboveMinimumMw[step] + Reserves[step].Mw(SharesRampWithEnergy);
            _program.AddAtMost(withReserveMw, limitMw - (StopsAt(step + 1) * (_rangeMw - _stopLimitMw)));
        }

        if (startCutsMw.Length > 1 || stopCutsMw.Length > 1)
        {
            var cutByStopsMw = Linear.Sum(stopCutsMw.Select((mw, ahead) => StopsAt(step + 1 + ahead) * mw));
            _program.AddAtMost(_aboveMinimumMw[step], limitMw - cutByStopsMw);
        }
    }

    /// <summary>The part of the range that a ramp from a first output has not reached after 0, 1, 2 … steps.</summary>
    private double[] OutOfReachMw(double firstMw, double rampMw, int mostSteps) =>
        [
            .. Enumerable
                .Range(0, mostSteps)
                .Select(steps => _rangeMw - firstMw - (steps * rampMw))
                .TakeWhile(mw => mw > 0),
        ];

    /// <summary>
    /// Up: p(t) + r(t) − p(t−1) ≤ RU u(t) + (SU − RU) v(t), where r is the reserve that shares the ramp with energy.
    /// Down: p(t−1) − p(t) ≤ RD u(t−1) + (SD − RD) w(t).
    /// </summary>
    private void AddRamps(int step)
    {
        var isEarlierOutputUnknown = step == 0 && _window.Before is null;
        if (isEarlierOutputUnknown)
            return;

        var earlierMw = step > 0 ? _aboveMinimumMw[step - 1] : _window.Weight * InitialAboveMinimumMw();
        if (_rampUpMw < _rangeMw)
        {
            var riseMw = _aboveMinimumMw[step] + Reserves[step].Mw(SharesRampWithEnergy) - earlierMw;
            var mostMw = (On[step] * _rampUpMw) + (_commitment.Starts[step] * (_startLimitMw - _rampUpMw));
            _program.AddAtMost(riseMw, mostMw);
        }

        if (_rampDownMw < _rangeMw)
        {
            var fallMw = earlierMw - _aboveMinimumMw[step];
            var mostMw =
                (_commitment.OnBefore(step) * _rampDownMw) + (_commitment.Stops[step] * (_stopLimitMw - _rampDownMw));
            _program.AddAtMost(fallMw, mostMw);
        }
    }

    private double InitialAboveMinimumMw()
    {
        if (_window.Before is not { IsOn: true } before)
            return 0;

        // The last solve may have left the unit a trace too high to reach a stop that is already decided.
        var mw = WithinRange(before.Mw - _unit.MinMw());
        var mostMw = MostBeforeDecidedStopMw(step: -1);
        var isTraceTooHigh = mw > mostMw && mw < mostMw + SolverToleranceMw;
        return isTraceTooHigh ? mostMw : mw;
    }

    /// <summary>p(last) ≤ SD + n RD, if the unit is due to stop after n more steps beyond the window.</summary>
    private void AddLimitForLaterStop()
    {
        var last = _window.Count - 1;
        if (IsSurelyOff(last))
            return;
        var mostMw = MostBeforeDecidedStopMw(last);
        if (mostMw < _rangeMw)
            _program.AddAtMost(_aboveMinimumMw[last], mostMw);
    }

    /// <summary>The highest p in a step from which the unit can still ramp down to its next decided stop.</summary>
    private double MostBeforeDecidedStopMw(int step)
    {
        for (var ahead = 0; ; ahead++)
        {
            var mostMw = _stopLimitMw + (ahead * _rampDownMw);
            if (mostMw >= _rangeMw)
                return _rangeMw;
            var status = _window.StatusAt(step + 1 + ahead);
            if (status == UnitStatus.Off)
                return mostMw;
            if (status == UnitStatus.Undecided)
                return _rangeMw;
        }
    }

    /// <summary>
    /// Downward reserve ≤ p(t). For each response time and direction, the reserves that must answer within that time
    /// ≤ u(t) times what the unit can ramp in it.
    /// </summary>
    private void AddReserveLimits(int step)
    {
        var reserves = Reserves[step];
        if (!reserves.DownMw.IsZero)
            _program.AddAtMost(reserves.DownMw, _aboveMinimumMw[step]);

        var limitedByRamp = reserves
            .Products.Where(product => ResponseMw(product) < _rangeMw)
            .DistinctBy(product => (product.IsUp, product.ResponseMinutes));
        foreach (var slowest in limitedByRamp)
        {
            var mw = reserves.Mw(product =>
                product.IsUp == slowest.IsUp && product.ResponseMinutes <= slowest.ResponseMinutes
            );
            var boundsSuffice = mw.Terms.Length <= 1 && IsDecided(step);
            if (!boundsSuffice)
                _program.AddAtMost(mw, On[step] * ResponseMw(slowest));
        }
    }
}
