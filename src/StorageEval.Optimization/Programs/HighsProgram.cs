using StorageEval.Core;

namespace StorageEval.Optimization.Programs;

/// <summary>
/// A linear or convex quadratic program, scaled, for the simplex or active-set method of HiGHS.
/// Its answers count only if their residuals prove them.
/// </summary>
internal sealed class HighsProgram : IDisposable
{
    private readonly MathProgram _program;
    private readonly int[] _starts;
    private readonly int[] _indices;
    private readonly double[] _coefficients;
    private nint _highs = HighsApi.NewSolver();

    public HighsProgram(MathProgram program)
    {
        _program = program;
        _starts = new int[program.Rows.Count + 1];
        for (var row = 0; row < program.Rows.Count; row++)
            _starts[row + 1] = _starts[row] + program.Rows[row].Terms.Length;
        _indices = [.. program.Rows.SelectMany(row => row.Terms, (_, term) => term.Variable.Index)];
        _coefficients =
        [
            .. program.Rows.SelectMany(
                row => row.Terms,
                (row, term) => term.Coefficient * program.Columns[term.Variable.Index].Unit / row.Unit
            ),
        ];

        // The active-set method can cycle on a degenerate program.
        var mostIterations = 100 + 3 * (program.Columns.Count + program.Rows.Count);
        _ = HighsApi.SetInteger(_highs, "qp_iteration_limit", mostIterations);
    }

    /// <summary>Whether the last solve found that there is no solution.</summary>
    public bool IsInfeasible { get; private set; }

    /// <summary>The proven optimum, or null where another method must decide.</summary>
    public Solution? TrySolve(Column[] columns)
    {
        using var timer = Telemetry.TimeSolves("highs");
        var moneyUnit = _program.Objective.Unit(columns);
        var isRefused = Pass(columns, moneyUnit) == HighsApi.Error;
        var status = isRefused ? HighsStatus.ModelError : HighsApi.Solve(_highs);
        IsInfeasible = status == HighsStatus.Infeasible;
        if (status != HighsStatus.Optimal)
            return null;

        var values = new double[columns.Length];
        var duals = new double[_program.Rows.Count];
        if (HighsApi.GetSolution(_highs, values, null, null, duals) == HighsApi.Error)
            return null;
        for (var index = 0; index < values.Length; index++)
            values[index] = Math.Clamp(values[index] * columns[index].Unit, columns[index].Lower, columns[index].Upper);
        for (var index = 0; index < duals.Length; index++)
            duals[index] *= -moneyUnit / _program.Rows[index].Unit;
        return Residuals.Prove(_program, columns, values, duals);
    }

    public void Dispose()
    {
        if (_highs != 0)
            HighsApi.Destroy(_highs);
        _highs = 0;
    }

    /// <summary>Gives HiGHS the scaled program, as a cost to minimise with a diagonal Hessian.</summary>
    private int Pass(Column[] columns, double moneyUnit)
    {
        var costs = new double[columns.Length];
        var hessianStarts = new int[columns.Length + 1];
        var squared = new List<int>();
        var curvatures = new List<double>();
        for (var index = 0; index < columns.Length; index++)
        {
            var unit = columns[index].Unit;
            costs[index] = -_program.Objective.Gains[index] * unit / moneyUnit;
            var squareCost = _program.Objective.SquareCosts[index];
            if (squareCost > 0)
            {
                squared.Add(index);
                curvatures.Add(2 * squareCost * unit * unit / moneyUnit);
            }

            hessianStarts[index + 1] = squared.Count;
        }

        var rows = _program.Rows;
        return HighsApi.PassModel(
            _highs,
            columns.Length,
            rows.Count,
            _indices.Length,
            squared.Count,
            HighsApi.RowWise,
            HighsApi.Triangular,
            HighsApi.Minimise,
            offset: 0,
            costs,
            [.. columns.Select(column => column.Lower / column.Unit)],
            [.. columns.Select(column => column.Upper / column.Unit)],
            [.. rows.Select(row => row.Lower / row.Unit)],
            [.. rows.Select(row => row.Upper / row.Unit)],
            _starts,
            _indices,
            _coefficients,
            hessianStarts,
            [.. squared],
            [.. curvatures],
            integrality: null
        );
    }
}
