namespace StorageEval.Optimization.Programs;

/// <summary>
/// The Lagrangian bound on a program's relaxation: for any duals y, the optimum is at most
/// y · b + Σ max over each variable's range of ((gain - y · A) x - square cost x²).
/// By weak duality it holds however inexact the duals are.
/// </summary>
internal sealed class DualBound
{
    // How far, in its own units, a variable with no bound on one side is taken to be able to move.
    private const double UnboundedReach = 100;

    private readonly Objective _objective;
    private readonly double[] _gains;
    private readonly double _constant;

    public DualBound(MathProgram program, double[] duals)
    {
        _objective = program.Objective;
        _gains = program.Objective.Gains.ToArray();
        _constant = program.Objective.Constant;
        for (var index = 0; index < program.Rows.Count; index++)
        {
            var row = program.Rows[index];
            var side = duals[index] > 0 ? row.Upper : row.Lower;
            if (!double.IsFinite(side))
                continue;
            _constant += duals[index] * side;
            foreach (var (variable, coefficient) in row.Terms)
                _gains[variable.Index] -= coefficient * duals[index];
        }
    }

    /// <summary>What one more unit of a variable gains at these values, once the constraints are priced.</summary>
    public double Gain(Variable variable, double[] values) =>
        _gains[variable.Index] - 2 * _objective.SquareCosts[variable.Index] * values[variable.Index];

    /// <summary>
    /// The optimum is at most this plus each left-out variable's value times its <see cref="Gain"/>.
    /// <paramref name="values"/> place the tangents to their squares, and the reach of variables without bounds.
    /// </summary>
    public double Without(ReadOnlySpan<Variable> leftOut, IReadOnlyList<Column> columns, double[] values)
    {
        var bound = _constant;
        for (var index = 0; index < _gains.Length; index++)
        {
            var gain = _gains[index];
            var squareCost = _objective.SquareCosts[index];
            var column = columns[index];
            if (leftOut.Contains(new Variable(index)))
            {
                bound += squareCost * values[index] * values[index];
                continue;
            }

            var best = BestValue(column, gain, squareCost);
            if (!double.IsFinite(best))
                best = values[index] + Math.Sign(best) * UnboundedReach * column.Unit;
            bound += (gain - squareCost * best) * best;
        }

        return bound;
    }

    /// <summary>The x within a column's bounds that maximises gain x - square cost x².</summary>
    private static double BestValue(Column column, double gain, double squareCost)
    {
        if (squareCost > 0)
            return Math.Clamp(gain / (2 * squareCost), column.Lower, column.Upper);
        return gain > 0 ? column.Upper : column.Lower;
    }
}
