using System.Diagnostics;
using System.Runtime.InteropServices;

namespace StorageEval.Optimization.Programs;

/// <summary>
/// Minimises a linear cost on HiGHS. Unlike a <see cref="MathProgram"/> it takes rows between solves and goes on from
/// the last basis, which suits large models whose limits are added as they bind. It takes new columns too,
/// which suits column generation.
/// </summary>
internal sealed class IncrementalProgram : IDisposable
{
    /// <summary>Values this close are the same: it is a hundredth of the solver's feasibility tolerance.</summary>
    private const double SameValue = 1e-9;

    private const int FewBinaries = 500;

    // With few binaries, these take longer than the branching that they save.
    private static readonly string[] AidsToLargeSearches =
    [
        "mip_allow_restart",
        "mip_heuristic_run_rins",
        "mip_heuristic_run_rens",
        "mip_heuristic_run_root_reduced_cost",
        "mip_heuristic_run_feasibility_jump",
    ];

    private readonly List<double> _lower = [];
    private readonly List<double> _upper = [];
    private readonly List<double> _costs = [];
    private readonly List<Variable> _binaries = [];
    private readonly List<(double Lower, Term[] Terms, double Upper)> _rows = [];
    private double _fixedCost;

    // The solver that linear solves share, or zero before the first, and how much of the model it has been given.
    private nint _linearSolver;
    private int _rowsInSolver;
    private int _columnsInSolver;

    /// <summary>What columns that the solver lacks have in rows that it has.</summary>
    private readonly List<(int Row, Term Term)> _newEntries = [];

    public IReadOnlyList<Variable> Binaries => _binaries;

    public int ColumnCount => _costs.Count;

    public Variable AddColumn(double lower, double upper, double cost = 0)
    {
        _lower.Add(lower);
        _upper.Add(upper);
        _costs.Add(cost);
        return new Variable(_costs.Count - 1);
    }

    /// <summary>A variable, or a constant if the range leaves no choice.</summary>
    public Linear AddVariable(double lower, double upper) =>
        upper - lower < SameValue ? lower : (Linear)AddColumn(lower, upper);

    public Variable AddBinary()
    {
        _binaries.Add(AddColumn(0, 1));
        return _binaries[^1];
    }

    public void AddCost(Linear cost)
    {
        _fixedCost += cost.Constant;
        foreach (var term in cost.Terms)
            _costs[term.Variable.Index] += term.Coefficient;
    }

    /// <summary>Sets the cost of every variable. The constant is left out, as it changes no solution.</summary>
    public void ReplaceCost(Linear cost)
    {
        var costs = new double[_costs.Count];
        foreach (var term in cost.Terms)
            costs[term.Variable.Index] += term.Coefficient;
        for (var index = 0; index < costs.Length; index++)
        {
            if (costs[index] != _costs[index])
                SetCost(new Variable(index), costs[index]);
        }
    }

    /// <summary>A row whose dual can be read.</summary>
    public Constraint AddRow(double lower, Linear expression, double upper)
    {
        _rows.Add((lower - expression.Constant, MathProgram.Merged(expression.Terms), upper - expression.Constant));
        return new Constraint(_rows.Count - 1);
    }

    /// <summary>Adds a sum of variables, none of which has been in a solve or is in the row yet, to a row.</summary>
    public void AddToRow(Constraint row, Linear variables)
    {
        var terms = MathProgram.Merged(variables.Terms);
        var (lower, earlierTerms, upper) = _rows[row.Index];
        _rows[row.Index] = (lower, [.. earlierTerms, .. terms], upper);
        if (row.Index < _rowsInSolver)
            _newEntries.AddRange(terms.Select(term => (row.Index, term)));
    }

    /// <summary>Adds nothing if both sides are constant.</summary>
    public void AddAtMost(Linear left, Linear right)
    {
        if (left.Terms.Length + right.Terms.Length > 0)
            AddRow(double.NegativeInfinity, left - right, 0);
    }

    public void SetBounds(Variable variable, double lower, double upper)
    {
        _lower[variable.Index] = lower;
        _upper[variable.Index] = upper;
        if (variable.Index < _columnsInSolver)
            Check(HighsApi.SetBounds(_linearSolver, variable.Index, lower, upper));
    }

    /// <summary>Whether the point was found before the last rows were added.</summary>
    public bool HasRowsNewerThan(ProgramPoint point) => _rows.Count > point.Duals.Length;

    public void Fix(Variable variable, double value) => SetBounds(variable, value, value);

    public double UpperBound(Variable variable) => _upper[variable.Index];

    public bool IsFree(Variable variable) => _lower[variable.Index] < _upper[variable.Index];

    public void FreeBinaries() => _binaries.ForEach(binary => SetBounds(binary, 0, 1));

