namespace StorageEval.Markets.Equilibrium;

/// <summary>Solves symmetric systems that may be singular, which library factorisations refuse.</summary>
internal static class Cholesky
{
    /// <summary>Along a direction without curvature, the answer is a very long step, for the caller to cut short.</summary>
    /// <param name="lower">The lower triangle of a positive semi-definite matrix; overwritten.</param>
    /// <param name="right">The right-hand side; overwritten by the answer, which is also returned.</param>
    public static double[] Solve(double[][] lower, double[] right)
    {
        for (var row = 0; row < right.Length; row++)
        {
            var cells = lower[row];
            for (var column = 0; column < row; column++)
                cells[column] =
                    (cells[column] - Vectors.Dot(cells.AsSpan(0, column), lower[column])) / lower[column][column];
            var leastPivot = Math.Max(1e-12 * cells[row], 1e-100);
            cells[row] = Math.Sqrt(Math.Max(cells[row] - Vectors.Dot(cells.AsSpan(0, row), cells), leastPivot));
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
