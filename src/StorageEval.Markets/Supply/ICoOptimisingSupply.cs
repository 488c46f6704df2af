using StorageEval.Markets.Beliefs;
using StorageEval.Markets.Beliefs.Trials;
using StorageEval.Markets.Participants;

namespace StorageEval.Markets.Supply;

/// <summary>A supply side of <see cref="AuctionDesign.CoOptimised"/>: it keeps the stores' state of charge in its clearings.</summary>
internal interface ICoOptimisingSupply : ISupplySide, ITrialMarket
{
    /// <summary>Takes stores' offers for the rest of the day, before the interval from which they hold.</summary>
    void OfferInRealTime(int node, int step, RealTimeStoreOffer[] offers);

    /// <summary>What a store was dispatched to do in a range of today's intervals.</summary>
    StoreInterval[] DispatchOf(string asset, Range steps);

    /// <summary>Each service at a node as it was held in delivery, once the day has cleared; empty if the awards were.</summary>
    ClearedMarket[] ServicesHeld(int node);
}
