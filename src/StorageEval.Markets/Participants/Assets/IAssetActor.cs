using StorageEval.Core.Assets;
using StorageEval.Markets.Beliefs;
using StorageEval.Markets.Rules;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Participants.Assets;

// Actors share messages without copying them, so an array in one must not change while its receiver may use it.

/// <summary>A storage asset as its aggregator sees it.</summary>
internal interface IAssetActor
{
    ValueTask AssignAsync(AssetAssignment assignment);

    ValueTask<BidStep[]> OfferCapacityAsync(CapacityMonth month);

    ValueTask<ServiceOffer?> OfferServicesAsync(DayAheadCall call);

    ValueTask<DayAheadBid> BidDayAheadAsync(DayAheadCall call);

    ValueTask<IRealTimePolicy> BidRealTimeAsync(RealTimeCall call);

    ValueTask<AssetStatement> SettleAsync(Delivery delivery);

    ValueTask<SavedAsset> SaveAsync();
}

/// <summary>What an asset is given when a run begins or is taken up again.</summary>
internal sealed record AssetAssignment(StorageAsset Asset, Strategy Strategy, SettlementRules Rules, SavedAsset Saved);

/// <summary>Asks an asset for its day-ahead bid, given the capacity and the services that it has sold.</summary>
internal readonly record struct DayAheadCall(MarketView View, PlanTarget Target, double CapacityMw, ServicesSold? Sold);

/// <summary>Asks an asset for its real-time policy.</summary>
/// <param name="Session">What its owner expects, and the intervals to bid for.</param>
/// <param name="Target">For the whole day.</param>
/// <param name="AwardMw">Its award in each day-ahead step; empty without that market.</param>
/// <param name="TradedMw">What it traded in each of the day's intervals before the session.</param>
internal readonly record struct RealTimeCall(
    RealTimeSession Session,
    PlanTarget Target,
    double[] AwardMw,
    double[] TradedMw
);

/// <summary>What an asset was awarded on a day and what it did.</summary>
/// <param name="Day">The prices at its node.</param>
/// <param name="AwardMw">In each day-ahead step; empty without that market.</param>
/// <param name="ServiceMw">Each service, in each day-ahead step.</param>
/// <param name="TradedMw">In each delivery step, its net power besides what services deployed.</param>
/// <param name="ShortfallMwh">How much of the award the store could not have met.</param>
/// <param name="ExpectedSocMwh">The state that it expected at gate closure to end the day in; null if that was known.</param>
/// <param name="CapacityMw">The capacity that it has sold for the month.</param>
internal sealed record Delivery(
    ClearedDay Day,
    double[] AwardMw,
    double[][] ServiceMw,
    double[] TradedMw,
    double ShortfallMwh,
    double? ExpectedSocMwh,
    double CapacityMw
)
{
    /// <inheritdoc cref="Dispatch.HeldServiceMw"/>
    public double[][] HeldServiceMw { get; init; } = [];
}

/// <summary>An asset's settled day, and how it opens the next.</summary>
internal sealed record AssetStatement(Dispatch Dispatch, Earnings Earned, OpeningState Next)
{
    /// <inheritdoc cref="Storage.PlanSolvers.LargestGap"/>
    public double LargestPlanGap { get; init; }
}
