using Google.OrTools.LinearSolver;
using StorageEval.Core;
using SolverRow = Google.OrTools.LinearSolver.Constraint;
using SolverVariable = Google.OrTools.LinearSolver.Variable;

namespace StorageEval.Optimization.Programs;

/// <summary>
/// A program, scaled, in an OR-Tools solver.
/// These take no quadratic objective, so each square is held above its tangents.
/// </summary>
internal sealed class OrToolsProgram : IDisposable
{
    // A tangent this near an earlier one, in units of the variable, is lost in the solver's tolerance.
    private const double TangentSpacing = 2e-5;

    // Presolve throws away the basis that the next solve starts from, so only programs with more columns get it.
    private const int PresolveColumnsForDual = 2000;
    private const int PresolveColumnsForPrimal = 20_000;

    // SCIP would otherwise take Ctrl+C from the whole process.
    private const string ScipSettings = "misc/catchctrlc = FALSE";

    // On a store's either-or rules, rounds of cuts, restarts and strong branching cost far more than the branches
    // saved.
    private const string QuickScipSettings = """
        separating/maxroundsroot = 3
        separating/maxrounds = 0
        presolving/maxrestarts = 0
        branching/pscost/priority = 100000
        """;

    private const string PlainPricingSettings =
        "optimization_rule: DANTZIG feasibility_rule: DANTZIG use_scaling: false";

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
    private bool _isBranchLimited;
    private SimplexVariant _preferredSimplex;
    private SimplexVariant? _loadedSimplex;

    private OrToolsProgram(MathProgram program, string solverName, bool isMixedInteger)
    {
        _program = program;
        _isMixedInteger = isMixedInteger;
        _solver = NativeSolvers.Load(() => Solver.CreateSolver(solverName))
            ?? throw new RunFailedException($"OR-Tools has no {solverName} solver on this platform.");
        _objective = _solver.Objective();
        _objective.SetMaximization();
        _variables =
        [
            .. program.Columns.Select(column => _solver.MakeVar(0, 0, isMixedInteger && column.IsInteger, "")),
        ];
        _rows = [.. program.Rows.Select(NewRow)];
        _loadedColumns = new (double, double, double)[_variables.Length];
        _loadedRows = new (double, double)[_rows.Length];
    }

    public static OrToolsProgram Continuous(MathProgram program)
    {
        var isDual = program.UsesDualSimplex || program.Objective.IsQuadratic;
        var isLarge = program.Columns.Count > (isDual ? PresolveColumnsForDual : PresolveColumnsForPrimal);
        var needsItsBasis = program.Objective.IsQuadratic || program.StartsWarm;
        return new OrToolsProgram(program, "GLOP", isMixedInteger: false)
        {
            _preferredSimplex = new SimplexVariant(isDual, Presolves: isLarge && !needsItsBasis),
        };
    }

    public static OrToolsProgram MixedInteger(MathProgram program)
    {
        var loaded = new OrToolsProgram(program, "SCIP", isMixedInteger: true);

        loaded._solver.SetSolverSpecificParametersAsString(ScipSettings);
        loaded.Load(program.Columns);
        return loaded;
    }

    /// <summary>Those of the last mixed-integer solve.</summary>
    public long BranchesTaken => _solver.Nodes();

    /// <summary>
    /// Has the next mixed-integer solve stop after so many branches, with the best solution that it has found.
    /// </summary>
    public void LimitBranches(long most)
    {
        _isBranchLimited = true;
        _solver.SetSolverSpecificParametersAsString($"{ScipSettings}\n{QuickScipSettings}\nlimits/nodes = {most}");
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

            // square ≥ 2 × point × x - point²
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
        var isFeasible = _isMixedInteger
            ? SolverRun.Optimise(_solver, _program.RelativeGap, _program.Options, _program.Subject, _isBranchLimited)
            : RunSimplex();
        return isFeasible ? ReadSolution() : null;
    }

    public void Dispose() => _solver.Dispose();