    public void SetCost(Variable variable, double cost)
    {
        _costs[variable.Index] = cost;
        if (variable.Index < _columnsInSolver)
            Check(HighsApi.SetCost(_linearSolver, variable.Index, cost));
    }

    /// <summary>Solves with binaries free to be fractions.</summary>
    public ProgramResult SolveLinear(double seconds)
    {
        UpdateSolver();
        var status = Run(_linearSolver, seconds);
        if (!IsAnswer(status))
        {
            // An old basis can be too ill-conditioned to go on from.
            Check(HighsApi.ForgetBasis(_linearSolver));
            status = Run(_linearSolver, seconds);
        }

        if (!IsAnswer(status))
            throw Failure(status);
        return status == HighsStatus.Optimal
            ? Found(_linearSolver, status, boundName: "objective_function_value")
            : NothingFound(status);
    }

    public ProgramResult SolveInteger(IntegerSearch search, double seconds)
    {
        var integrality = new int[_costs.Count];
        _binaries.ForEach(binary => integrality[binary.Index] = 1);
        var highs = Load(integrality);
        try
        {
            Check(HighsApi.SetNumber(highs, "mip_rel_gap", 0));
            Check(HighsApi.SetNumber(highs, "mip_abs_gap", search.Gap));
            Check(HighsApi.SetNumber(highs, "objective_target", search.Target));
            Check(HighsApi.SetInteger(highs, "mip_max_nodes", search.MaxNodes));
            var freeBinaries = _binaries.Count - search.Fixed.Count;
            if (freeBinaries < FewBinaries)
            {
                foreach (var option in AidsToLargeSearches)
                    Check(HighsApi.SetFlag(highs, option, 0));
            }

            foreach (var (binary, value) in search.Fixed)
                Check(HighsApi.SetBounds(highs, binary.Index, value, value));
            if (search.Start is { } start)
                Check(HighsApi.SetStart(highs, start.Values, null, null, null));
            var started = Stopwatch.GetTimestamp();
            var status = Run(highs, seconds);
            if (!EndsSearch(status))
            {
                // Most failures are of a solution that no longer fits once presolve has been undone.
                Check(HighsApi.ForgetBasis(highs));
                Check(HighsApi.SetText(highs, "presolve", "off"));
                status = Run(highs, seconds - Stopwatch.GetElapsedTime(started).TotalSeconds);
            }

            // A caller that has a point to start from keeps it, and cannot take the lack of another for infeasibility.
            if (!EndsSearch(status))
                return search.Start is null ? throw Failure(status) : NothingFound(status);

            Check(HighsApi.GetInteger(highs, "primal_solution_status", out var found));
            return found == HighsApi.FeasibleSolution
                ? Found(highs, status, boundName: "mip_dual_bound")
                : NothingFound(status);
        }
        finally
        {
            HighsApi.Destroy(highs);
        }
    }

    public void Dispose()
    {
        if (_linearSolver != 0)
            HighsApi.Destroy(_linearSolver);
        _linearSolver = 0;
        _columnsInSolver = 0;
    }

    private static void Check(int status)
    {
        if (status == HighsApi.Error)
            throw new Core.RunFailedException("the solver refused the model; look for extreme numbers in the input.");
    }

    /// <summary>
    /// Whether the status says something of the model or the time, and not of the solver's own trouble.
    /// </summary>
    private static bool IsAnswer(HighsStatus status) =>
        status is HighsStatus.Optimal or HighsStatus.Infeasible or HighsStatus.TimeLimit;

    /// <summary>A search may also stop at its target or its most nodes, or have nothing to choose.</summary>
    private static bool EndsSearch(HighsStatus status) =>
        IsAnswer(status)
        || status is HighsStatus.ObjectiveTarget or HighsStatus.SolutionLimit or HighsStatus.ModelEmpty;

    private static Core.RunFailedException Failure(HighsStatus status) =>
        new($"the solver failed with status {status}; look for extreme numbers in the input.");

    private static ProgramResult NothingFound(HighsStatus status) =>
        new(Best: null, double.NegativeInfinity, status == HighsStatus.TimeLimit);

    private static HighsStatus Run(nint highs, double seconds)
    {
        if (seconds <= 0)
            return HighsStatus.TimeLimit;
        Check(HighsApi.ZeroClocks(highs));
        Check(HighsApi.SetNumber(highs, "time_limit", seconds));
        return HighsApi.Solve(highs);
    }

    /// <summary>Brings the solver of linear solves up to date.</summary>
    private void UpdateSolver()
    {
        if (_linearSolver == 0)
        {
            _linearSolver = Load(integrality: null);
        }
        else
        {
            // New columns leave the basis feasible, so the primal method goes on from it in far fewer steps.
            var hasOnlyNewColumns = _costs.Count > _columnsInSolver && _rows.Count == _rowsInSolver;
            var method = hasOnlyNewColumns ? HighsApi.PrimalSimplex : HighsApi.DualSimplex;
            Check(HighsApi.SetInteger(_linearSolver, "simplex_strategy", method));
            PassNewColumns();
            PassNewRows();
        }

        _rowsInSolver = _rows.Count;
        _columnsInSolver = _costs.Count;
    }

