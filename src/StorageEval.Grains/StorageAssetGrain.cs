using StorageEval.Markets;
using StorageEval.Markets.Bidding;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Grains;

internal interface IStorageAssetGrain : IGrainWithStringKey
{
    ValueTask AssignAsync(Parcel<AssetAssignment> assignment);

    ValueTask<Parcel<BidStep[]>> OfferCapacityAsync(Parcel<CapacityCall> call);

    ValueTask<Parcel<AssetBid>> BidDayAheadAsync(Parcel<BidRequest> request);

    ValueTask<Parcel<BidPolicy>> BidRealTimeAsync(Parcel<BidRequest> request);

    ValueTask<Parcel<Statement>> SettleAsync(Parcel<Delivery> delivery);
}

/// <summary>One storage asset.</summary>
internal sealed class StorageAssetGrain : Grain, IStorageAssetGrain
{
    private AssetBidder? _bidder;

    private AssetBidder Bidder =>
        _bidder ?? throw new InvalidOperationException($"Asset grain {this.GetPrimaryKeyString()} has lost its state.");

    public ValueTask AssignAsync(Parcel<AssetAssignment> assignment)
    {
        _bidder = new AssetBidder(assignment.Value);
        return ValueTask.CompletedTask;
    }

    public ValueTask<Parcel<BidStep[]>> OfferCapacityAsync(Parcel<CapacityCall> call) =>
        OutsideTurnAsync(Bidder.OfferCapacity, call.Value);

    // The kernel is quicker than leaving the grain's turn would be.
    public ValueTask<Parcel<AssetBid>> BidDayAheadAsync(Parcel<BidRequest> request) =>
        Bidder.SolvesSlowly(request.Value.Outlook)
            ? OutsideTurnAsync(Bidder.BidDayAhead, request.Value)
            : new(Bidder.BidDayAhead(request.Value));

    public ValueTask<Parcel<BidPolicy>> BidRealTimeAsync(Parcel<BidRequest> request) =>
        Bidder.SolvesSlowly(request.Value.Outlook)
            ? OutsideTurnAsync(Bidder.BidRealTime, request.Value)
            : new(Bidder.BidRealTime(request.Value));

    public ValueTask<Parcel<Statement>> SettleAsync(Parcel<Delivery> delivery) => new(Bidder.Settle(delivery.Value));

    private static async ValueTask<Parcel<TBid>> OutsideTurnAsync<TRequest, TBid>(
        Func<TRequest, TBid> bid,
        TRequest request
    ) => await Task.Run(() => bid(request));
}

/// <summary>An asset grain as plain code sees it.</summary>
internal sealed class AssetProxy(IStorageAssetGrain grain) : IAssetActor
{
    public ValueTask AssignAsync(AssetAssignment assignment) => grain.AssignAsync(assignment);

    public ValueTask<BidStep[]> OfferCapacityAsync(CapacityCall call) => OpenAsync(grain.OfferCapacityAsync(call));

    public ValueTask<AssetBid> BidDayAheadAsync(BidRequest request) => OpenAsync(grain.BidDayAheadAsync(request));

    public ValueTask<BidPolicy> BidRealTimeAsync(BidRequest request) => OpenAsync(grain.BidRealTimeAsync(request));

    public ValueTask<Statement> SettleAsync(Delivery delivery) => OpenAsync(grain.SettleAsync(delivery));

    // Unwrapping touches no state, so it need not wait for the aggregator's turn.
    private static async ValueTask<T> OpenAsync<T>(ValueTask<Parcel<T>> answer) =>
        (await answer.ConfigureAwait(false)).Value;
}
