using StorageEval.Core;
using StorageEval.Core.Assets;
using StorageEval.Markets.Auditing;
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
internal sealed record NodeValuation(StorageAsset Asset, SolverOptions Options, double StepHours, int[] DayEnds)
    : IWork<NodePrices, NodeValue>
{
    public NodeValue Solve(NodePrices item, CancellationToken cancellation)
    {
        var longestDay = DayEnds.Zip(DayEnds.Prepend(0), (end, first) => end - first).Max();
        var (netMw, socMwh, profits) = (new double[longestDay], new double[longestDay], new double[DayEnds.Length]);
        var (solver, log, startMwh, dischargedMwh) = (
            ArbitrageSolvers.For(Asset, Options),
            new AuditLog("The period"),
            Asset.InitialMwh,
            0.0
        );
        for (int day = 0, first = 0; day < DayEnds.Length; first = DayEnds[day++])
        {
            cancellation.ThrowIfCancellationRequested();
            var problem = new ArbitrageProblem
            {
                Asset = Asset,
                StepHours = StepHours,
                Prices = item.Prices.AsSpan(first..DayEnds[day]),
                StartMwh = startMwh,
                EndMwh = Asset.InitialMwh,
            };
            var steps = problem.Prices.Length;
            profits[day] = solver.Solve(problem, netMw.AsSpan(0, steps), socMwh.AsSpan(0, steps));
            dischargedMwh += Audit(item.Name, first, problem, netMw, socMwh, profits[day], log);
            startMwh = socMwh[steps - 1];
        }

        return new NodeValue(profits, dischargedMwh, log.Checks, log.Violations);
    }

    /// <summary>Checks a day's plan against the ratings and its profit against the prices, and returns the energy discharged.</summary>
    private double Audit(
        string node,
        int firstStep,
        in ArbitrageProblem day,
        double[] netMw,
        double[] socMwh,
        double profit,
        AuditLog log
    )
    {
        var (heldMwh, kept, earned, turnover, dischargedMwh) = (day.StartMwh, Asset.KeptOver(StepHours), 0.0, 0.0, 0.0);
        for (var step = 0; step < day.Prices.Length; step++)
        {
            var (inMwh, outMwh) = (
                double.MaxNative(-netMw[step], 0) * StepHours,
                double.MaxNative(netMw[step], 0) * StepHours
            );
            log.Within(
                node,
                "power",
                firstStep + step,
                netMw[step],
                -Asset.ChargeMw,
                Asset.DischargeMw,
                Asset.ChargeMw + Asset.DischargeMw
            );
            log.Within(
                node,
                "stored energy",
                firstStep + step,
                socMwh[step],
                Asset.MinMwh,
                Asset.MaxMwh,
                Asset.EnergyMwh
            );
            log.Equal(
                node,
                "stored energy by the energy balance",
                firstStep + step,
                socMwh[step],
                (kept * heldMwh) + (inMwh * Asset.ChargeEfficiency) - (outMwh / Asset.DischargeEfficiency),
                Asset.EnergyMwh
            );
            earned += (day.Prices[step] * (outMwh - inMwh)) - (Asset.WearCostPerMwh * (inMwh + outMwh));
            turnover +=
                (Math.Abs(day.Prices[step]) + Asset.WearCostPerMwh) * (Asset.ChargeMw + Asset.DischargeMw) * StepHours;
            (heldMwh, dischargedMwh) = (socMwh[step], dischargedMwh + outMwh);
        }

        // A minimum power can put the initial state out of reach.
        if (Asset is { MinChargeMw: 0, MinDischargeMw: 0 })
            log.Equal(
                node,
                "stored energy at the day's end",
                firstStep + day.Prices.Length - 1,
                heldMwh,
                Asset.InitialMwh,
                Asset.EnergyMwh
            );
        log.Equal(node, "the day's profit", firstStep, profit, earned, turnover);
        return dischargedMwh;
    }
}
