namespace StorageEval.Optimization.Programs;

/// <summary>
/// Solves a program without its whole numbers and either-or rules. A linear one goes to GLOP, then to HiGHS. A quadratic
/// one goes to the interior-point method, which can fail where the constraints leave no room; then to HiGHS; then to tangents on GLOP.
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

    /// <summary>The optimum within some further restrictions, or null if there is none.</summary>
    public Solution? Solve(IEnumerable<Restriction> restrictions, bool startsWarm)
    {
        if (!TryRestrict(restrictions))
            return null;
        if (!program.Objective.IsQuadratic)
            return (program.PrefersInteriorPoint ? (_interior ??= new(program)).TrySolve(_columns) : null)
                ?? SolveBySimplex(startsWarm);

        if ((_interior ??= new(program)).TrySolve(_columns) is { } inner)
            return HasRunawayDuals(inner) ? WithBasicDuals(inner) : inner;
        var solution = _columns.Length <= MostColumnsForActiveSet ? (_highs ??= new(program)).TrySolve(_columns) : null;
        return solution ?? SolveByTangents();
    }

    public void Dispose()
    {
        _linear?.Dispose();
        _highs?.Dispose();
    }

    private Solution? SolveBySimplex(bool startsWarm)
    {
        _linear ??= OrToolsProgram.Continuous(program);
        _linear.Load(_columns);
        try
        {
            return _linear.Solve(startsWarm);
        }
        catch (NumericalTroubleException)
        {
            var solution = (_highs ??= new(program)).TrySolve(_columns);
            if (solution is null && !_highs.IsInfeasible)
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

    /// <summary>Where the constraints leave no room, duals are not unique, and an interior point's can grow without limit.</summary>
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
        return (
            outer.Solve(startsWarm: false) is { } basic
                ? Residuals.Prove(program, _columns, solution.Values, basic.Duals)
                : null
        ) ?? solution;
    }

    /// <summary>Each square is replaced by tangents below it, and more are added where the solution lies until they fit.</summary>
    private Solution? SolveByTangents()
    {
        using var outer = OrToolsProgram.Continuous(program);
        outer.Load(_columns);
        var solution = outer.Solve(startsWarm: false);
        for (
            var round = 0;
            round < MostTangentRounds && solution is not null && outer.AddTangents(solution.Values);
            round++
        )
            solution = outer.Solve(startsWarm: true);
        return solution;
    }
}
