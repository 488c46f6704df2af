namespace StorageEval.Markets.Beliefs.Equilibrium;

/// <summary>Solves symmetric systems that may be singular, which library factorisations refuse.</summary>
internal static class SemidefiniteCholesky
{
    /// <summary>A pivot below this share of its diagonal entry is rounding, and is raised to it.</summary>
    private const double LeastPivotShare = 1e-12;

    /// <summary>Stands for the pivot of a row of zeros.</summary>
    private const double LeastPivot = 1e-100;

    /// <summary>Along a direction without curvature, the answer is a very long step, for the caller to cut short.</summary>
    /// <param name="lower">The lower triangle of a positive semi-definite matrix; overwritten.</param>
    /// <param name="right">The right-hand side; overwritten by the answer, which is also returned.</param>
    public static double[] Solve(double[][] lower, double[] right)
    {
        // Each row is factorised and then substituted forward.
        for (var row = 0; row < right.Length; row++)
        {
            var cells = lower[row];
            for (var column = 0; column < row; column++)
                cells[column] =
                    (cells[column] - Vectors.Dot(cells.AsSpan(0, column), lower[column])) / lower[column][column];
            var pivot = cells[row] - Vectors.Dot(cells.AsSpan(0, row), cells);
            var floor = Math.Max(LeastPivotShare * cells[row], LeastPivot);
            cells[row] = Math.Sqrt(Math.Max(pivot, floor));
            right[row] = (right[row] - Vectors.Dot(cells.AsSpan(0, row), right)) / cells[row];
        }

        for (var row = right.Length - 1; row >= 0; row--)
        {
            right[row] /= lower[row][row];
            for (var column = 0; column < row; column++)
                right[column] -= lower[row][column] * right[row];
        }

        return right;
    }
}
