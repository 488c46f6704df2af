namespace StorageEval.Optimization.Programs;

/// <summary>
/// The iterate of Mehrotra's predictor-corrector method (1992) for: minimise Σ (cost v + curvature v² / 2), where the
/// bounded unknowns v are the columns x and then the rows' levels s, subject to A x = s.
/// </summary>
internal sealed class CentralPath
{
    // Keeps the equations quasi-definite where a column is free or a row is an equality.
    private const double Regularisation = 1e-8;

    // An unknown whose scaled bounds are this close is fixed, by a stiffness so large that no step moves it.
    private const double FixedWidth = 1e-11;
    private const double FixedStiffness = 1e30;

    // A step stops just short of the nearest bound, so that the iterate stays interior.
    private const double ShareOfLongestStep = 0.995;

    private readonly int _columns;
    private readonly (int Column, int Row, double Value)[] _entries;
    private readonly SparseLdl _equations;
    private readonly Unknown[] _unknowns;
    private readonly Barrier[] _barriers;

    // Each of these arrays has a place for every unknown: first the columns, then the rows.
    private readonly double[] _levels;
    private readonly double[] _duals;

    /// <summary>The gradient of the Lagrangian, without the bounds' duals.</summary>
    private readonly double[] _gradient;

    /// <summary>The primal residual s - A x, in the rows' places.</summary>
    private readonly double[] _shortfall;

    /// <summary>The Hessian's diagonal: curvature + Σ dual / slack over the unknown's bounds.</summary>
    private readonly double[] _stiffness;

    /// <summary>The diagonal of the reduced Newton equations.</summary>
    private readonly double[] _diagonal;

    /// <summary>The dual residual, and then the right-hand side of the Newton equations.</summary>
    private readonly double[] _pull;

    /// <summary>The solution of the reduced Newton equations.</summary>
    private readonly double[] _solved;

    /// <summary>The Newton direction of the levels.</summary>
    private readonly double[] _move;

    public CentralPath(
        int columns,
        (int Column, int Row, double Value)[] entries,
        SparseLdl equations,
        Unknown[] unknowns
    )
    {
        _columns = columns;
        _entries = entries;
        _equations = equations;
        _unknowns = unknowns;
        _levels = Array.ConvertAll(unknowns, unknown => unknown.StartingLevel);
        _duals = new double[unknowns.Length];
        _gradient = new double[unknowns.Length];
        _shortfall = new double[unknowns.Length];
        _stiffness = new double[unknowns.Length];
        _diagonal = new double[unknowns.Length];
        _pull = new double[unknowns.Length];
        _solved = new double[unknowns.Length];
        _move = new double[unknowns.Length];

        var barriers = new List<Barrier>(2 * unknowns.Length);
        for (var index = 0; index < unknowns.Length; index++)
        {
            var unknown = unknowns[index];
            if (unknown.IsFixed)
                continue;
            if (double.IsFinite(unknown.Lower))
                barriers.Add(new Barrier(index, side: 1, slack: _levels[index] - unknown.Lower));
            if (double.IsFinite(unknown.Upper))
                barriers.Add(new Barrier(index, side: -1, slack: unknown.Upper - _levels[index]));
        }

        _barriers = [.. barriers];
        Measure();
    }

    public ReadOnlySpan<double> Levels => _levels;

    /// <summary>In the rows' places.</summary>
    public ReadOnlySpan<double> Duals => _duals;

    /// <summary>
    /// Takes one step, and returns the largest of the primal residual, the dual residual and the relative gap.
    /// </summary>
    public double Advance()
    {
        Factor();
        var gap = GapAfter(0);

        // Predictor: aim at a gap of zero. The centring parameter is σ = (gap after that step / gap)³.
        foreach (ref var barrier in _barriers.AsSpan())
            barrier.Target = 0;
        var centring = 0.0;
        if (gap > 0)
        {
            var predictorLength = Math.Min(1, FindMove());
            centring = Math.Pow(GapAfter(predictorLength) / gap, 3);
        }

        // Corrector: aim at σ times the mean gap, less the predictor's second-order term.
        foreach (ref var barrier in _barriers.AsSpan())
            barrier.Target = centring * gap / _barriers.Length - barrier.SlackMove * barrier.DualMove;
        var longestStep = FindMove();
        Step(Math.Min(1, ShareOfLongestStep * longestStep));
        return Measure();
    }

    /// <summary>The complementarity gap, Σ slack × dual, after a step of this length.</summary>
    private double GapAfter(double length)
    {
        var gap = 0.0;
        foreach (ref var barrier in _barriers.AsSpan())
            gap += (barrier.Slack + length * barrier.SlackMove) * (barrier.Dual + length * barrier.DualMove);
        return gap;
    }