    /// <summary>The solver's answer, in the program's own units. A mixed-integer solve has no duals.</summary>
    private Solution ReadSolution()
    {
        var values = new double[_variables.Length];
        for (var index = 0; index < values.Length; index++)
        {
            var value = _variables[index].SolutionValue() * _program.Columns[index].Unit;
            values[index] = Math.Clamp(value, _loadedColumns[index].Lower, _loadedColumns[index].Upper);
        }

        var reducedGains = new double[_variables.Length];
        var duals = new double[_rows.Length];
        if (!_isMixedInteger)
        {
            for (var index = 0; index < reducedGains.Length; index++)
                reducedGains[index] = _variables[index].ReducedCost() * _moneyUnit / _program.Columns[index].Unit;
            for (var index = 0; index < duals.Length; index++)
                duals[index] = _rows[index].DualValue() * _moneyUnit / _program.Rows[index].Unit;
        }

        var reached = _program.Objective.At(values);
        var scaledBound = _isMixedInteger ? _objective.BestBound() : _objective.Value();
        var bound = scaledBound * _moneyUnit + _program.Objective.Constant;
        return new Solution(values, duals, reducedGains, reached, Math.Max(reached, bound));
    }

    /// <summary>
    /// On the very edge of feasibility GLOP can fail its own checks,
    /// and another of its four variants then usually passes them.
    /// </summary>
    private bool RunSimplex()
    {
        var (isDual, presolves) = _preferredSimplex;
        ReadOnlySpan<SimplexVariant> firstTries =
        [
            new(isDual, presolves),
            new(!isDual, presolves),
            new(isDual, !presolves),
        ];
        foreach (var variant in firstTries)
        {
            try
            {
                return RunSimplex(variant);
            }
            catch (NumericalTroubleException)
            {
                _solver.Reset();
            }
        }

        return RunSimplex(new SimplexVariant(!isDual, !presolves));
    }

    private bool RunSimplex(SimplexVariant variant)
    {
        if (_loadedSimplex != variant)
        {
            var presolves = variant.Presolves ? "true" : "false";
            var isDual = variant.IsDual ? "true" : "false";
            var pricing = _program.UsesPlainPricing && variant == _preferredSimplex ? PlainPricingSettings : "";
            _solver.SetSolverSpecificParametersAsString(
                $"use_preprocessing: {presolves} use_dual_simplex: {isDual} {pricing}"
            );
            _loadedSimplex = variant;
        }

        return SolverRun.Optimise(_solver, mipGap: null, _program.Options, _program.Subject);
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

        var squareCost = _program.Objective.SquareCosts[index];
        if (squareCost > 0)
        {
            var square = _solver.MakeNumVar(0, double.PositiveInfinity, "");
            _objective.SetCoefficient(square, -squareCost * column.Unit * column.Unit / _moneyUnit);
            _squares.Add((index, square, [0]));
        }
    }

    private SolverRow NewRow(Row row)
    {
        var added = _solver.MakeConstraint(0, 0);
        foreach (var (variable, coefficient) in row.Terms)
        {
            var scaled = coefficient * _program.Columns[variable.Index].Unit / row.Unit;
            added.SetCoefficient(_variables[variable.Index], scaled);
        }

        return added;
    }

    /// <summary>
    /// A big-M constraint for each bound: the restriction's bound holds when the binary variable equals
    /// <paramref name="when"/>, and the variable's own bound otherwise.
    /// </summary>
    private void Enforce(Restriction restriction, SolverVariable binary, int when)
    {
        var column = _program.Columns[restriction.Variable.Index];
        if (restriction.Upper < column.Upper)
            AddBound(1, column.Upper, restriction.Upper);
        if (restriction.Lower > column.Lower)
            AddBound(-1, column.Lower, restriction.Lower);

        void AddBound(int sign, double loose, double tight)
        {
            var atZero = when == 0 ? tight : loose;
            var atOne = when == 1 ? tight : loose;
            var row = _solver.MakeConstraint(double.NegativeInfinity, sign * atZero / column.Unit);
            row.SetCoefficient(_variables[restriction.Variable.Index], sign);
            row.SetCoefficient(binary, sign * (atZero - atOne) / column.Unit);
        }
    }

    private readonly record struct SimplexVariant(bool IsDual, bool Presolves);
}
