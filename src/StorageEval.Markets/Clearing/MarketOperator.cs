using StorageEval.Markets.Auditing;

namespace StorageEval.Markets.Clearing;

/// <summary>Owns a run's clock: each day it clears the day-ahead auction, then real time, and settles.</summary>
/// <param name="findAggregator">The actor of the shard at an index.</param>
internal sealed class MarketOperator(Func<int, IAggregatorActor> findAggregator) : IOperatorActor
{
    // Together these bound the asset calls in flight. The size is fixed, so sums round alike on every machine.
    private const int AssetsPerShard = 128;
    private static readonly int ShardsAtOnce = 2 * Environment.ProcessorCount;

    private MarketSetup _setup = null!;
    private (Portfolio Portfolio, IAggregatorActor Actor)[] _shards = [];
    private Auction? _dayAhead;
    private Auction? _realTime;
    private int _day;

    public async Task OpenAsync(MarketSetup setup)
    {
        _setup = setup;
        _dayAhead = setup.DayAhead is null ? null : new Auction(setup.DayAhead);
        _realTime = setup.RealTime is null ? null : new Auction(setup.RealTime);
        _shards =
        [
            .. setup.Portfolios
                .SelectMany(portfolio => portfolio.Assets.Chunk(AssetsPerShard).Select(assets => portfolio with { Assets = assets }))
                .Select((shard, index) => (shard, findAggregator(index))),
        ];
        foreach (var batch in _shards.Chunk(ShardsAtOnce))
            await Task.WhenAll(batch.Select(shard => shard.Actor.AssignAsync(new PortfolioAssignment(shard.Portfolio, setup.ReportEachAsset))));
    }

    public async Task<DayResult> RunNextDayAsync()
    {
        var dayAhead = _dayAhead is null ? null : await ClearAsync(
            _dayAhead, strategy => _dayAhead.OutlookFor(_day, strategy), (actor, outlook) => actor.BidDayAheadAsync(outlook));
        var realTime = _realTime is null ? null : await ClearAsync(
            _realTime,
            strategy => new RealTimeDay(_realTime.OutlookFor(_day, strategy, dayAhead), _realTime.Baseline(_day), _realTime.StepsBeforeNoon(_day)),
            (actor, day) => actor.BidRealTimeAsync(day));
        var cleared = new ClearedDay($"{(_dayAhead ?? _realTime)!.DateOf(_day):uuuu-MM-dd}", dayAhead, realTime);
        var statements = await AskAllAsync((_, actor) => actor.SettleAsync(cleared));
        _day++;

        var log = new AuditLog(cleared.Date);
        MarketAudit.Check(_setup, cleared, statements, log);
        var dispatch = _setup.ReportEachAsset
            ? statements.SelectMany(statement => statement.EachAsset)
            : statements.Select(statement => statement.Total).GroupBy(total => total.Name).Select(shards => Dispatch.Sum(shards.Key, [.. shards]));
        return new DayResult(
            cleared,
            [.. dispatch],
            log.Checks + statements.Sum(statement => statement.AuditChecks),
            [.. statements.SelectMany(statement => statement.Violations), .. log.Violations]);
    }

    public async Task<AssetAccount[]> AccountsAsync() => [.. (await AskAllAsync((_, actor) => actor.AccountsAsync())).SelectMany(accounts => accounts)];

    private async Task<ClearedMarket> ClearAsync<TCall>(Auction auction, Func<Strategy, TCall> callFor, Func<IAggregatorActor, TCall, Task<double[]>> bid)
    {
        var calls = _setup.Portfolios.Select(portfolio => portfolio.Strategy).Distinct().ToDictionary(strategy => strategy, callFor);
        return auction.Clear(_day, Vectors.Sum(await AskAllAsync((portfolio, actor) => bid(actor, calls[portfolio.Strategy]))));
    }

    private async Task<List<T>> AskAllAsync<T>(Func<Portfolio, IAggregatorActor, Task<T>> ask)
    {
        var answers = new List<T>(_shards.Length);
        foreach (var batch in _shards.Chunk(ShardsAtOnce))
            answers.AddRange(await Task.WhenAll(batch.Select(shard => ask(shard.Portfolio, shard.Actor))));
        return answers;
    }
}
