using StorageEval.Core;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Planning;
using StorageEval.Optimization.Programs;

namespace StorageEval.Optimization.Decomposition;

/// <summary>
/// A block's dispatch model, kept from round to round. Each solve starts cold, so no answer depends on an earlier one.
/// </summary>
internal sealed class Subproblem : IDisposable
{
    // In units of the variable: links this near to feasible are moved there, which is far inside the audit's tolerance.
    private const double NearlyFeasible = 1e-7;

    private readonly Func<DispatchModel> _build;
    private readonly DispatchModel _model;
    private readonly Variable[] _linkVariables;

    public Subproblem(PlanningProblem problem, Block block, SolverOptions options)
    {
        _build = () => problem.Build(problem.NewProgram(block.Steps, options), block.Scenario, block.Steps);
        _model = _build();
        var links = LinksOf(_model, block).ToList();
        Links = [.. links.Select(pair => pair.Link)];
        _linkVariables = [.. links.Select(pair => pair.Variable)];
    }

    public Link[] Links { get; }

    private MathProgram Program => _model.Program;

    /// <summary>
    /// ADMM's step: maximises profit - multipliers · z - Σ penalty / 2 (z - target)² over the links z.
    /// </summary>
    public ProximalReply SolveProximal(double[] targets, double[] multipliers, double[] penalties)
    {
        FreeLinksAtPrices(multipliers);
        foreach (var (index, variable) in _linkVariables.Index())
            Program.Objective.SubtractSquare(variable, penalties[index] / 2, targets[index]);
        var solution = Program.SolveRelaxed() ?? throw NoPlan();

        // The cut must bound the profit alone, without ADMM's terms.
        SeekProfit();
        return new ProximalReply(solution[_linkVariables], CutFrom(solution, limitsFeasibility: false));
    }

    /// <summary>
    /// Benders' subproblem: the best plan with the links at these values, and the cut that its duals give.
    /// </summary>
    public FixedLinksReply SolveWithLinksFixed(double[] values, double gap, bool wantsSchedule)
    {
        var relaxed = SolveRelaxedAt(values);
        if (relaxed is null)
        {
            var nearest = NearestFeasible(values);
            var distance = -nearest.Objective;
            if (distance <= NearlyFeasible)
                relaxed = SolveRelaxedAt(nearest[_linkVariables]);
            if (relaxed is null)
            {
                // A feasibility cut comes from the constraints alone.
                Program.Objective.Clear();
                return FixedLinksReply.Infeasible(CutFrom(nearest, limitsFeasibility: true));
            }
        }

        var cut = CutFrom(relaxed, limitsFeasibility: false);
        Program.RelativeGap = gap;
        var solution = Program.SolveFrom(relaxed);
        if (solution is null)
            return new FixedLinksReply(cut, relaxed.Objective, double.NegativeInfinity, Schedule: null);
        var schedule = wantsSchedule ? Schedule.Of(_model, new DispatchPlan(_model, solution)) : null;
        return new FixedLinksReply(cut, relaxed.Objective, solution.Objective, schedule);
    }

    /// <summary>A bound on profit - multipliers · z, with the links free and the either-or rules in force.</summary>
    public double LagrangianBound(double[] multipliers, double gap)
    {
        FreeLinksAtPrices(multipliers);
        Program.RelativeGap = gap;
        var solution = Program.Solve() ?? throw NoPlan();
        return solution.Bound;
    }

    public void Dispose() => _model.Dispose();

    /// <summary>The block's opening states, its closing states and its commitments, each with its variable.</summary>
    private static IEnumerable<(Link Link, Variable Variable)> LinksOf(DispatchModel model, Block block)
    {
        if (block.FollowsAnother)
        {
            foreach (var state in model.Carried)
                yield return (new Link(state.Key, block.Scenario, block.Steps.First, state.Range), state.Opening);
        }

        if (block.PrecedesAnother)
        {
            foreach (var state in model.Carried)
                yield return (new Link(state.Key, block.Scenario, block.Steps.End, state.Range), state.Closing);
        }

        foreach (var offer in model.Commitments)
            yield return (new Link(offer.Key, Scenario: null, offer.Month, offer.Range), offer.Variable);
    }

    private void SeekProfit()
    {
        Program.Objective.Clear();
        _model.AddToObjective(weight: 1);
    }

    private void FreeLinksAtPrices(double[] multipliers)
    {
        SeekProfit();
        foreach (var (index, variable) in _linkVariables.Index())
        {
            Program.SetBounds(variable, Links[index].Range.Lower, Links[index].Range.Upper);
            Program.Objective.Add(variable, -multipliers[index]);
        }
    }

    private Solution? SolveRelaxedAt(double[] values)
    {
        SeekProfit();
        foreach (var (variable, value) in _linkVariables.Zip(values))
            Program.Fix(variable, value);
        return Program.SolveRelaxed();
    }

    /// <summary>
    /// The feasible links nearest to some that are not.
    /// It is solved on a copy, whose first rows and variables are the model's own.
    /// </summary>
    private Solution NearestFeasible(double[] values)
    {
        using var copy = _build();
        foreach (var (index, variable) in _linkVariables.Index())
        {
            copy.Program.SetBounds(variable, Links[index].Range.Lower, Links[index].Range.Upper);
            Distance.Subtract(copy.Program, variable, values[index], Program.Columns[variable.Index].Unit);
        }

        return copy.Program.SolveRelaxed() ?? throw NoPlan();
    }

    private BendersCut CutFrom(Solution solution, bool limitsFeasibility)
    {
        var dual = new DualBound(Program, solution.Duals);
        return new(
            dual.Without(_linkVariables, Program.Columns, solution.Values),
            Array.ConvertAll(_linkVariables, variable => dual.Gain(variable, solution.Values)),
            limitsFeasibility
        );
    }

    private RunFailedException NoPlan() => new($"{Program.Subject}: no plan stays within its power and energy limits.");
}
