using StorageEval.Markets.Participants;
using StorageEval.Markets.Participants.Assets;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Grains;

internal interface IStorageAssetGrain : IGrainWithStringKey
{
    ValueTask AssignAsync(Parcel<AssetAssignment> assignment);

    ValueTask<Parcel<BidStep[]>> OfferCapacityAsync(Parcel<CapacityMonth> month);

    ValueTask<Parcel<ServiceOffer?>> OfferServicesAsync(Parcel<DayAheadCall> call);

    ValueTask<Parcel<DayAheadBid>> BidDayAheadAsync(Parcel<DayAheadCall> call);

    ValueTask<Parcel<IRealTimePolicy>> BidRealTimeAsync(Parcel<RealTimeCall> call);

    ValueTask<Parcel<AssetStatement>> SettleAsync(Parcel<Delivery> delivery);

    ValueTask<Parcel<SavedAsset>> SaveAsync();
}

/// <summary>One storage asset.</summary>
internal sealed class StorageAssetGrain : Grain, IStorageAssetGrain
{
    private StorageUnit? _unit;

    private StorageUnit Unit =>
        _unit ?? throw new InvalidOperationException($"Asset grain {this.GetPrimaryKeyString()} has lost its state.");

    public ValueTask AssignAsync(Parcel<AssetAssignment> assignment)
    {
        _unit = new StorageUnit(assignment.Value);
        return ValueTask.CompletedTask;
    }

    public ValueTask<Parcel<BidStep[]>> OfferCapacityAsync(Parcel<CapacityMonth> month) =>
        OutsideTurnAsync(Unit.OfferCapacity, month.Value);

    public ValueTask<Parcel<ServiceOffer?>> OfferServicesAsync(Parcel<DayAheadCall> call) =>
        OutsideTurnAsync(Unit.OfferServices, call.Value);

    // The kernel is quicker than leaving the grain's turn would be.
    public ValueTask<Parcel<DayAheadBid>> BidDayAheadAsync(Parcel<DayAheadCall> call) =>
        Unit.BidsSlowly(call.Value.View)
            ? OutsideTurnAsync(Unit.BidDayAhead, call.Value)
            : Answer(Unit.BidDayAhead(call.Value));

    public ValueTask<Parcel<IRealTimePolicy>> BidRealTimeAsync(Parcel<RealTimeCall> call) =>
        Unit.BidsSlowly(call.Value.Session.View)
            ? OutsideTurnAsync(Unit.BidRealTime, call.Value)
            : Answer(Unit.BidRealTime(call.Value));

    public ValueTask<Parcel<AssetStatement>> SettleAsync(Parcel<Delivery> delivery) =>
        Unit.SettlesSlowly(delivery.Value.Day)
            ? OutsideTurnAsync(Unit.Settle, delivery.Value)
            : Answer(Unit.Settle(delivery.Value));

    public ValueTask<Parcel<SavedAsset>> SaveAsync() => Answer(Unit.Save());

    private static ValueTask<Parcel<T>> Answer<T>(T value) => new(Parcel<T>.Of(value));

    private static async ValueTask<Parcel<TBid>> OutsideTurnAsync<TCall, TBid>(Func<TCall, TBid> bid, TCall call) =>
        await Task.Run(() => bid(call));
}

/// <summary>An asset grain as plain code sees it.</summary>
internal sealed class AssetProxy(IStorageAssetGrain grain) : IAssetActor
{
    public ValueTask AssignAsync(AssetAssignment assignment) => grain.AssignAsync(assignment);

    public ValueTask<BidStep[]> OfferCapacityAsync(CapacityMonth month) => OpenAsync(grain.OfferCapacityAsync(month));

    public ValueTask<ServiceOffer?> OfferServicesAsync(DayAheadCall call) => OpenAsync(grain.OfferServicesAsync(call));

    public ValueTask<DayAheadBid> BidDayAheadAsync(DayAheadCall call) => OpenAsync(grain.BidDayAheadAsync(call));

    public ValueTask<IRealTimePolicy> BidRealTimeAsync(RealTimeCall call) => OpenAsync(grain.BidRealTimeAsync(call));

    public ValueTask<AssetStatement> SettleAsync(Delivery delivery) => OpenAsync(grain.SettleAsync(delivery));

    public ValueTask<SavedAsset> SaveAsync() => OpenAsync(grain.SaveAsync());

    // Unwrapping touches no state, so it need not wait for the aggregator's turn.
    private static async ValueTask<T> OpenAsync<T>(ValueTask<Parcel<T>> answer) =>
        (await answer.ConfigureAwait(false)).Value;
}
