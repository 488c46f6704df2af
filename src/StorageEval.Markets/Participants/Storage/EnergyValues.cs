using StorageEval.Core.Assets;
using StorageEval.Markets.Beliefs;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Participants.Storage;

/// <summary>
/// The marginal value of stored energy along a best plan: the dual of the store's energy balance. Each step's action
/// allows a range of values, and the value changes from step to step only where the store is full or empty. Of the
/// values that fit, these change least.
/// </summary>
internal static class EnergyValues
{
    /// <summary>Power or energy within this share of a rating of a limit is at that limit.</summary>
    private const double AtLimitShare = 1e-9;

    /// <summary>The best plan for a view's energy prices within a frame, and the values along it.</summary>
    public static (double[] PlannedMw, double[] Values) For(
        StorageAsset asset,
        PlanSolvers solvers,
        MarketView view,
        PlanFrame frame
    )
    {
        var prices = view.Forecast![..view.Horizon];
        var energyOnly = new MarketView(prices, view.Horizon, view.Steps, view.StepHours, []);
        var plan = new StoragePlanner(
            asset with
            {
                MinChargeMw = 0,
                MinDischargeMw = 0,
            },
            solvers,
            energyOnly,
            frame
        ).Plan();
        return (plan.TradedMw, Along(asset, plan, prices, view.StepHours));
    }

    public static double[] Along(StorageAsset asset, StoragePlan plan, double[] prices, double stepHours)
    {
        var kept = asset.KeptOver(stepHours);
        var slackMwh = AtLimitShare * asset.EnergyMwh;

        // Backwards: the values at each step from which the rest of the plan can be explained.
        var possible = new ValueRange[prices.Length];
        var later = ValueRange.Any;
        for (var step = prices.Length - 1; step >= 0; step--)
        {
            var isFull = plan.SocMwh[step] >= asset.MaxMwh - slackMwh;
            var isEmpty = plan.SocMwh[step] <= asset.MinMwh + slackMwh;
            var carried = new ValueRange(
                isFull ? double.NegativeInfinity : kept * later.Low,
                isEmpty ? double.PositiveInfinity : kept * later.High
            );
            later = RangeOf(asset, plan.TradedMw[step], prices[step]).NarrowedTo(carried);
            possible[step] = later;
        }

        var values = new double[prices.Length];
        var value = prices.Average();
        for (var step = 0; step < values.Length; step++)
        {
            values[step] = possible[step].Nearest(value);
            value = values[step] / kept;
        }

        return values;
    }

    /// <summary>The values at which running at this power is the best reply to the price.</summary>
    private static ValueRange RangeOf(StorageAsset asset, double netMw, double price)
    {
        var costOfStoring = (price + asset.WearCostPerMwh) / asset.ChargeEfficiency;
        var gainOfDrawing = (price - asset.WearCostPerMwh) * asset.DischargeEfficiency;
        var slackMw = AtLimitShare * (asset.ChargeMw + asset.DischargeMw);
        if (netMw < -slackMw)
            return new ValueRange(
                costOfStoring,
                netMw <= slackMw - asset.ChargeMw ? double.PositiveInfinity : costOfStoring
            );
        if (netMw > slackMw)
            return new ValueRange(
                netMw >= asset.DischargeMw - slackMw ? double.NegativeInfinity : gainOfDrawing,
                gainOfDrawing
            );
        return new ValueRange(Math.Min(gainOfDrawing, costOfStoring), Math.Max(gainOfDrawing, costOfStoring));
    }

    private readonly record struct ValueRange(double Low, double High)
    {
        public static ValueRange Any => new(double.NegativeInfinity, double.PositiveInfinity);

        public double Nearest(double value) => StoreStep.Clamp(value, Low, High);

        /// <summary>The part within another range. Where negative prices leave none, the nearest end.</summary>
        public ValueRange NarrowedTo(ValueRange other) => new(Nearest(other.Low), Nearest(other.High));
    }
}
