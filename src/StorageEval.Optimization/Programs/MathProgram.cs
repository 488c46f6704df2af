namespace StorageEval.Optimization.Programs;

/// <summary>A variable's range, and its typical size.</summary>
internal readonly record struct Column(double Lower, double Upper, double Unit, bool IsInteger);

/// <summary>
/// Lower ≤ the terms ≤ upper.
/// <c>Offset</c> is the constant that was moved into the bounds, and <c>Unit</c> the largest term's typical size.
/// </summary>
internal readonly record struct Row(double Lower, double Upper, Term[] Terms, double Offset, double Unit);

/// <summary>A range that a variable may be confined to.</summary>
internal readonly record struct Restriction(Variable Variable, double Lower, double Upper)
{
    public static Restriction AtMost(Variable variable, double upper) => new(variable, double.NegativeInfinity, upper);

    public static Restriction AtLeast(Variable variable, double lower) => new(variable, lower, double.PositiveInfinity);
}

/// <summary>A rule that at least one of two restrictions holds.</summary>
internal readonly record struct EitherOr(Restriction First, Restriction Second);

/// <summary>
/// Maximises a linear profit less weighted squares of single variables, under linear constraints, whole numbers and
/// either-or rules. Bounds and the objective may change between solves, which keeps the solver's model. Solvers see
/// each variable divided by its unit, so that their absolute tolerances mean the same for every size of asset.
/// </summary>
/// <param name="subject">What a failure names, such as "asset 'b1'".</param>
/// <param name="options">The time limit of each solve.</param>
internal sealed class MathProgram(string subject, SolverOptions options) : IDisposable
{
    private readonly List<Column> _columns = [];
    private readonly List<Row> _rows = [];
    private readonly List<EitherOr> _rules = [];
    private Relaxation? _relaxation;

    public string Subject => subject;

    public SolverOptions Options => options;

    /// <summary>
    /// The share of the objective by which a solution with whole numbers or either-or rules may fall short of the best.
    /// </summary>
    public double RelativeGap { get; set; }

    /// <summary>
    /// Starts each solve where the last ended.
    /// That is faster, but earlier solves then choose among equally good solutions.
    /// </summary>
    public bool StartsWarm { get; set; }

    /// <summary>
    /// The dual simplex is several times faster on bills and on changed bounds, and several times slower on long chains
    /// of reserves. Set this before the first solve.
    /// </summary>
    public bool UsesDualSimplex { get; set; }

    /// <summary>
    /// For a small program that is solved cold many times: the simplex takes the largest reduced cost, and does not
    /// scale again. Set this before the first solve.
    /// </summary>
    public bool UsesPlainPricing { get; set; }

    /// <summary>For a large linear program whose solution need not be a vertex.</summary>
    public bool PrefersInteriorPoint { get; set; }

    public Objective Objective { get; } = new();

    public IReadOnlyList<Column> Columns => _columns;

    public IReadOnlyList<Row> Rows => _rows;

    public IReadOnlyList<EitherOr> Rules => _rules;

    public Variable AddVariable(double lower, double upper, double unit) =>
        Add(new(lower, upper, unit > 0 ? unit : 1, IsInteger: false));

    public Variable AddInteger(double lower, double upper) => Add(new(lower, upper, 1, IsInteger: true));

    public Variable AddBinary() => AddInteger(0, 1);

    /// <summary>A variable that equals an expression.</summary>
    public Variable Define(Linear expression)
    {
        if (expression is { Constant: 0, Terms: [{ Coefficient: 1 } only] })
            return only.Variable;
        var variable = AddVariable(double.NegativeInfinity, double.PositiveInfinity, UnitOf(expression.Terms));
        AddEqual(variable, expression);
        return variable;
    }

    public Constraint AddAtMost(Linear left, Linear right) => AddRange(double.NegativeInfinity, left - right, 0);

    public Constraint AddAtLeast(Linear left, Linear right) => AddRange(0, left - right, double.PositiveInfinity);

