using StorageEval.Core;
using StorageEval.Core.Assets;
using StorageEval.Core.Auditing;
using StorageEval.Core.Records;
using StorageEval.Optimization;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Studies.NodeScreening;

/// <summary>What the asset earns at a node with perfect foresight of each day.</summary>
internal sealed record NodeValue(
    double[] DailyProfit,
    double DischargedMwh,
    long AuditChecks,
    List<string> AuditViolations
);

/// <summary>Solves each day's arbitrage exactly, back to the initial state of charge.</summary>
/// <param name="Asset">The store.</param>
/// <param name="Options">How it is solved.</param>
/// <param name="StepHours">The length of a step.</param>
/// <param name="DayEnds">The step at which each day ends.</param>
[StoredName("node-valuation")]
internal sealed record NodeValuation(StorageAsset Asset, SolverOptions Options, double StepHours, int[] DayEnds)
    : IWork<NodePrices, NodeValue>
{
    public NodeValue Solve(NodePrices item, CancellationToken cancellation)
    {
        var longestDay = DayEnds.Zip(DayEnds.Prepend(0), (end, first) => end - first).Max();
        var netMw = new double[longestDay];
        var socMwh = new double[longestDay];
        var profits = new double[DayEnds.Length];
        var solver = ArbitrageSolvers.For(Asset, Options);
        var log = new AuditLog("The period");
        var audit = new NodeAudit(Asset with { Name = item.Name }, log);
        var startMwh = Asset.InitialMwh;
        var dischargedMwh = 0.0;
        for (var day = 0; day < DayEnds.Length; day++)
        {
            cancellation.ThrowIfCancellationRequested();
            var first = day == 0 ? 0 : DayEnds[day - 1];
            var steps = DayEnds[day] - first;
            var problem = new ArbitrageProblem
            {
                Asset = Asset,
                StepHours = StepHours,
                Prices = item.Prices.AsSpan(first, steps),
                StartMwh = startMwh,
                EndMwh = Asset.InitialMwh,
            };
            profits[day] = solver.Solve(problem, netMw.AsSpan(0, steps), socMwh.AsSpan(0, steps));
            audit.CheckDay(first, problem, netMw, socMwh, profits[day]);
            dischargedMwh += DischargedMwh(netMw.AsSpan(0, steps));
            startMwh = socMwh[steps - 1];
        }

        return new NodeValue(profits, dischargedMwh, log.Checks, log.Violations);
    }

    private double DischargedMwh(ReadOnlySpan<double> netMw)
    {
        var totalMwh = 0.0;
        foreach (var mw in netMw)
            totalMwh += double.MaxNative(mw, 0) * StepHours;
        return totalMwh;
    }
}
