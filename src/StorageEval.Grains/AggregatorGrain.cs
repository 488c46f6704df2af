using StorageEval.Markets;
using StorageEval.Markets.Bidding;

namespace StorageEval.Grains;

internal interface IAggregatorGrain : IGrainWithStringKey
{
    Task AssignAsync(Parcel<PortfolioAssignment> assignment);

    Task<Parcel<Reply>> ReplyAsync(Parcel<Trial> trial);

    Task<Parcel<double[]>> BidDayAheadAsync(Parcel<Outlook> outlook);

    Task<Parcel<double[]>> BidRealTimeAsync(Parcel<RealTimeDay> day);

    Task<Parcel<PortfolioStatement>> SettleAsync(Parcel<ClearedDay> day);

    Task<Parcel<AssetAccount[]>> AccountsAsync();
}

/// <summary>An aggregator, or one shard of a large one.</summary>
internal sealed class AggregatorGrain : Grain, IAggregatorGrain
{
    private readonly Aggregator _aggregator;

    public AggregatorGrain() =>
        _aggregator = new Aggregator(index => new AssetProxy(GrainFactory.GetGrain<IStorageAssetGrain>($"{this.GetPrimaryKeyString()}/{index}")));

    public Task AssignAsync(Parcel<PortfolioAssignment> assignment) => _aggregator.AssignAsync(assignment.Value);

    public async Task<Parcel<Reply>> ReplyAsync(Parcel<Trial> trial) => await _aggregator.ReplyAsync(trial.Value);

    public async Task<Parcel<double[]>> BidDayAheadAsync(Parcel<Outlook> outlook) => await _aggregator.BidDayAheadAsync(outlook.Value);

    public async Task<Parcel<double[]>> BidRealTimeAsync(Parcel<RealTimeDay> day) => await _aggregator.BidRealTimeAsync(day.Value);

    public async Task<Parcel<PortfolioStatement>> SettleAsync(Parcel<ClearedDay> day) => await _aggregator.SettleAsync(day.Value);

    public async Task<Parcel<AssetAccount[]>> AccountsAsync() => await _aggregator.AccountsAsync();
}

/// <summary>An aggregator grain as plain code sees it.</summary>
internal sealed class AggregatorProxy(IAggregatorGrain grain) : IAggregatorActor
{
    public Task AssignAsync(PortfolioAssignment assignment) => grain.AssignAsync(assignment);

    public async Task<Reply> ReplyAsync(Trial trial) => (await grain.ReplyAsync(trial)).Value;

    public async Task<double[]> BidDayAheadAsync(Outlook outlook) => (await grain.BidDayAheadAsync(outlook)).Value;

    public async Task<double[]> BidRealTimeAsync(RealTimeDay day) => (await grain.BidRealTimeAsync(day)).Value;

    public async Task<PortfolioStatement> SettleAsync(ClearedDay day) => (await grain.SettleAsync(day)).Value;

    public async Task<AssetAccount[]> AccountsAsync() => (await grain.AccountsAsync()).Value;
}
