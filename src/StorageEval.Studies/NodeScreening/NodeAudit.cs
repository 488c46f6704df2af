using StorageEval.Core.Assets;
using StorageEval.Core.Auditing;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Studies.NodeScreening;

/// <summary>Checks each day's plan at a node against the asset's ratings, and its profit against the prices.</summary>
internal sealed class NodeAudit(StorageAsset asset, AuditLog log)
{
    public void CheckDay(int firstStep, in ArbitrageProblem day, double[] netMw, double[] socMwh, double profit)
    {
        var physics = new StoragePhysics(asset, day.StepHours, log);
        var bothRatingsMwh = (asset.ChargeMw + asset.DischargeMw) * day.StepHours;
        var heldMwh = day.StartMwh;
        var earned = 0.0;
        var turnover = 0.0;
        for (var step = 0; step < day.Prices.Length; step++)
        {
            physics.CheckStep(firstStep + step, heldMwh, new StorageFlow(netMw[step]), socMwh[step]);
            heldMwh = socMwh[step];

            var soldMwh = netMw[step] * day.StepHours;
            earned += (day.Prices[step] * soldMwh) - (asset.WearCostPerMwh * Math.Abs(soldMwh));
            turnover += (Math.Abs(day.Prices[step]) + asset.WearCostPerMwh) * bothRatingsMwh;
        }

        // A minimum power can put the initial state out of reach.
        if (asset is { MinChargeMw: 0, MinDischargeMw: 0 })
        {
            var last = firstStep + day.Prices.Length - 1;
            log.Equal(asset.Name, "stored energy at the day's end", last, heldMwh, asset.InitialMwh, asset.EnergyMwh);
        }

        log.Equal(asset.Name, "the day's profit", firstStep, profit, earned, turnover);
    }
}
