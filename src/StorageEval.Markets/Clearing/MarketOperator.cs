using StorageEval.Markets.Auditing;
using StorageEval.Markets.Equilibrium;

namespace StorageEval.Markets.Clearing;

/// <summary>Owns a run's clock: each day it clears the day-ahead auction, then real time, and settles.</summary>
/// <param name="findAggregator">The actor of the shard at an index.</param>
internal sealed class MarketOperator(Func<int, IAggregatorActor> findAggregator) : IOperatorActor
{
    private readonly List<Convergence> _equilibria = [];
    private MarketSetup _setup = null!;
    private Shard[] _shards = [];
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
                .SelectMany(portfolio => portfolio.Assets.Chunk(Shard.MaxAssets).Select(assets => portfolio with { Assets = assets }))
                .Select((part, index) => new Shard(part, findAggregator(index))),
        ];
        foreach (var shard in _shards)
            await shard.Actor.AssignAsync(new PortfolioAssignment(shard.Portfolio, setup.ReportEachAsset));
    }

    public async Task<DayResult> RunNextDayAsync()
    {
        _equilibria.Clear();
        ClearedMarket? dayAhead = null, realTime = null;
        Dictionary<Shard, double[]>? awardsMw = null;
        if (_dayAhead is not null)
        {
            var outlooks = await OutlooksAsync(_dayAhead, null, null);
            var bids = await Shard.AskAllAsync(_shards, shard => shard.Actor.BidDayAheadAsync(outlooks[shard.Portfolio.Aggregator]));
            dayAhead = _dayAhead.Clear(_day, Vectors.Sum(bids));
            awardsMw = _shards.Zip(bids).ToDictionary();
        }

        if (_realTime is not null)
        {
            var outlooks = await OutlooksAsync(_realTime, dayAhead, awardsMw);
            var (quotes, gateClosureStep) = (_realTime.Baseline(_day), _realTime.StepsBeforeNoon(_day));
            var bids = await Shard.AskAllAsync(
                _shards, shard => shard.Actor.BidRealTimeAsync(new RealTimeDay(outlooks[shard.Portfolio.Aggregator], quotes, gateClosureStep)));
            realTime = _realTime.Clear(_day, Vectors.Sum(bids));
        }

        return await SettleAsync(new ClearedDay($"{(_dayAhead ?? _realTime)!.DateOf(_day++):uuuu-MM-dd}", dayAhead, realTime));
    }

    public async Task<AssetAccount[]> AccountsAsync() =>
        [.. (await Shard.AskAllAsync(_shards, shard => shard.Actor.AccountsAsync())).SelectMany(accounts => accounts)];

    /// <summary>Each aggregator's outlook. Those that allow for price impact and share a forecast share one equilibrium.</summary>
    private async Task<Dictionary<string, Outlook>> OutlooksAsync(Auction auction, ClearedMarket? earlier, Dictionary<Shard, double[]>? awardsMw)
    {
        var outlooks = new Dictionary<string, Outlook>();
        foreach (var alike in _setup.Portfolios.GroupBy(portfolio => (portfolio.Strategy.Forecast, portfolio.Strategy.LookaheadDays, Foresees: auction.ImpactIsForeseenBy(portfolio.Strategy))))
        {
            var outlook = auction.OutlookFor(_day, alike.First().Strategy, earlier);
            Dictionary<string, WeightedPrices[]>? blends = null;
            if (alike.Key.Foresees && outlook.Forecast is not null)
            {
                (blends, var convergence) = await FleetEquilibrium.SolveAsync(_shards, outlook, auction.ImpactPerMw, awardsMw, auction == _realTime, _setup.Equilibrium);
                _equilibria.Add(convergence);
            }

            foreach (var portfolio in alike)
                outlooks[portfolio.Aggregator] = outlook with { Blend = blends?[portfolio.Aggregator] };
        }

        return outlooks;
    }

    private async Task<DayResult> SettleAsync(ClearedDay cleared)
    {
        var statements = await Shard.AskAllAsync(_shards, shard => shard.Actor.SettleAsync(cleared));
        var log = new AuditLog(cleared.Date);
        MarketAudit.Check(_setup, cleared, statements, log);
        var dispatch = _setup.ReportEachAsset
            ? statements.SelectMany(statement => statement.EachAsset)
            : statements.Select(statement => statement.Total).GroupBy(total => total.Name).Select(shards => Dispatch.Sum(shards.Key, [.. shards]));
        return new DayResult(
            cleared,
            [.. dispatch],
            [.. _equilibria],
            log.Checks + statements.Sum(statement => statement.AuditChecks),
            [.. statements.SelectMany(statement => statement.Violations), .. log.Violations]);
    }
}
