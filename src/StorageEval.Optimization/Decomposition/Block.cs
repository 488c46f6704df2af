using StorageEval.Core.Time;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Planning;

namespace StorageEval.Optimization.Decomposition;

/// <summary>Some days of one scenario, and whether they follow and precede others in the same horizon.</summary>
internal sealed record Block(
    int Scenario,
    double Probability,
    StepRange Steps,
    bool FollowsAnother,
    bool PrecedesAnother
)
{
    public static Block[] Cut(PlanningProblem problem, int blockDays)
    {
        var days = problem.Timeline.Days();
        return
        [
            .. from scenario in problem.Scenarios.Index()
            from horizon in problem.Horizons()
            from some in days.Where(day => day.First >= horizon.First && day.First < horizon.End).Chunk(blockDays)
            let steps = some[0] with
            {
                Count = some[^1].End - some[0].First,
            }
            select new Block(
                scenario.Index,
                scenario.Item.Probability,
                steps,
                steps.First > horizon.First,
                steps.End < horizon.End
            ),
        ];
    }
}

/// <summary>A value on which blocks must agree: a state at the start of step <c>When</c> of one scenario, or a commitment of all scenarios for month <c>When</c>.</summary>
internal sealed record Link(SeriesKey Key, int? Scenario, int When, SharedRange Range);

/// <summary>
/// A proven limit on a block, in terms of its links z: its profit is at most constant + slopes · z, or, if the cut marks
/// a limit of feasibility, that sum cannot be negative.
/// </summary>
internal sealed record Cut(double Constant, double[] Slopes, bool LimitsFeasibility);