    /// <summary>
    /// Finds the gradient of the Lagrangian without its barriers, each row's shortfall s - A x, and the error.
    /// </summary>
    private double Measure()
    {
        var objective = 0.0;
        for (var index = 0; index < _levels.Length; index++)
        {
            var unknown = _unknowns[index];
            var level = _levels[index];
            objective += (unknown.Cost + unknown.Curvature * level / 2) * level;
            var isColumn = index < _columns;
            _gradient[index] = isColumn ? unknown.Cost + unknown.Curvature * level : _duals[index];
            _shortfall[index] = isColumn ? 0 : level;
        }

        foreach (var (column, row, value) in _entries)
        {
            _gradient[column] -= value * _duals[row];
            _shortfall[row] -= value * _levels[column];
        }

        _gradient.CopyTo(_pull, 0);
        foreach (ref var barrier in _barriers.AsSpan())
            _pull[barrier.Unknown] -= barrier.Side * barrier.Dual;

        var error = 0.0;
        for (var index = 0; index < _levels.Length; index++)
        {
            var primalResidual = Math.Abs(_shortfall[index]);
            var dualResidual = _unknowns[index].IsFixed ? 0 : Math.Abs(_pull[index]);
            error = Math.Max(error, Math.Max(primalResidual, dualResidual));
        }

        var relativeGap = GapAfter(0) / (1 + Math.Abs(objective));
        return Math.Max(error, relativeGap);
    }

    private void Factor()
    {
        for (var index = 0; index < _levels.Length; index++)
            _stiffness[index] = _unknowns[index].IsFixed ? FixedStiffness : _unknowns[index].Curvature + Regularisation;
        foreach (ref var barrier in _barriers.AsSpan())
            _stiffness[barrier.Unknown] += barrier.Dual / barrier.Slack;
        for (var index = 0; index < _levels.Length; index++)
            _diagonal[index] = index < _columns ? _stiffness[index] : -1 / _stiffness[index] - Regularisation;
        _equations.Factor(_diagonal);
    }

    /// <summary>
    /// Finds Newton's move towards the barriers' targets, and returns how far along it slacks and duals stay positive.
    /// </summary>
    private double FindMove()
    {
        for (var index = 0; index < _levels.Length; index++)
            _pull[index] = -_gradient[index];
        foreach (ref var barrier in _barriers.AsSpan())
            _pull[barrier.Unknown] += barrier.Side * barrier.Target / barrier.Slack;
        SolveForMove();

        var steepest = 0.0;
        foreach (ref var barrier in _barriers.AsSpan())
        {
            barrier.SlackMove = barrier.Side * _move[barrier.Unknown];
            barrier.DualMove = (barrier.Target - barrier.Dual * barrier.SlackMove) / barrier.Slack - barrier.Dual;
            var slackFall = -barrier.SlackMove / barrier.Slack;
            var dualFall = -barrier.DualMove / barrier.Dual;
            steepest = double.MaxNative(steepest, double.MaxNative(slackFall, dualFall));
        }

        return 1 / steepest;
    }

    /// <summary>
    /// With the rows' levels eliminated, the equations give the columns' moves and, negated, those of the duals.
    /// </summary>
    private void SolveForMove()
    {
        for (var index = 0; index < _levels.Length; index++)
        {
            var rightSide = index < _columns ? _pull[index] : _shortfall[index] + _pull[index] / _stiffness[index];
            _solved[index] = rightSide;
            _move[index] = rightSide;
        }

        _equations.Solve(_solved);

        // One round of refinement makes up for the factors' rounding.
        for (var index = 0; index < _levels.Length; index++)
            _move[index] -= _diagonal[index] * _solved[index];
        foreach (var (column, row, value) in _entries)
        {
            _move[column] -= value * _solved[row];
            _move[row] -= value * _solved[column];
        }

        _equations.Solve(_move);
        for (var index = 0; index < _levels.Length; index++)
        {
            _solved[index] += _move[index];
            if (_unknowns[index].IsFixed)
                _move[index] = 0;
            else if (index < _columns)
                _move[index] = _solved[index];
            else
                _move[index] = (_pull[index] + _solved[index]) / _stiffness[index];
        }
    }

    private void Step(double length)
    {
        for (var index = 0; index < _levels.Length; index++)
            _levels[index] += length * _move[index];
        for (var index = _columns; index < _levels.Length; index++)
            _duals[index] -= length * _solved[index];
        foreach (ref var barrier in _barriers.AsSpan())
        {
            barrier.Slack += length * barrier.SlackMove;
            barrier.Dual += length * barrier.DualMove;
        }
    }

    /// <summary>A column, or a row's level.</summary>
    internal readonly record struct Unknown(double Lower, double Upper, double Cost, double Curvature)
    {
        public bool IsFixed => Upper - Lower <= FixedWidth;

        /// <summary>
        /// Midway between two bounds, or else the level nearest zero that is one unit inside its bound.
        /// </summary>
        public double StartingLevel =>
            double.IsFinite(Upper - Lower) ? (Lower + Upper) / 2 : Math.Min(Math.Max(0, Lower + 1), Upper - 1);
    }

    /// <summary>
    /// A lower (side 1) or upper (side -1) bound: the distance to it, its dual, and what their product should become.
    /// </summary>
    private struct Barrier(int unknown, double side, double slack)
    {
        public readonly int Unknown = unknown;
        public readonly double Side = side;
        public double Slack = slack;
        public double Dual = 1 / Math.Max(1, slack);
        public double Target;
        public double SlackMove;
        public double DualMove;
    }
}
