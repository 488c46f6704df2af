using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Participants.Storage;

/// <summary>The optimising bidders' offers in a market that keeps their state of charge itself.</summary>
internal static class CoOptimisedOffers
{
    /// <summary>
    /// The store at its true costs. A competitive owner can do no better than that, since the auction then weighs each
    /// hour against the others for it.
    /// </summary>
    public static CostOffer AtCost(BidRequest request)
    {
        var (asset, strategy, view, frame, _) = request;

        // The auction sees one day, so the owner's plan says where a longer horizon wants that day to end.
        if (view.Horizon > view.Steps && view.Forecast is not null)
            frame = new PlanFrame(
                frame.StartMwh,
                new StoragePlanner(asset, strategy.Solvers, view, frame).Plan().SocMwh[view.Steps - 1],
                []
            );
        return new CostOffer(asset, frame, strategy.Solvers.Options)
        {
            PriceBonus = view.CarbonPrices?[..view.Steps] ?? [],
            ExpectedPrices = view.TrialPrices(),
        };
    }

    /// <summary>A price-taker bids what its energy is worth in each step if its forecast comes true.</summary>
    public static CostOffer AtOwnValues(BidRequest request)
    {
        var (plannedMw, values) = EnergyValues.For(
            request.Asset,
            request.Strategy.Solvers,
            request.View,
            request.Frame
        );
        return AtCost(request) with
        {
            EnergyValues = values[..request.View.Steps],
            PlannedMw = plannedMw[..request.View.Steps],
        };
    }

    public static RealTimeStoreOffer InRealTime(RealTimeRequest request)
    {
        var (asset, strategy, session, frame, _) = request;
        var view = session.View;
        var offer = new RealTimeStoreOffer(asset, frame)
        {
            PriceBonus = view.CarbonPrices ?? [],
            KnowsActuals = view.KnowsActuals,
        };
        if (strategy.Conduct != Conduct.PriceTaker)
            return offer with
            {
                PriceBias = view.ForecastBias ?? [],
                HoldsAward = strategy.Conduct == Conduct.Strategic,
            };
        if (view.Forecast is null)
            return offer with { HoldsAward = true };
        var expected = view with { Forecast = view.ClearingPrices() };
        var (plannedMw, values) = EnergyValues.For(asset, strategy.Solvers, expected, frame with { EndValue = null });
        return offer with { EnergyValues = values, PlannedMw = plannedMw };
    }
}
