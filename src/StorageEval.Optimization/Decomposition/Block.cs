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
    /// <summary>Splits every horizon of every scenario into blocks of at most so many days.</summary>
    public static Block[] Split(PlanningProblem problem, int blockDays)
    {
        var days = problem.Timeline.Days();
        var blocks = new List<Block>();
        foreach (var (number, scenario) in problem.Scenarios.Index())
        {
            foreach (var horizon in problem.Horizons())
            {
                var daysOfHorizon = days.Where(day => day.First >= horizon.First && day.First < horizon.End);
                foreach (var daysOfBlock in daysOfHorizon.Chunk(blockDays))
                {
                    var steps = daysOfBlock[0] with { Count = daysOfBlock[^1].End - daysOfBlock[0].First };
                    var followsAnother = steps.First > horizon.First;
                    var precedesAnother = steps.End < horizon.End;
                    blocks.Add(new Block(number, scenario.Probability, steps, followsAnother, precedesAnother));
                }
            }
        }

        return [.. blocks];
    }
}

/// <summary>
/// A value on which blocks must agree:
/// a state at the start of step <c>When</c> of one scenario, or a commitment of all scenarios for month <c>When</c>.
/// </summary>
internal sealed record Link(SeriesKey Key, int? Scenario, int When, SharedRange Range);

/// <summary>
/// A proven limit on a block, in terms of its links z: its profit is at most constant + slopes · z, or, if the cut
/// marks a limit of feasibility, that sum cannot be negative.
/// </summary>
internal sealed record Cut(double Constant, double[] Slopes, bool LimitsFeasibility);
