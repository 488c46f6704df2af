using StorageEval.Markets.Beliefs;
using StorageEval.Markets.Participants.Storage;

namespace StorageEval.Markets.Participants.Aggregators;

/// <summary>How other owners imagine that an asset bids.</summary>
internal static class TrialOffers
{
    /// <summary>A price-taker keeps to its plan on the forecast, and any other store is run at its costs.</summary>
    public static StoreOffer Of(AssetPosition position, Strategy strategy, MarketView view)
    {
        var request = new BidRequest(position.Asset, strategy, view, position.DayAheadFrame(), CapacityMw: 0);
        var atCost = CoOptimisedOffers.AtCost(request);
        if (strategy.DayAheadConduct == Conduct.PriceTaker)
            return new QuantityOffer(
                atCost.Asset,
                atCost.Frame,
                atCost.Solver,
                DayAheadPlan.Of(request).AsSelfSchedule()
            );
        return atCost with { PriceBonus = view.TrialBonus() };
    }
}
