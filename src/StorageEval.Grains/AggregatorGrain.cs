using StorageEval.Markets;
using StorageEval.Markets.Bidding;

namespace StorageEval.Grains;

internal interface IAggregatorGrain : IGrainWithStringKey
{
    Task AssignAsync(Parcel<PortfolioAssignment> assignment);

    Task<Parcel<TAnswer>> AskAsync<TCall, TAnswer>(Parcel<TCall> call)
        where TCall : IAggregatorCall<TAnswer>;
}

/// <summary>An aggregator, or one shard of a large one.</summary>
internal sealed class AggregatorGrain : Grain, IAggregatorGrain
{
    private readonly Aggregator _aggregator;

    public AggregatorGrain() =>
        _aggregator = new Aggregator(index => new AssetProxy(
            GrainFactory.GetGrain<IStorageAssetGrain>($"{this.GetPrimaryKeyString()}/{index}")
        ));

    public Task AssignAsync(Parcel<PortfolioAssignment> assignment) => _aggregator.AssignAsync(assignment.Value);

    public async Task<Parcel<TAnswer>> AskAsync<TCall, TAnswer>(Parcel<TCall> call)
        where TCall : IAggregatorCall<TAnswer> => await call.Value.SendTo(_aggregator);
}

/// <summary>An aggregator grain as plain code sees it.</summary>
internal sealed class AggregatorProxy(IAggregatorGrain grain) : IAggregatorActor
{
    public Task AssignAsync(PortfolioAssignment assignment) => grain.AssignAsync(assignment);

    public async Task<TAnswer> AskAsync<TCall, TAnswer>(TCall call)
        where TCall : IAggregatorCall<TAnswer> => (await grain.AskAsync<TCall, TAnswer>(call)).Value;
}
