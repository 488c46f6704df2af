using Google.OrTools.LinearSolver;
using StorageEval.Core;
using SolverRow = Google.OrTools.LinearSolver.Constraint;
using SolverVariable = Google.OrTools.LinearSolver.Variable;

namespace StorageEval.Optimization.Programs;

/// <summary>A program, scaled, in an OR-Tools solver. These take no quadratic objective, so each square is held above its tangents.</summary>
internal sealed class OrToolsProgram : IDisposable
{
    // A tangent this near an earlier one, in units of the variable, is lost in the solver's tolerance.
    private const double TangentSpacing = 2e-5;

    private readonly MathProgram _program;
    private readonly Solver _solver;
    private readonly Google.OrTools.LinearSolver.Objective _objective;
    private readonly bool _isMixedInteger;
    private readonly SolverVariable[] _variables;
    private readonly SolverRow[] _rows;
    private readonly (double Lower, double Upper, double Gain)[] _loadedColumns;
    private readonly (double Lower, double Upper)[] _loadedRows;
    private readonly List<(int Column, SolverVariable Square, List<double> Points)> _squares = [];
    private readonly List<(EitherOr Rule, SolverVariable TakesFirst)> _switches = [];
    private double _moneyUnit = 1;
    private (bool IsDual, bool Presolves) _simplex;
    private (bool IsDual, bool Presolves)? _parameters;

    private OrToolsProgram(MathProgram program, string solverName, bool isMixedInteger)
    {
        (_program, _isMixedInteger) = (program, isMixedInteger);
        _solver = Solver.CreateSolver(solverName)
            ?? throw new RunFailedException($"OR-Tools has no {solverName} solver on this platform.");
        _objective = _solver.Objective();
        _objective.SetMaximization();
        _variables =
        [
            .. program.Columns.Select(column => _solver.MakeVar(0, 0, isMixedInteger && column.IsInteger, "")),
        ];
        _rows = [.. program.Rows.Select(NewRow)];
        (_loadedColumns, _loadedRows) = (
            new (double, double, double)[_variables.Length],
            new (double, double)[_rows.Length]
        );
    }

    public static OrToolsProgram Continuous(MathProgram program)
    {
        var loaded = new OrToolsProgram(program, "GLOP", isMixedInteger: false);

        // Presolve would throw away the basis that the next solve starts from, so only large programs get it.
        var isDual = program.UsesDualSimplex || program.Objective.IsQuadratic;
        loaded._simplex = (
            isDual,
            !program.Objective.IsQuadratic && !program.StartsWarm && program.Columns.Count > (isDual ? 2000 : 20_000)
        );
        return loaded;
    }

    public static OrToolsProgram MixedInteger(MathProgram program)
    {
        var loaded = new OrToolsProgram(program, "SCIP", isMixedInteger: true);

        // SCIP would otherwise take Ctrl+C from the whole process.
        loaded._solver.SetSolverSpecificParametersAsString("misc/catchctrlc = FALSE");
        loaded.Load(program.Columns);
        return loaded;
    }

    /// <summary>Passes on the bounds and gains that have changed. A quadratic program is loaded only once.</summary>
    public void Load(IReadOnlyList<Column> columns)
    {
        _moneyUnit = _program.Objective.Unit(columns);
        for (var index = 0; index < _variables.Length; index++)
            Load(index, columns[index]);
        for (var index = 0; index < _rows.Length; index++)
        {
            var row = _program.Rows[index];
            if (_loadedRows[index] != (row.Lower, row.Upper))
                _rows[index].SetBounds(row.Lower / row.Unit, row.Upper / row.Unit);
            _loadedRows[index] = (row.Lower, row.Upper);
        }
    }

    /// <summary>Adds a tangent to each square at these values. False if all were there already.</summary>
    public bool AddTangents(double[] values)
    {
        var hasAdded = false;
        foreach (var (column, square, points) in _squares)
        {
            var point = values[column] / _program.Columns[column].Unit;
            if (points.Exists(known => Math.Abs(known - point) < TangentSpacing))
                continue;
            points.Add(point);
            var tangent = _solver.MakeConstraint(-point * point, double.PositiveInfinity);
            tangent.SetCoefficient(square, 1);
            tangent.SetCoefficient(_variables[column], -2 * point);
            hasAdded = true;
        }

        return hasAdded;
    }

    /// <summary>Enforces a rule with a binary variable.</summary>
    public void AddSwitch(EitherOr rule)
    {
        var takesFirst = _solver.MakeBoolVar("");
        Enforce(rule.First, takesFirst, when: 1);
        Enforce(rule.Second, takesFirst, when: 0);
        _switches.Add((rule, takesFirst));
    }

