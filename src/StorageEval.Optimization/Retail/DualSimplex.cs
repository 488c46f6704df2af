namespace StorageEval.Optimization.Retail;

/// <summary>
/// Minimises positive costs times a handful of non-negative variables, under cuts that are added one by one. It is a
/// dense dual simplex, because a call to OR-Tools would cost many times the kernel solve that yields each cut.
/// </summary>
internal sealed class DualSimplex(double[] costs)
{
    // Cuts are scaled to a largest weight of one, so a row that is negative by less than this is so only by rounding.
    private const double FeasibilityTolerance = 1e-13;

    // A smaller pivot would magnify rounding.
    private const double LeastPivot = 1e-11;
    private const int MostPivots = 200;

    // Each row holds multiples of the non-basic variables and then a constant, and must not be negative. The first rows
    // are the variables.
    private readonly List<double[]> _rows = [.. costs.Select((_, variable) => UnitRow(variable, costs.Length + 1))];
    private readonly double[] _objective = [.. costs, 0];

    public double this[int variable] => Math.Max(0, _rows[variable][^1]);

    /// <summary>
    /// Requires the weighted sum of the variables to be at least a number, and solves again. False if that fails.
    /// </summary>
    public bool TryCut(double[] weights, double least)
    {
        var scale = weights.Max(Math.Abs);
        if (scale == 0)
            return false;
        var cut = new double[costs.Length + 1];
        cut[^1] = -least / scale;
        for (var variable = 0; variable < weights.Length; variable++)
            AddMultiple(cut, _rows[variable], weights[variable] / scale);
        _rows.Add(cut);

        for (var pivots = 0; pivots < MostPivots; pivots++)
        {
            var broken = _rows.MinBy(row => row[^1])!;
            if (broken[^1] >= -FeasibilityTolerance)
                return true;
            if (Entering(broken) is not { } column)
                return false;
            Pivot(broken, column);
        }

        return false;
    }

    private static double[] UnitRow(int column, int length)
    {
        var row = new double[length];
        row[column] = 1;
        return row;
    }

    private static void AddMultiple(double[] row, double[] other, double factor)
    {
        for (var column = 0; column < row.Length; column++)
            row[column] += factor * other[column];
    }

    /// <summary>The dual ratio test: the column that mends a broken row at least cost; null if none can.</summary>
    private int? Entering(double[] broken)
    {
        int? best = null;
        var bestRatio = 0.0;
        for (var column = 0; column < costs.Length; column++)
        {
            var canMend = broken[column] > LeastPivot;
            if (!canMend)
                continue;
            var ratio = _objective[column] / broken[column];
            if (best is null || ratio < bestRatio)
            {
                best = column;
                bestRatio = ratio;
            }
        }

        return best;
    }

    /// <summary>
    /// The broken row becomes the column's non-basic variable, and the old one is replaced everywhere.
    /// </summary>
    private void Pivot(double[] broken, int column)
    {
        var replacement = Array.ConvertAll(broken, weight => -weight / broken[column]);
        replacement[column] = 1 / broken[column];
        foreach (var row in _rows.Append(_objective))
        {
            var weight = row[column];
            row[column] = 0;
            AddMultiple(row, replacement, weight);
        }
    }
}
