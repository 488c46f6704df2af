using StorageEval.Core;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Planning;
using StorageEval.Optimization.Programs;

namespace StorageEval.Optimization.Decomposition;

/// <summary>A block's dispatch model, kept from round to round. Each solve starts cold, so no answer depends on an earlier one.</summary>
internal sealed class BlockModel : IDisposable
{
    // In units of the variable: links this near to feasible are moved there, which is far inside the audit's tolerance.
    private const double NearlyFeasible = 1e-7;

    private readonly Func<DispatchModel> _build;
    private readonly DispatchModel _model;
    private readonly Variable[] _variables;

    public BlockModel(PlanningProblem problem, Block block, SolverOptions options)
    {
        _build = () => problem.Build(problem.NewProgram(block.Steps, options), block.Scenario, block.Steps);
        _model = _build();
        (Link Link, Variable Variable)[] links =
        [
            .. _model
                .Carried.Where(_ => block.FollowsAnother)
                .Select(state => (new Link(state.Key, block.Scenario, block.Steps.First, state.Range), state.Opening)),
            .. _model
                .Carried.Where(_ => block.PrecedesAnother)
                .Select(state => (new Link(state.Key, block.Scenario, block.Steps.End, state.Range), state.Closing)),
            .. _model.Commitments.Select(offer =>
                (new Link(offer.Key, null, offer.Month, offer.Range), offer.Variable)
            ),
        ];
        (Links, _variables) = ([.. links.Select(pair => pair.Link)], [.. links.Select(pair => pair.Variable)]);
    }

    public Link[] Links { get; }

    private MathProgram Program => _model.Program;

    public PullReply Pull(double[] targets, double[] multipliers, double[] penalties)
    {
        Price(multipliers);
        foreach (var (index, variable) in _variables.Index())
            Program.Objective.SubtractSquare(variable, penalties[index] / 2, targets[index]);
        var solution = Program.SolveRelaxed() ?? throw NoPlan();
        SeekProfit();
        return new(solution[_variables], CutFrom(solution, limitsFeasibility: false));
    }

    public HoldReply Hold(double[] values, double gap, bool wantsSchedule)
    {
        if (SolveAt(values) is not { } relaxed)
        {
            var nearest = Nearest(values);
            if (-nearest.Objective > NearlyFeasible || SolveAt(nearest[_variables]) is not { } moved)
            {
                Program.Objective.Clear();
                return new(
                    CutFrom(nearest, limitsFeasibility: true),
                    double.NegativeInfinity,
                    double.NegativeInfinity,
                    null
                );
            }

            relaxed = moved;
        }

        var cut = CutFrom(relaxed, limitsFeasibility: false);
        Program.RelativeGap = gap;
        var solution = Program.SolveFrom(relaxed);
        var schedule = wantsSchedule && solution is not null ? Schedule.Of(_model, new(_model, solution)) : null;
        return new(cut, relaxed.Objective, solution?.Objective ?? double.NegativeInfinity, schedule);
    }

    public double Bound(double[] multipliers, double gap)
    {
        Price(multipliers);
        Program.RelativeGap = gap;
        return (Program.Solve() ?? throw NoPlan()).Bound;
    }

    public void Dispose() => _model.Dispose();

    private void SeekProfit()
    {
        Program.Objective.Clear();
        _model.AddToObjective(weight: 1);
    }

    private void Price(double[] multipliers)
    {
        SeekProfit();
        foreach (var (index, variable) in _variables.Index())
        {
            Program.SetBounds(variable, Links[index].Range.Lower, Links[index].Range.Upper);
            Program.Objective.Add(variable, -multipliers[index]);
        }
    }

    private Solution? SolveAt(double[] values)
    {
        SeekProfit();
        foreach (var (variable, value) in _variables.Zip(values))
            Program.Fix(variable, value);
        return Program.SolveRelaxed();
    }

    /// <summary>The feasible links nearest to some that are not. It is solved on a copy, whose first rows and variables are the model's own.</summary>
    private Solution Nearest(double[] values)
    {
        using var copy = _build();
        foreach (var (index, variable) in _variables.Index())
        {
            copy.Program.SetBounds(variable, Links[index].Range.Lower, Links[index].Range.Upper);
            Distance.Subtract(copy.Program, variable, values[index], Program.Columns[variable.Index].Unit);
        }

        return copy.Program.SolveRelaxed() ?? throw NoPlan();
    }

    private Cut CutFrom(Solution solution, bool limitsFeasibility)
    {
        var dual = new DualBound(Program, solution.Duals);
        return new(
            dual.Without(_variables, Program.Columns, solution.Values),
            Array.ConvertAll(_variables, variable => dual.Gain(variable, solution.Values)),
            limitsFeasibility
        );
    }

    private RunFailedException NoPlan() => new($"{Program.Subject}: no plan stays within its power and energy limits.");
}
