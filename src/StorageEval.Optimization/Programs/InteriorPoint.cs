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

    // In the scaled program, whose largest gain is one.
    private const double Accuracy = 1e-11;
    private const double OnBound = 1e-9;

    private readonly MathProgram _program;
    private readonly (int Column, int Row, double Value)[] _entries;
    private readonly SparseLdl _equations;

    public InteriorPoint(MathProgram program)
    {
        // Rows are numbered after the columns.
        var columns = program.Columns;
        _program = program;
        _entries =
        [
            .. program.Rows.SelectMany(
                (row, index) =>
                    row.Terms.Select(term =>
                        (
                            term.Variable.Index,
                            columns.Count + index,
                            term.Coefficient * columns[term.Variable.Index].Unit / row.Unit
                        )
                    )
            ),
        ];
        _equations = new(columns.Count + program.Rows.Count, _entries);
    }

    /// <summary>The proven optimum, or null where another method must decide, as it must if there is no solution.</summary>
    public Solution? TrySolve(Column[] columns)
    {
        using var timer = Telemetry.TimeSolves("interior");
        var moneyUnit = Objective.LargestScaledGain * _program.Objective.Unit(columns);
        var path = new CentralPath(columns.Length, _entries, _equations, Scaled(columns, moneyUnit));
        var (levels, duals, leastError) = (
            new double[columns.Length],
            new double[_program.Rows.Count],
            double.PositiveInfinity
        );
        for (
            int iteration = 0, sinceBest = 0;
            iteration < MostIterations && sinceBest < MostWithoutProgress && leastError > Accuracy;
            iteration++, sinceBest++
        )
        {
            if (path.Advance() is var error && !(error < leastError))
                continue;
            (leastError, sinceBest) = (error, 0);
            path.Levels[..levels.Length].CopyTo(levels);
            path.Duals[levels.Length..].CopyTo(duals);
        }

        for (var index = 0; index < levels.Length; index++)
        {
            var (lower, upper, unit, _) = columns[index];
            var value = levels[index] * unit;
            levels[index] =
                value < lower + OnBound * unit ? lower
                : value > upper - OnBound * unit ? upper
                : value;
        }

        for (var index = 0; index < duals.Length; index++)
            duals[index] *= -moneyUnit / _program.Rows[index].Unit;
        return Residuals.Prove(_program, columns, levels, duals);
    }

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
