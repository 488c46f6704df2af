using StorageEval.Core.Assets;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Bidding;

/// <summary>An asset's net power and closing stored energy in each step of a horizon.</summary>
internal readonly record struct Plan(double[] NetMw, double[] SocMwh);

/// <summary>Makes the plan that an outlook calls for.</summary>
internal static class Planner
{
    public static double? EndMwh(StorageAsset asset, Strategy strategy) => strategy.HorizonEnd == HorizonEnd.Free ? null : asset.InitialMwh;

    public static Plan Make(StorageAsset asset, Strategy strategy, Outlook outlook, double startMwh)
    {
        if (outlook.Blend is not { } blend)
        {
            // Without a forecast the asset sits out: at a flat price and barred from selling, it only holds its minimum.
            return outlook.Forecast is { } forecast
                ? Best(forecast, EndMwh(asset, strategy), [])
                : Best([.. Enumerable.Repeat(1.0, outlook.Steps)], null, [.. Enumerable.Repeat(StepLimits.Of(asset) with { MaxMw = 0 }, outlook.Steps)]);
        }

        // A mean of plans could fall below a minimum power, so such an asset takes the plan that weighs most.
        if (blend.Length == 1 || asset.HasMinimumPower)
            return Best(blend.MaxBy(part => part.Weight)!.Prices, EndMwh(asset, strategy), []);

        // Averaging stored energy, not power, keeps one plan's charging from overlapping another's discharging.
        var steps = blend[0].Prices.Length;
        var (netMw, socMwh) = (new double[steps], new double[steps]);
        foreach (var (prices, weight) in blend)
        {
            var part = Best(prices, EndMwh(asset, strategy), []);
            for (var step = 0; step < steps; step++)
            {
                socMwh[step] += weight * part.SocMwh[step];
                netMw[step] += weight * asset.StoredMwhAt(part.NetMw[step], outlook.StepHours);
            }
        }

        for (var step = 0; step < steps; step++)
        {
            socMwh[step] = Math.Clamp(socMwh[step], asset.MinMwh, asset.MaxMwh);
            netMw[step] = asset.NetMwToStore(netMw[step], outlook.StepHours);
        }

        return new Plan(netMw, socMwh);

        Plan Best(double[] prices, double? endMwh, StepLimits[] limits)
        {
            var plan = new Plan(new double[prices.Length], new double[prices.Length]);
            var problem = new ArbitrageProblem { Asset = asset, StepHours = outlook.StepHours, Prices = prices, StartMwh = startMwh, EndMwh = endMwh, Limits = limits };
            ArbitrageSolvers.For(asset, strategy.Solver).Solve(problem, plan.NetMw, plan.SocMwh);
            return plan;
        }
    }
}
