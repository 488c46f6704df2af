using StorageEval.Markets;
using StorageEval.Markets.Clearing;

namespace StorageEval.Grains;

internal interface IMarketOperatorGrain : IGrainWithStringKey
{
    Task OpenAsync(Parcel<MarketSetup> setup);

    Task<Parcel<DayResult>> RunNextDayAsync();

    Task<Parcel<AssetAccount[]>> AccountsAsync();
}

/// <summary>The operator of one run. Its key starts the keys of the run's other grains.</summary>
internal sealed class MarketOperatorGrain : Grain, IMarketOperatorGrain
{
    private readonly MarketOperator _operator;

    public MarketOperatorGrain() =>
        _operator = new MarketOperator(index => new AggregatorProxy(GrainFactory.GetGrain<IAggregatorGrain>($"{this.GetPrimaryKeyString()}/{index}")));

    public Task OpenAsync(Parcel<MarketSetup> setup) => _operator.OpenAsync(setup.Value);

    public async Task<Parcel<DayResult>> RunNextDayAsync() => await _operator.RunNextDayAsync();

    public async Task<Parcel<AssetAccount[]>> AccountsAsync() => await _operator.AccountsAsync();
}

/// <summary>An operator grain as plain code sees it.</summary>
internal sealed class OperatorProxy(IMarketOperatorGrain grain) : IOperatorActor
{
    public Task OpenAsync(MarketSetup setup) => grain.OpenAsync(setup);

    public async Task<DayResult> RunNextDayAsync() => (await grain.RunNextDayAsync()).Value;

    public async Task<AssetAccount[]> AccountsAsync() => (await grain.AccountsAsync()).Value;
}
