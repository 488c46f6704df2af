using StorageEval.Core.Assets;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets;

/// <summary>What an asset is given when a run begins or is taken up again.</summary>
internal sealed record AssetAssignment(StorageAsset Asset, Strategy Strategy, AssetState State);

/// <summary>An asset between two days.</summary>
/// <param name="SocMwh">What it holds.</param>
/// <param name="ExpectedSocMwh">What it expected to hold, when the next day's auction closed.</param>
/// <param name="CapacityMw">The capacity that it has sold for the month.</param>
/// <param name="Ledger">Since the run began.</param>
internal readonly record struct AssetState(double SocMwh, double ExpectedSocMwh, double CapacityMw, Ledger Ledger)
{
    public static AssetState Initial(StorageAsset asset) => new(asset.InitialMwh, asset.InitialMwh, 0, default);
}

/// <summary>Asks for a month's capacity offer, priced by what holding it would cost on these days.</summary>
internal sealed record CapacityCall(Outlook[] Days);

/// <summary>Asks an asset for a bid, given where its plan starts and ends and the capacity that it has sold.</summary>
internal readonly record struct BidRequest(Outlook Outlook, PlanFrame Frame, double CapacityMw = 0);

/// <summary>An asset's day-ahead bid.</summary>
/// <param name="FirmMw">Net power at any price, in each step.</param>
/// <param name="ServiceMw">Each service offered at any price, by step.</param>
/// <param name="Curves">What is added as the price rises.</param>
/// <param name="Store">What the operator may schedule besides.</param>
internal sealed record AssetBid(
    double[] FirmMw,
    double[][] ServiceMw,
    StepCurves? Curves = null,
    PlanFrame? Store = null
);

/// <summary>The bid steps of a day's intervals, one interval after another.</summary>
internal sealed record StepCurves(BidStep[] Steps, int[] Ends)
{
    public ReadOnlySpan<BidStep> In(int interval) =>
        Steps.AsSpan((interval == 0 ? 0 : Ends[interval - 1])..Ends[interval]);
}

/// <summary>What an aggregator needs to bid for an asset in real time until the next rebid.</summary>
/// <param name="Values">The marginal value of stored energy; null where each decision is solved as it comes.</param>
/// <param name="PlanMw">The plan of an asset that is in an equilibrium or sits out.</param>
/// <param name="PlanMwh">Its stored energy at the close of each step.</param>
internal sealed record BidPolicy(ValueTable? Values, double[]? PlanMw, double[]? PlanMwh);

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
);

/// <summary>An asset's settled day, and the state that it leaves.</summary>
internal sealed record Statement(Dispatch Dispatch, Ledger Day, AssetState State);
