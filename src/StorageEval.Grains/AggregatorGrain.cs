using StorageEval.Markets.Participants.Aggregators;

namespace StorageEval.Grains;

internal interface IAggregatorGrain : IWatchedGrain
{
    Task AssignAsync(Parcel<ShardAssignment> assignment);

    Task<Parcel<TAnswer>> AskAsync<TCall, TAnswer>(Parcel<TCall> call)
        where TCall : IAggregatorCall<TAnswer>;
}

/// <summary>An aggregator, or one shard of a large one. Orleans disposes of it when its run ends.</summary>
internal sealed class AggregatorGrain : Grain, IAggregatorGrain, IDisposable
{
    private readonly Aggregator _aggregator;

    public AggregatorGrain() => _aggregator = new Aggregator(AssetAt);

    public Task AssignAsync(Parcel<ShardAssignment> assignment) => _aggregator.AssignAsync(assignment.Value);

    public async Task<Parcel<TAnswer>> AskAsync<TCall, TAnswer>(Parcel<TCall> call)
        where TCall : IAggregatorCall<TAnswer> => await call.Value.SendTo(_aggregator);

    public void Dispose() => _aggregator.Dispose();

    private AssetProxy AssetAt(int index) =>
        new(GrainFactory.GetGrain<IStorageAssetGrain>($"{this.GetPrimaryKeyString()}/{index}"));
}

/// <summary>An aggregator grain as plain code sees it.</summary>
internal sealed class AggregatorProxy(IAggregatorGrain grain) : IAggregatorActor
{
    public Task AssignAsync(ShardAssignment assignment) => grain.AssignAsync(assignment);

    public async Task<TAnswer> AskAsync<TCall, TAnswer>(TCall call)
        where TCall : IAggregatorCall<TAnswer> => (await grain.AskAsync<TCall, TAnswer>(call)).Value;
}
