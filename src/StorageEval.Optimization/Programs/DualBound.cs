namespace StorageEval.Optimization.Programs;

/// <summary>What any set of duals proves about a program's relaxation, by weak duality. It holds however inexact the duals are.</summary>
internal sealed class DualBound
{
    // How far, in its own units, a variable with no bound on one side is taken to be able to move.
    private const double UnboundedReach = 100;

    private readonly Objective _objective;
    private readonly double[] _gains;
    private readonly double _constant;

    public DualBound(MathProgram program, double[] duals)
    {
        (_objective, _gains, _constant) = (
            program.Objective,
            program.Objective.Gains.ToArray(),
            program.Objective.Constant
        );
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
            var (gain, squareCost, column) = (_gains[index], _objective.SquareCosts[index], columns[index]);
            if (leftOut.Contains(new Variable(index)))
            {
                bound += squareCost * values[index] * values[index];
                continue;
            }

            var best =
                squareCost > 0 ? Math.Clamp(gain / (2 * squareCost), column.Lower, column.Upper)
                : gain > 0 ? column.Upper
                : column.Lower;
            if (!double.IsFinite(best))
                best = values[index] + Math.Sign(best) * UnboundedReach * column.Unit;
            bound += (gain - squareCost * best) * best;
        }

        return bound;
    }
}