    public Constraint AddEqual(Linear left, Linear right) => AddRange(0, left - right, 0);

    public Constraint AddRange(double lower, Linear expression, double upper)
    {
        DropSolver();
        var terms = Merged(expression.Terms);
        var offset = expression.Constant;
        _rows.Add(new Row(lower - offset, upper - offset, terms, offset, UnitOf(terms)));
        return new(_rows.Count - 1);
    }

    /// <summary>
    /// Requires at least one of two restrictions to hold. It takes no solver time unless the relaxation breaks it.
    /// Both variables need finite bounds on the restricted side.
    /// </summary>
    public void AddEitherOr(Restriction first, Restriction second) => _rules.Add(new(first, second));

    /// <summary>At most one of two variables is above zero.</summary>
    public void AddExclusion(Variable first, Variable second) =>
        AddEitherOr(Restriction.AtMost(first, 0), Restriction.AtMost(second, 0));

    public void SetBounds(Variable variable, double lower, double upper) =>
        _columns[variable.Index] = _columns[variable.Index] with { Lower = lower, Upper = upper };

    public void Fix(Variable variable, double value) => SetBounds(variable, value, value);

    /// <summary>New bounds on the expression given to <see cref="AddRange"/>, or on left minus right.</summary>
    public void SetBounds(Constraint constraint, double lower, double upper)
    {
        var row = _rows[constraint.Index];
        _rows[constraint.Index] = row with { Lower = lower - row.Offset, Upper = upper - row.Offset };
    }

    /// <summary>The best solution, or null if there is none. A time-out or a solver's failure fails the run.</summary>
    public Solution? Solve()
    {
        var relaxed = SolveRelaxed();
        return relaxed is null ? null : SolveFrom(relaxed);
    }

    /// <summary>
    /// As <see cref="Solve"/>, for a program that should have a solution where that found none. A bound as small as
    /// GLOP's tolerance can make it see none, so a second solver checks each such verdict.
    /// </summary>
    public Solution? SolveWithSecondOpinion()
    {
        _relaxation ??= new Relaxation(this);
        _relaxation.ConfirmsInfeasibility = true;
        var solution = Solve();
        _relaxation.ConfirmsInfeasibility = false;
        return solution;
    }

    /// <summary>Goes on from what <see cref="SolveRelaxed"/> has just returned.</summary>
    public Solution? SolveFrom(Solution relaxed) => new DiscreteSearch(this, _relaxation!).From(relaxed);

    /// <summary>As <see cref="Solve"/>, without whole numbers and either-or rules.</summary>
    public Solution? SolveRelaxed()
    {
        _relaxation ??= new Relaxation(this);
        return _relaxation.Solve([], StartsWarm);
    }

    public void Dispose() => DropSolver();

    /// <summary>The same sum with one term for each variable, in the variables' order.</summary>
    public static Term[] Merged(ReadOnlySpan<Term> terms)
    {
        var sorted = terms.ToArray();
        sorted.AsSpan().Sort(static (left, right) => left.Variable.Index - right.Variable.Index);
        var count = 0;
        foreach (var term in sorted)
        {
            if (count > 0 && sorted[count - 1].Variable == term.Variable)
                sorted[count - 1] = term with { Coefficient = sorted[count - 1].Coefficient + term.Coefficient };
            else
                sorted[count++] = term;
        }

        return count == sorted.Length ? sorted : Array.FindAll(sorted[..count], term => term.Coefficient != 0);
    }

    private double UnitOf(ReadOnlySpan<Term> terms)
    {
        var largest = 0.0;
        foreach (var term in terms)
            largest = Math.Max(largest, Math.Abs(term.Coefficient) * _columns[term.Variable.Index].Unit);
        return largest > 0 ? largest : 1;
    }

    private Variable Add(Column column)
    {
        DropSolver();
        _columns.Add(column);
        Objective.Grow();
        return new(_columns.Count - 1);
    }

    private void DropSolver()
    {
        _relaxation?.Dispose();
        _relaxation = null;
    }
}
