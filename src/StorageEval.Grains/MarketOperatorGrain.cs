using StorageEval.Markets;
using StorageEval.Markets.Operator;
using StorageEval.Markets.Participants.LongPlans;

namespace StorageEval.Grains;

internal interface IMarketOperatorGrain : IWatchedGrain
{
    Task OpenAsync(Parcel<MarketSetup> setup, Parcel<MarketState?> saved);

    Task<Parcel<LongView[]>> ViewAsync(string aggregator, int days);

    Task<Parcel<DayResult>> RunNextDayAsync(Parcel<Dictionary<string, DailyTarget>> targets);

    Task<Parcel<MarketState>> StateAsync();
}

/// <summary>The operator of one run. Its key starts the keys of the run's other grains.</summary>
internal sealed class MarketOperatorGrain : Grain, IMarketOperatorGrain
{
    private MarketOperator? _operator;

    private MarketOperator Operator =>
        _operator
        ?? throw new InvalidOperationException($"Operator grain {this.GetPrimaryKeyString()} has lost its state.");

    public Task OpenAsync(Parcel<MarketSetup> setup, Parcel<MarketState?> saved)
    {
        var shards = 0;
        _operator = new MarketOperator(setup.Value, () =>
            new AggregatorProxy(GrainFactory.GetGrain<IAggregatorGrain>($"{this.GetPrimaryKeyString()}/{shards++}"))
        );
        return _operator.OpenAsync(saved.Value);
    }

    public async Task<Parcel<LongView[]>> ViewAsync(string aggregator, int days) =>
        await Operator.ViewAsync(aggregator, days);

    public async Task<Parcel<DayResult>> RunNextDayAsync(Parcel<Dictionary<string, DailyTarget>> targets) =>
        await Operator.RunNextDayAsync(targets.Value);

    public async Task<Parcel<MarketState>> StateAsync() => await Operator.StateAsync();
}

/// <summary>An operator grain as plain code sees it.</summary>
internal sealed class OperatorProxy(IMarketOperatorGrain grain, Func<Task> release) : IOperatorActor
{
    public Task OpenAsync(MarketSetup setup, MarketState? saved = null) => grain.OpenAsync(setup, saved);

    public async Task<LongView[]> ViewAsync(string aggregator, int days) =>
        (await grain.ViewAsync(aggregator, days)).Value;

    public async Task<DayResult> RunNextDayAsync(Dictionary<string, DailyTarget> targets) =>
        (await grain.RunNextDayAsync(targets)).Value;

    public async Task<MarketState> StateAsync() => (await grain.StateAsync()).Value;

    public Task CloseAsync() => release();
}
