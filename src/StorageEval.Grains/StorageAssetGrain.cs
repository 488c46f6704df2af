using StorageEval.Markets;
using StorageEval.Markets.Bidding;

namespace StorageEval.Grains;

internal interface IStorageAssetGrain : IGrainWithStringKey
{
    ValueTask AssignAsync(Parcel<AssetAssignment> assignment);

    ValueTask<Parcel<double[]>> BidDayAheadAsync(Parcel<Outlook> outlook);

    ValueTask<Parcel<double[]>> BidRealTimeAsync(Parcel<RealTimeDay> day);

    ValueTask<Parcel<Statement>> SettleAsync(Parcel<ClearedDay> day);
}

/// <summary>One storage asset.</summary>
internal sealed class StorageAssetGrain : Grain, IStorageAssetGrain
{
    private AssetBidder? _bidder;

    private AssetBidder Bidder => _bidder ?? throw new InvalidOperationException($"Asset grain {this.GetPrimaryKeyString()} has lost its state.");

    public ValueTask AssignAsync(Parcel<AssetAssignment> assignment)
    {
        _bidder = new AssetBidder(assignment.Value);
        return ValueTask.CompletedTask;
    }

    public ValueTask<Parcel<double[]>> BidDayAheadAsync(Parcel<Outlook> outlook) => SolveAsync(() => Bidder.BidDayAhead(outlook.Value));

    public ValueTask<Parcel<double[]>> BidRealTimeAsync(Parcel<RealTimeDay> day) => SolveAsync(() => Bidder.BidRealTime(day.Value));

    public ValueTask<Parcel<Statement>> SettleAsync(Parcel<ClearedDay> day) => new(Bidder.Settle(day.Value));

    // A long solve leaves the grain's turn; the kernel is quicker than the switch would be.
    private async ValueTask<Parcel<double[]>> SolveAsync(Func<double[]> bid) => Bidder.SolvesSlowly ? await Task.Run(bid) : bid();
}

/// <summary>An asset grain as plain code sees it.</summary>
internal sealed class AssetProxy(IStorageAssetGrain grain) : IAssetActor
{
    public ValueTask AssignAsync(AssetAssignment assignment) => grain.AssignAsync(assignment);

    public async ValueTask<double[]> BidDayAheadAsync(Outlook outlook) => (await grain.BidDayAheadAsync(outlook)).Value;

    public async ValueTask<double[]> BidRealTimeAsync(RealTimeDay day) => (await grain.BidRealTimeAsync(day)).Value;

    public async ValueTask<Statement> SettleAsync(ClearedDay day) => (await grain.SettleAsync(day)).Value;
}
