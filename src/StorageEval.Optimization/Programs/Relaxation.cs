namespace StorageEval.Optimization.Programs;

/// <summary>
/// Solves a program without its whole numbers and either-or rules. A linear one goes to GLOP, then to HiGHS. A
/// quadratic one goes to the interior-point method, which can fail where the constraints leave no room; then to HiGHS;
/// then to tangents on GLOP.
/// </summary>
internal sealed class Relaxation(MathProgram program) : IDisposable
{
    // HiGHS's active-set method slows with the cube of the size.
    private const int MostColumnsForActiveSet = 1500;
    private const int MostTangentRounds = 200;

    // In multiples of the largest gain.
    private const double LargestUsualDual = 30;

    private readonly Column[] _columns = new Column[program.Columns.Count];
    private OrToolsProgram? _linear;
    private HighsProgram? _highs;
    private InteriorPoint? _interior;

    /// <summary>Whether a linear solve asks HiGHS before it believes that there is no solution.</summary>
    public bool ConfirmsInfeasibility { get; set; }

    private HighsProgram Highs => _highs ??= new(program);

    private InteriorPoint Interior => _interior ??= new(program);

    /// <summary>The optimum within some further restrictions, or null if there is none.</summary>
    public Solution? Solve(IEnumerable<Restriction> restrictions, bool startsWarm)
    {
        if (!TryRestrict(restrictions))
            return null;
        return program.Objective.IsQuadratic ? SolveQuadratic() : SolveLinear(startsWarm);
    }

    public void Dispose()
    {
        _linear?.Dispose();
        _highs?.Dispose();
    }

    private Solution? SolveLinear(bool startsWarm)
    {
        var solution = program.PrefersInteriorPoint ? Interior.TrySolve(_columns) : null;
        return solution ?? SolveBySimplex(startsWarm);
    }

    private Solution? SolveQuadratic()
    {
        var solution = Interior.TrySolve(_columns);
        if (solution is not null)
            return HasRunawayDuals(solution) ? WithBasicDuals(solution) : solution;
        if (_columns.Length <= MostColumnsForActiveSet)
            solution = Highs.TrySolve(_columns);
        return solution ?? SolveByTangents();
    }

    private Solution? SolveBySimplex(bool startsWarm)
    {
        _linear ??= OrToolsProgram.Continuous(program);
        _linear.Load(_columns);
        try
        {
            var solution = _linear.Solve(startsWarm);
            return solution is null && ConfirmsInfeasibility ? Highs.TrySolve(_columns) : solution;
        }
        catch (NumericalTroubleException)
        {
            var solution = Highs.TrySolve(_columns);
            if (solution is null && !Highs.IsInfeasible)
                throw;
            return solution;
        }
    }

    private bool TryRestrict(IEnumerable<Restriction> restrictions)
    {
        for (var index = 0; index < _columns.Length; index++)
            _columns[index] = program.Columns[index];
        foreach (var (variable, lower, upper) in restrictions)
        {
            ref var column = ref _columns[variable.Index];
            column = column with { Lower = Math.Max(column.Lower, lower), Upper = Math.Min(column.Upper, upper) };
        }

        return Array.TrueForAll(_columns, column => column.Lower <= column.Upper);
    }

    /// <summary>
    /// Where the constraints leave no room, duals are not unique, and an interior point's can grow without limit.
    /// </summary>
    private bool HasRunawayDuals(Solution solution)
    {
        var most = LargestUsualDual * Objective.LargestScaledGain * program.Objective.Unit(_columns);
        return solution.Duals.Index().Any(dual => Math.Abs(dual.Item) * program.Rows[dual.Index].Unit > most);
    }

    /// <summary>With tangents at the optimum, the linear program's duals are the quadratic one's too.</summary>
    private Solution WithBasicDuals(Solution solution)
    {
        using var outer = OrToolsProgram.Continuous(program);
        outer.Load(_columns);
        outer.AddTangents(solution.Values);
        var basic = outer.Solve(startsWarm: false);
        if (basic is null)
            return solution;
        return Residuals.Prove(program, _columns, solution.Values, basic.Duals) ?? solution;
    }

    /// <summary>
    /// Each square is replaced by tangents below it, and more are added where the solution lies until they fit.
    /// </summary>
    private Solution? SolveByTangents()
    {
        using var outer = OrToolsProgram.Continuous(program);
        outer.Load(_columns);
        var solution = outer.Solve(startsWarm: false);
        for (var round = 0; round < MostTangentRounds && solution is not null; round++)
        {
            var hasNewTangents = outer.AddTangents(solution.Values);
            if (!hasNewTangents)
                break;
            solution = outer.Solve(startsWarm: true);
        }

        return solution;
    }
}
