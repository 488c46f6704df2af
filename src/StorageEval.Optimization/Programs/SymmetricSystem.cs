namespace StorageEval.Optimization.Programs;

/// <summary>
/// Solves A x = b for a sparse symmetric A that may be indefinite. Where a pivot of A is too small, the factors are
/// those of M = A + U Δ Uᵀ, in which U picks the unknowns whose diagonal was raised, and Δ says by how much. Woodbury's
/// identity then gives x = y + Z (Δ⁻¹ − Uᵀ Z)⁻¹ Uᵀ y, with y = M⁻¹ b and Z = M⁻¹ U. If A is singular, solutions are
/// huge or not finite. Not for use by two threads at once.
/// </summary>
internal sealed class SymmetricSystem
{
    private readonly SparseLdl _factors;
    private readonly int[] _raisedUnknowns;

    /// <summary>The columns of Z.</summary>
    private readonly double[][] _responses;

    /// <summary>(Δ⁻¹ − Uᵀ Z)⁻¹.</summary>
    private readonly double[][] _correction;

    public SymmetricSystem(double[] diagonal, IReadOnlyList<(int First, int Second, double Value)> offDiagonal)
    {
        _factors = new SparseLdl(diagonal.Length, offDiagonal);
        var raised = _factors.FactorWithRaisedPivots(diagonal);
        _raisedUnknowns = [.. raised.Select(pivot => pivot.Unknown)];
        _responses = Array.ConvertAll(_raisedUnknowns, unknown => UnitVector(diagonal.Length, unknown));
        foreach (var response in _responses)
            _factors.Solve(response);

        var coupling = new double[raised.Count][];
        foreach (var (row, (unknown, added)) in raised.Index())
        {
            coupling[row] = Array.ConvertAll(_responses, response => -response[unknown]);
            coupling[row][row] += 1 / added;
        }

        _correction = Invert(coupling);
    }

    /// <summary>Replaces a right-hand side by the solution.</summary>
    public void Solve(double[] values)
    {
        _factors.Solve(values);
        var atRaised = Array.ConvertAll(_raisedUnknowns, unknown => values[unknown]);
        foreach (var (response, correction) in _responses.Zip(_correction))
        {
            var weight = correction.Zip(atRaised, (entry, value) => entry * value).Sum();
            AddMultiple(values, response, weight);
        }
    }

    /// <summary>Gauss-Jordan elimination with row exchanges. It overwrites its argument.</summary>
    private static double[][] Invert(double[][] matrix)
    {
        var size = matrix.Length;
        double[][] inverse = [.. Enumerable.Range(0, size).Select(row => UnitVector(size, row))];
        for (var column = 0; column < size; column++)
        {
            var largest = Enumerable.Range(column, size - column).MaxBy(row => Math.Abs(matrix[row][column]));
            (matrix[column], matrix[largest]) = (matrix[largest], matrix[column]);
            (inverse[column], inverse[largest]) = (inverse[largest], inverse[column]);

            var pivot = matrix[column][column];
            matrix[column] = Array.ConvertAll(matrix[column], entry => entry / pivot);
            inverse[column] = Array.ConvertAll(inverse[column], entry => entry / pivot);
            for (var row = 0; row < size; row++)
            {
                if (row == column)
                    continue;
                var multiple = -matrix[row][column];
                AddMultiple(matrix[row], matrix[column], multiple);
                AddMultiple(inverse[row], inverse[column], multiple);
            }
        }

        return inverse;
    }

    private static double[] UnitVector(int size, int index)
    {
        var vector = new double[size];
        vector[index] = 1;
        return vector;
    }

    private static void AddMultiple(double[] sum, double[] vector, double multiple)
    {
        for (var index = 0; index < sum.Length; index++)
            sum[index] += multiple * vector[index];
    }
}