    /// <summary>The side of each switched rule that the last solution took.</summary>
    public IEnumerable<Restriction> ChosenSides() =>
        _switches.Select(pair => pair.TakesFirst.SolutionValue() > 0.5 ? pair.Rule.First : pair.Rule.Second);

    public Solution? Solve(bool startsWarm)
    {
        if (!startsWarm)
            _solver.Reset();
        using var timer = Telemetry.TimeSolves(_isMixedInteger ? "scip" : "glop");
        if (
            !(
                _isMixedInteger
                    ? SolverRun.Optimise(_solver, _program.RelativeGap, _program.Options, _program.Subject)
                    : RunSimplex(attempt: 0)
            )
        )
            return null;

        var (values, reducedGains, duals) = (
            new double[_variables.Length],
            new double[_variables.Length],
            new double[_rows.Length]
        );
        for (var index = 0; index < values.Length; index++)
        {
            var (unit, loaded) = (_program.Columns[index].Unit, _loadedColumns[index]);
            values[index] = Math.Clamp(_variables[index].SolutionValue() * unit, loaded.Lower, loaded.Upper);
            reducedGains[index] = _isMixedInteger ? 0 : _variables[index].ReducedCost() * _moneyUnit / unit;
        }

        for (var index = 0; index < duals.Length && !_isMixedInteger; index++)
            duals[index] = _rows[index].DualValue() * _moneyUnit / _program.Rows[index].Unit;
        var reached = _program.Objective.At(values);
        var bound =
            (_isMixedInteger ? _objective.BestBound() : _objective.Value()) * _moneyUnit + _program.Objective.Constant;
        return new(values, duals, reducedGains, reached, Math.Max(reached, bound));
    }

    public void Dispose() => _solver.Dispose();

    /// <summary>On the very edge of feasibility GLOP can fail its own checks, and another of its four variants then usually passes them.</summary>
    private bool RunSimplex(int attempt)
    {
        var (isDual, presolves) = (_simplex.IsDual ^ (attempt % 2 == 1), _simplex.Presolves ^ (attempt >= 2));
        if (attempt > 0)
            _solver.Reset();
        if (_parameters != (isDual, presolves))
            _solver.SetSolverSpecificParametersAsString(
                $"use_preprocessing: {(presolves ? "true" : "false")} use_dual_simplex: {(isDual ? "true" : "false")}"
            );
        _parameters = (isDual, presolves);
        return SolverRun.Optimise(
            _solver,
            null,
            _program.Options,
            _program.Subject,
            attempt < 3 ? () => RunSimplex(attempt + 1) : null
        );
    }

    private void Load(int index, Column column)
    {
        var gain = _program.Objective.Gains[index] * column.Unit / _moneyUnit;
        ref var loaded = ref _loadedColumns[index];
        if ((loaded.Lower, loaded.Upper) != (column.Lower, column.Upper))
            _variables[index].SetBounds(column.Lower / column.Unit, column.Upper / column.Unit);
        if (loaded.Gain != gain)
            _objective.SetCoefficient(_variables[index], gain);
        loaded = (column.Lower, column.Upper, gain);

        if (_program.Objective.SquareCosts[index] is > 0 and var cost)
        {
            var square = _solver.MakeNumVar(0, double.PositiveInfinity, "");
            _objective.SetCoefficient(square, -cost * column.Unit * column.Unit / _moneyUnit);
            _squares.Add((index, square, [0]));
        }
    }

    private SolverRow NewRow(Row row)
    {
        var added = _solver.MakeConstraint(0, 0);
        foreach (var (variable, coefficient) in row.Terms)
            added.SetCoefficient(
                _variables[variable.Index],
                coefficient * _program.Columns[variable.Index].Unit / row.Unit
            );
        return added;
    }

    /// <summary>Each bound moves from the variable's own to the restriction's as the switch takes the value given.</summary>
    private void Enforce(Restriction restriction, SolverVariable binary, int when)
    {
        var column = _program.Columns[restriction.Variable.Index];
        if (restriction.Upper < column.Upper)
            AddBound(1, column.Upper, restriction.Upper);
        if (restriction.Lower > column.Lower)
            AddBound(-1, column.Lower, restriction.Lower);

        void AddBound(int sign, double loose, double tight)
        {
            var (atZero, atOne) = when == 1 ? (loose, tight) : (tight, loose);
            var row = _solver.MakeConstraint(double.NegativeInfinity, sign * atZero / column.Unit);
            row.SetCoefficient(_variables[restriction.Variable.Index], sign);
            row.SetCoefficient(binary, sign * (atZero - atOne) / column.Unit);
        }
    }
}
