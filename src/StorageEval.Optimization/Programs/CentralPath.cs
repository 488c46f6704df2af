namespace StorageEval.Optimization.Programs;

/// <summary>
/// The iterate of Mehrotra's predictor-corrector method (1992) for: minimise Σ (cost v + curvature v² / 2), where the
/// bounded unknowns v are the columns x and then the rows' levels s, subject to A x = s.
/// </summary>
internal sealed class CentralPath
{
    // Keeps the equations quasi-definite where a column is free or a row is an equality.
    private const double Regularisation = 1e-8;
    private const double FixedWidth = 1e-11;
    private const double FixedStiffness = 1e30;
    private const double ShareOfLongestStep = 0.995;

    private readonly int _columns;
    private readonly (int Column, int Row, double Value)[] _entries;
    private readonly SparseLdl _equations;
    private readonly Unknown[] _unknowns;
    private readonly Barrier[] _barriers;
    private readonly double[] _levels;
    private readonly double[] _duals;
    private readonly double[] _gradient;
    private readonly double[] _shortfall;
    private readonly double[] _stiffness;
    private readonly double[] _diagonal;
    private readonly double[] _pull;
    private readonly double[] _solved;
    private readonly double[] _move;

    public CentralPath(
        int columns,
        (int Column, int Row, double Value)[] entries,
        SparseLdl equations,
        Unknown[] unknowns
    )
    {
        (_columns, _entries, _equations, _unknowns) = (columns, entries, equations, unknowns);
        (_levels, _duals, _gradient, _shortfall, _stiffness, _diagonal, _pull, _solved, _move) = (
            New(),
            New(),
            New(),
            New(),
            New(),
            New(),
            New(),
            New(),
            New()
        );
        var barriers = new List<Barrier>(2 * unknowns.Length);
        for (var index = 0; index < unknowns.Length; index++)
        {
            var (lower, upper, _, _) = unknowns[index];
            var level = _levels[index] = double.IsFinite(upper - lower)
                ? (lower + upper) / 2
                : Math.Min(Math.Max(0, lower + 1), upper - 1);
            if (!unknowns[index].IsFixed && double.IsFinite(lower))
                barriers.Add(new(index, 1, level - lower));
            if (!unknowns[index].IsFixed && double.IsFinite(upper))
                barriers.Add(new(index, -1, upper - level));
        }

        _barriers = [.. barriers];
        Measure();

        double[] New() => new double[unknowns.Length];
    }

    public ReadOnlySpan<double> Levels => _levels;

    /// <summary>In the rows' places.</summary>
    public ReadOnlySpan<double> Duals => _duals;

    /// <summary>Takes one step, and returns the largest of the primal residual, the dual residual and the relative gap.</summary>
    public double Advance()
    {
        Factor();
        var gap = GapAfter(0);
        foreach (ref var barrier in _barriers.AsSpan())
            barrier.Target = 0;
        var centring = gap > 0 ? Math.Pow(GapAfter(Math.Min(1, FindMove())) / gap, 3) : 0;

        foreach (ref var barrier in _barriers.AsSpan())
            barrier.Target = centring * gap / _barriers.Length - barrier.SlackMove * barrier.PriceMove;
        Step(Math.Min(1, ShareOfLongestStep * FindMove()));
        return Measure();
    }

    private double GapAfter(double length)
    {
        var gap = 0.0;
        foreach (ref var barrier in _barriers.AsSpan())
            gap += (barrier.Slack + length * barrier.SlackMove) * (barrier.Price + length * barrier.PriceMove);
        return gap;
    }

    /// <summary>Finds the gradient of the Lagrangian without its barriers, each row's shortfall s - A x, and the error.</summary>
    private double Measure()
    {
        var (objective, error) = (0.0, 0.0);
        for (var index = 0; index < _levels.Length; index++)
        {
            var (unknown, level) = (_unknowns[index], _levels[index]);
            objective += (unknown.Cost + unknown.Curvature * level / 2) * level;
            (_gradient[index], _shortfall[index]) =
                index < _columns ? (unknown.Cost + unknown.Curvature * level, 0) : (_duals[index], level);
        }

        foreach (var (column, row, value) in _entries)
        {
            _gradient[column] -= value * _duals[row];
            _shortfall[row] -= value * _levels[column];
        }

        _gradient.CopyTo(_pull, 0);
        foreach (ref var barrier in _barriers.AsSpan())
            _pull[barrier.Unknown] -= barrier.Side * barrier.Price;
        for (var index = 0; index < _levels.Length; index++)
            error = Math.Max(
                error,
                Math.Max(Math.Abs(_shortfall[index]), _unknowns[index].IsFixed ? 0 : Math.Abs(_pull[index]))
            );
        return Math.Max(error, GapAfter(0) / (1 + Math.Abs(objective)));
    }

    private void Factor()
    {
        for (var index = 0; index < _levels.Length; index++)
            _stiffness[index] = _unknowns[index].IsFixed ? FixedStiffness : _unknowns[index].Curvature + Regularisation;
        foreach (ref var barrier in _barriers.AsSpan())
            _stiffness[barrier.Unknown] += barrier.Price / barrier.Slack;
        for (var index = 0; index < _levels.Length; index++)
            _diagonal[index] = index < _columns ? _stiffness[index] : -1 / _stiffness[index] - Regularisation;
        _equations.Factor(_diagonal);
    }

    /// <summary>Finds Newton's move towards the barriers' targets, and returns how far along it slacks and prices stay positive.</summary>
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
            barrier.PriceMove = (barrier.Target - barrier.Price * barrier.SlackMove) / barrier.Slack - barrier.Price;
            steepest = double.MaxNative(
                steepest,
                double.MaxNative(-barrier.SlackMove / barrier.Slack, -barrier.PriceMove / barrier.Price)
            );
        }

        return 1 / steepest;
    }

    /// <summary>With the rows' levels eliminated, the equations give the columns' moves and, negated, those of the duals.</summary>
    private void SolveForMove()
    {
        for (var index = 0; index < _levels.Length; index++)
            _move[index] = _solved[index] =
                index < _columns ? _pull[index] : _shortfall[index] + _pull[index] / _stiffness[index];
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
            _move[index] =
                _unknowns[index].IsFixed ? 0
                : index < _columns ? _solved[index]
                : (_pull[index] + _solved[index]) / _stiffness[index];
        }
    }

    private void Step(double length)
    {
        for (var index = 0; index < _levels.Length; index++)
            _levels[index] += length * _move[index];
        for (var index = _columns; index < _levels.Length; index++)
            _duals[index] -= length * _solved[index];
        foreach (ref var barrier in _barriers.AsSpan())
            (barrier.Slack, barrier.Price) = (
                barrier.Slack + length * barrier.SlackMove,
                barrier.Price + length * barrier.PriceMove
            );
    }

    /// <summary>A column, or a row's level.</summary>
    internal readonly record struct Unknown(double Lower, double Upper, double Cost, double Curvature)
    {
        public bool IsFixed => Upper - Lower <= FixedWidth;
    }

    /// <summary>A lower (side 1) or upper (side -1) bound: the distance to it, its dual, and what their product should become.</summary>
    private struct Barrier(int unknown, double side, double slack)
    {
        public readonly int Unknown = unknown;
        public readonly double Side = side;
        public double Slack = slack;
        public double Price = 1 / Math.Max(1, slack);
        public double Target;
        public double SlackMove;
        public double PriceMove;
    }
}
