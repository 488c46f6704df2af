using StorageEval.Core.Time;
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
