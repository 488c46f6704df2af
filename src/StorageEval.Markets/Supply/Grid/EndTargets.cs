using StorageEval.Markets.Beliefs;
using StorageEval.Markets.Participants;
using StorageEval.Markets.Participants.Storage;
using StorageEval.Markets.Supply.Grid.Model;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Supply.Grid;

/// <summary>Puts a price on the state in which a store is to end a window.</summary>
internal static class EndTargets
{
    /// <summary>A store this near its target, as a share of its rating, is there.</summary>
    private const double RoundingShare = 1e-9;

    /// <summary>
    /// The same store, free to end anywhere from where it would by standing idle to its target. It pays any ordinary
    /// price to reach the target. A store that need not move is returned as it is.
    /// </summary>
    public static GridStore Yielding(GridStore store, Window window)
    {
        var asset = store.Asset;
        if (store.Frame is not { EndMwh: { } targetMwh, EndValue: null })
            return store;
        var idleMwh = Math.Max(asset.MinMwh, store.Frame.StartMwh * asset.KeptOver(store.Steps * window.StepHours));
        if (Math.Abs(targetMwh - idleMwh) <= RoundingShare * asset.EnergyMwh)
            return store;

        var limits = Enumerable.Range(0, store.Steps).Select(store.LimitsAt).ToArray();
        limits[^1] = limits[^1] with { MinMwh = Math.Min(idleMwh, targetMwh), MaxMwh = Math.Max(idleMwh, targetMwh) };
        var perMwh = (window.BeyondAnyOffer() + asset.WearCostPerMwh) / asset.ChargeEfficiency;
        return store with { Frame = store.Frame with { Limits = limits, EndValue = new EndValue(perMwh, -perMwh) } };
    }

    /// <summary>
    /// What each MWh by which a store misses its day-ahead end state is worth. A MWh short costs what it could have
    /// earned at the day-ahead prices, and at least its replacement at their mean; a MWh over is worth the reverse, and
    /// no more than its sale at the lowest of them. So the award stays the store's best plan for as long as prices are
    /// as they were.
    /// </summary>
    /// <param name="offer">The store.</param>
    /// <param name="awardMw">Its award.</param>
    /// <param name="endMwh">Where that leads.</param>
    /// <param name="cleared">The day-ahead prices at its bus, as a forecast.</param>
    /// <param name="ordinaryLimit">Prices beyond it are left out of their mean.</param>
    public static EndValue ValueInRealTime(
        StoreOffer offer,
        double[] awardMw,
        double endMwh,
        MarketView cleared,
        double ordinaryLimit
    )
    {
        var asset = offer.Asset with { MinChargeMw = 0, MinDischargeMw = 0 };
        var energyPrices = cleared.Forecast![..cleared.Horizon];
        var meanPrice = OrdinaryPrices.Mean(energyPrices, ordinaryLimit);
        var below = (meanPrice + asset.WearCostPerMwh) / asset.ChargeEfficiency;
        var lowestPrice = Math.Max(energyPrices.Min(), -ordinaryLimit);
        var above = (lowestPrice - asset.WearCostPerMwh) * asset.DischargeEfficiency;

        // At negative prices the best profit is not concave in the end state, so a far miss is tried as well as a near one.
        double[] missShares = energyPrices.Min() < 0 ? [1e-4, 0.1, 0.3, 1] : [1e-4];
        var atTarget = BestEndingAt(endMwh);
        foreach (var share in missShares)
        {
            var lower = BestEndingAt(endMwh - (share * asset.EnergyMwh));
            var higher = BestEndingAt(endMwh + (share * asset.EnergyMwh));
            if (atTarget.EndMwh - lower.EndMwh > RoundingShare * asset.EnergyMwh)
                below = Math.Max(below, (lower.Profit - atTarget.Profit) / (atTarget.EndMwh - lower.EndMwh));
            if (higher.EndMwh - atTarget.EndMwh > RoundingShare * asset.EnergyMwh)
                above = Math.Min(above, (atTarget.Profit - higher.Profit) / (higher.EndMwh - atTarget.EndMwh));
        }

        // Nor need the award then be the best at its own prices, so it is tried too.
        if (energyPrices.Min() < 0)
            above = Math.Min(above, LeastCostOfEndingHigher(offer, awardMw, energyPrices, cleared.StepHours));

        return new EndValue(
            Math.Max(below, above) + GridStore.TargetMargin,
            Math.Min(below, above) - GridStore.TargetMargin
        );

        (double EndMwh, double Profit) BestEndingAt(double wantedMwh)
        {
            var frame = new PlanFrame(offer.Frame.StartMwh, Math.Clamp(wantedMwh, asset.MinMwh, asset.MaxMwh), []);
            var plan = new StoragePlanner(asset, new PlanSolvers(offer.Solver), cleared, frame).Plan();
            double[] soldMw = [.. plan.TradedMw, .. plan.ServiceMw.SelectMany(mw => mw)];
            var perHour = Vectors.Dot(soldMw, cleared.Forecast) - (asset.WearCostPerMwh * plan.TradedMw.Sum(Math.Abs));
            return (plan.SocMwh[^1], perHour * cleared.StepHours);
        }
    }

    /// <summary>Per MWh, by charging a little more or discharging a little less since the store was last full.</summary>
    private static double LeastCostOfEndingHigher(StoreOffer offer, double[] awardMw, double[] prices, double stepHours)
    {
        var asset = offer.Asset;
        var levelsMwh = new StoreCourse(asset, offer.Frame.StartMwh, stepHours).Levels(awardMw);
        var lastFull = Array.FindLastIndex(levelsMwh, mwh => mwh >= asset.MaxMwh * (1 - RoundingShare));
        var least = double.PositiveInfinity;
        for (var step = lastFull + 1; step < awardMw.Length; step++)
        {
            if (awardMw[step] > RoundingShare * asset.DischargeMw)
                least = Math.Min(least, (prices[step] - asset.WearCostPerMwh) * asset.DischargeEfficiency);
            else if (-awardMw[step] < asset.ChargeMw * (1 - RoundingShare))
                least = Math.Min(least, (prices[step] + asset.WearCostPerMwh) / asset.ChargeEfficiency);
        }

        return least;
    }
}
