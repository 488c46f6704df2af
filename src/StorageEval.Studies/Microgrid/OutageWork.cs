using StorageEval.Core;
using StorageEval.Core.Records;
using StorageEval.Optimization;
using StorageEval.Optimization.Microgrid;

namespace StorageEval.Studies.Microgrid;

/// <summary>Outages in which one share of the load must be served.</summary>
internal sealed record OutageBatch(double ServedShare, Outage[] Outages);

/// <summary>Finds, for each outage of a batch, how many of the lengths are survived.</summary>
[StoredName("outages")]
internal sealed record OutageWork(Island Island, int[] Lengths, SolverOptions Solver) : IWork<OutageBatch, int[]>
{
    public int[] Solve(OutageBatch item, CancellationToken cancellation)
    {
        using var endurance = new Endurance(Island.Serving(item.ServedShare), Lengths, Solver);
        return Array.ConvertAll(item.Outages, outage =>
        {
            cancellation.ThrowIfCancellationRequested();
            return endurance.LengthsSurvived(outage);
        });
    }
}