    private void PassNewColumns()
    {
        var count = _costs.Count - _columnsInSolver;
        if (count == 0)
            return;

        var entries = _newEntries.OrderBy(entry => entry.Term.Variable.Index).ToList();
        var starts = new int[count + 1];
        foreach (var (_, term) in entries)
            starts[term.Variable.Index - _columnsInSolver + 1]++;
        for (var column = 0; column < count; column++)
            starts[column + 1] += starts[column];

        double[] costs = [.. _costs.Skip(_columnsInSolver)];
        double[] lower = [.. _lower.Skip(_columnsInSolver)];
        double[] upper = [.. _upper.Skip(_columnsInSolver)];
        int[] rows = [.. entries.Select(entry => entry.Row)];
        double[] values = [.. entries.Select(entry => entry.Term.Coefficient)];
        Check(HighsApi.AddColumns(_linearSolver, count, costs, lower, upper, rows.Length, starts, rows, values));
        _newEntries.Clear();
    }

    private void PassNewRows()
    {
        if (_rowsInSolver == _rows.Count)
            return;
        var (lower, upper, starts, indices, values) = RowsFrom(_rowsInSolver);
        Check(HighsApi.AddRows(_linearSolver, lower.Length, lower, upper, indices.Length, starts, indices, values));
    }

    private nint Load(int[]? integrality)
    {
        var highs = HighsApi.NewSolver();
        var (lower, upper, starts, indices, values) = RowsFrom(0);
        Check(
            HighsApi.PassModel(
                highs,
                _costs.Count,
                _rows.Count,
                indices.Length,
                0,
                HighsApi.RowWise,
                HighsApi.Triangular,
                HighsApi.Minimise,
                _fixedCost,
                [.. _costs],
                [.. _lower],
                [.. _upper],
                lower,
                upper,
                starts,
                indices,
                values,
                [],
                [],
                [],
                integrality
            )
        );
        return highs;
    }

    private (double[] Lower, double[] Upper, int[] Starts, int[] Indices, double[] Values) RowsFrom(int first)
    {
        var rows = CollectionsMarshal.AsSpan(_rows)[first..];
        var lower = new double[rows.Length];
        var upper = new double[rows.Length];
        var starts = new int[rows.Length + 1];
        var indices = new List<int>();
        var values = new List<double>();
        for (var row = 0; row < rows.Length; row++)
        {
            foreach (var term in rows[row].Terms)
            {
                indices.Add(term.Variable.Index);
                values.Add(term.Coefficient);
            }

            lower[row] = rows[row].Lower;
            upper[row] = rows[row].Upper;
            starts[row + 1] = indices.Count;
        }

        return (lower, upper, starts, [.. indices], [.. values]);
    }

    private ProgramResult Found(nint highs, HighsStatus status, string boundName)
    {
        var values = new double[_costs.Count];
        var duals = new double[_rows.Count];
        Check(HighsApi.GetSolution(highs, values, null, null, duals));
        Check(HighsApi.GetNumber(highs, "objective_function_value", out var cost));
        Check(HighsApi.GetNumber(highs, boundName, out var bound));
        for (var index = 0; index < values.Length; index++)
        {
            if (values[index] < _lower[index] + SameValue)
                values[index] = _lower[index];
            else if (values[index] > _upper[index] - SameValue)
                values[index] = _upper[index];
        }

        return new ProgramResult(new ProgramPoint(values, duals, cost), bound, status == HighsStatus.TimeLimit);
    }
}

/// <summary>
/// A search ends within <paramref name="Gap"/> of its bound, or at a cost of <paramref name="Target"/> or less.
/// </summary>
internal sealed record IntegerSearch(double Gap, double Target)
{
    public IReadOnlyList<(Variable Binary, double Value)> Fixed { get; init; } = [];

    public ProgramPoint? Start { get; init; }

    public int MaxNodes { get; init; } = int.MaxValue;
}

/// <summary>The best point found, if any, and a cost that no point can beat.</summary>
internal sealed record ProgramResult(ProgramPoint? Best, double Bound, bool TimedOut);

/// <summary>A feasible point. A row's dual is what one more unit on its bound would cost.</summary>
internal sealed record ProgramPoint(double[] Values, double[] Duals, double Cost)
{
    public double this[Variable variable] => Values[variable.Index];

    public double this[Linear expression]
    {
        get
        {
            var sum = expression.Constant;
            foreach (var term in expression.Terms)
                sum += term.Coefficient * this[term.Variable];
            return sum;
        }
    }
}
