namespace StorageEval.Markets.Beliefs.Equilibrium;

/// <summary>Solves symmetric systems that may be singular, which library factorisations refuse.</summary>
internal static class SemidefiniteCholesky
{
    /// <summary>A pivot below this share of its diagonal entry is rounding.</summary>
    private const double LeastPivotShare = 1e-13;

    /// <summary>Stands for the pivot of a row of zeros.</summary>
    private const double LeastPivot = 1e-100;

    /// <summary>
    /// The shares by which the diagonal is raised, tried in turn. Raising only the pivots that fail would divide
    /// rounding by rounding, which can grow from row to row until it overflows.
    /// </summary>
    private static readonly double[] RidgeShares = [0, 1e-12, 1e-9, 1e-6, 1];

    /// <summary>
    /// Along a direction without curvature, the answer is a very long step, for the caller to cut short.
    /// </summary>
    /// <param name="lower">The lower triangle of a positive semi-definite matrix.</param>
    /// <param name="right">The right-hand side; overwritten by the answer, which is also returned.</param>
    public static double[] Solve(double[][] lower, double[] right)
    {
        var factor = RidgeShares.Select(share => Factorise(lower, share)).First(found => found is not null)!;
        for (var row = 0; row < right.Length; row++)
            right[row] = (right[row] - Vectors.Dot(factor[row].AsSpan(0, row), right)) / factor[row][row];

        for (var row = right.Length - 1; row >= 0; row--)
        {
            right[row] /= factor[row][row];
            for (var column = 0; column < row; column++)
                right[column] -= factor[row][column] * right[row];
        }

        return right;
    }

    /// <summary>Null if the matrix is singular to within rounding, even with this ridge.</summary>
    private static double[][]? Factorise(double[][] lower, double ridgeShare)
    {
        var factor = new double[lower.Length][];
        for (var row = 0; row < lower.Length; row++)
        {
            var cells = new double[row + 1];
            for (var column = 0; column < row; column++)
            {
                var unexplained = lower[row][column] - Vectors.Dot(cells.AsSpan(0, column), factor[column]);
                cells[column] = unexplained / factor[column][column];
            }

            var diagonal = lower[row][row];
            var pivot = (diagonal * (1 + ridgeShare)) - Vectors.Dot(cells.AsSpan(0, row), cells);
            if (pivot < LeastPivotShare * diagonal)
                return null;
            cells[row] = Math.Sqrt(Math.Max(pivot, LeastPivot));
            factor[row] = cells;
        }

        return factor;
    }
}
