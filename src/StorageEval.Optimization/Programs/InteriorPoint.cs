using StorageEval.Core;

namespace StorageEval.Optimization.Programs;

/// <summary>
/// Solves a convex quadratic program by an interior-point method. A dispatch model is a chain of steps, so its
/// equations factor in a time that grows only with its length. An answer counts only if its residuals prove it.
/// </summary>
internal sealed class InteriorPoint
{
    private const int MostIterations = 100;

    // The first steps from a poor start can make the error worse before it falls.
    private const int MostWithoutProgress = 25;

    // The error at which to stop, in the scaled program, whose largest gain is one.
    private const double Accuracy = 1e-11;

    // An interior point never reaches a bound, so a value this near one, in its own units, is moved onto it.
    private const double BoundTolerance = 1e-9;

    private readonly MathProgram _program;
    private readonly (int Column, int Row, double Value)[] _entries;
    private readonly SparseLdl _equations;

    public InteriorPoint(MathProgram program)
    {
        var columns = program.Columns;
        var entries = new List<(int Column, int Row, double Value)>();
        foreach (var (index, row) in program.Rows.Index())
        {
            // Rows are numbered after the columns.
            foreach (var (variable, coefficient) in row.Terms)
                entries.Add(
                    (variable.Index, columns.Count + index, coefficient * columns[variable.Index].Unit / row.Unit)
                );
        }

        _program = program;
        _entries = [.. entries];
        _equations = new(columns.Count + program.Rows.Count, _entries);
    }

    /// <summary>
    /// The proven optimum, or null where another method must decide, as it must if there is no solution.
    /// </summary>
    public Solution? TrySolve(Column[] columns)
    {
        using var timer = Telemetry.TimeSolves("interior");
        var moneyUnit = Objective.LargestScaledGain * _program.Objective.Unit(columns);
        var path = new CentralPath(columns.Length, _entries, _equations, Scaled(columns, moneyUnit));
        var values = new double[columns.Length];
        var duals = new double[_program.Rows.Count];
        CopyBestIterate(path, values, duals);

        for (var index = 0; index < values.Length; index++)
            values[index] = SnappedToBounds(values[index] * columns[index].Unit, columns[index]);
        for (var index = 0; index < duals.Length; index++)
            duals[index] *= -moneyUnit / _program.Rows[index].Unit;
        return Residuals.Prove(_program, columns, values, duals);
    }

    /// <summary>Follows the path until it is accurate or stalls, and keeps the iterate with the least error.</summary>
    private static void CopyBestIterate(CentralPath path, double[] levels, double[] duals)
    {
        var leastError = double.PositiveInfinity;
        var sinceBest = 0;
        for (var iteration = 0; iteration < MostIterations; iteration++)
        {
            var error = path.Advance();
            if (error < leastError)
            {
                leastError = error;
                sinceBest = 0;
                path.Levels[..levels.Length].CopyTo(levels);
                path.Duals[levels.Length..].CopyTo(duals);
            }

            sinceBest++;
            if (leastError <= Accuracy || sinceBest >= MostWithoutProgress)
                return;
        }
    }

    private static double SnappedToBounds(double value, Column column)
    {
        var tolerance = BoundTolerance * column.Unit;
        if (value < column.Lower + tolerance)
            return column.Lower;
        return value > column.Upper - tolerance ? column.Upper : value;
    }

    /// <summary>The columns and then the rows, in their own units, with the objective as a cost to minimise.</summary>
    private CentralPath.Unknown[] Scaled(Column[] columns, double moneyUnit)
    {
        var objective = _program.Objective;
        return
        [
            .. columns.Select(
                (column, index) =>
                    new CentralPath.Unknown(
                        column.Lower / column.Unit,
                        column.Upper / column.Unit,
                        -objective.Gains[index] * column.Unit / moneyUnit,
                        2 * objective.SquareCosts[index] * column.Unit * column.Unit / moneyUnit
                    )
            ),
            .. _program.Rows.Select(row => new CentralPath.Unknown(row.Lower / row.Unit, row.Upper / row.Unit, 0, 0)),
        ];
    }
}
