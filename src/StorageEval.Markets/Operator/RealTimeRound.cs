using StorageEval.Core;
using StorageEval.Core.Time;
using StorageEval.Markets.Beliefs;
using StorageEval.Markets.Participants;
using StorageEval.Markets.Participants.Aggregators;
using StorageEval.Markets.Supply;

namespace StorageEval.Markets.Operator;

/// <summary>Runs one day of real time: rebids as they fall due, and an auction in each interval.</summary>
internal sealed class RealTimeRound(
    Auction auction,
    ISupplySide supply,
    Fleet fleet,
    Expectations expectations,
    int day
)
{
    private readonly StepRange _steps = auction.Clock.Days[day];

    /// <summary>By node and interval.</summary>
    private readonly double[][] _storageMw = Array.ConvertAll(auction.Energy, _ =>
        new double[auction.Clock.Days[day].Count]
    );

    /// <summary>The form of each portfolio's standing bids.</summary>
    private readonly Dictionary<PortfolioShards, BidsOfInterval> _forms = [];

    private enum BidsOfInterval
    {
        Quantities,
        Curves,

        /// <summary>None: the supply side holds the stores and dispatches them.</summary>
        Stores,
    }

    private ICoOptimisingSupply CoOptimiser => (ICoOptimisingSupply)supply;

    private readonly int _gateClosureStep = Math.Max(1, auction.Clock.StepsBeforeNoon(day));

    /// <summary>
    /// Whether assets commit to the day's end state as the next day's auction closes, and then rebid. They must where
    /// they sell services there, which that state has to back.
    /// </summary>
    public bool CommitsAtGateClosure { get; init; }

    /// <summary>The market at each node.</summary>
    public async Task<ClearedMarket[]> RunAsync()
    {
        using var span = Telemetry.StartAuction(MarketNames.RealTime);
        var from = 0;
        while (from < _steps.Count)
        {
            await RebidAsync(from);
            var until = fleet.Portfolios.Select(bidder => NextRebid(bidder, from)).DefaultIfEmpty(_steps.Count).Min();
            await TradeAsync(from, until);
            from = until;
        }

        return [.. auction.Energy.Select((record, node) => auction.Cleared(record, day, _storageMw[node]))];
    }

    private int StepsPerBid(PortfolioShards bidder) =>
        bidder.Strategy.RebidSeconds is { } seconds
            ? (int)(seconds / Steps.Seconds(auction.Clock.Timeline.Step))
            : _steps.Count;

    private int NextRebid(PortfolioShards bidder, int step)
    {
        var stepsPerBid = StepsPerBid(bidder);
        var next = Math.Min(_steps.Count, ((step / stepsPerBid) + 1) * stepsPerBid);
        return step < _gateClosureStep && Commits(bidder) ? Math.Min(next, _gateClosureStep) : next;
    }

    private bool Commits(PortfolioShards bidder) => CommitsAtGateClosure && bidder.Strategy.ChoosesEndOfDay;

    private async Task RebidAsync(int step)
    {
        var committing = step == _gateClosureStep ? Array.FindAll(fleet.Portfolios, Commits) : [];
        await Task.WhenAll(committing.Select(bidder => bidder.AskAsync<CommitToEnd, bool>(new())));

        var due = Array.FindAll(fleet.Portfolios, bidder =>
            step % StepsPerBid(bidder) == 0 || committing.Contains(bidder)
        );
        var looksAhead = !CommitsAtGateClosure || step < _gateClosureStep;
        var views = await expectations.ViewsAsync(auction, due, day, step, looksAhead);
        var answers = await Task.WhenAll(
            due.Select(bidder => bidder.AskAsync<Rebid, RealTimeBids>(RebidCall(bidder, views[bidder], step)))
        );
        foreach (var (bidder, shards) in due.Zip(answers))
        {
            _forms[bidder] = FormOf(shards);
            if (_forms[bidder] == BidsOfInterval.Stores)
                CoOptimiser.OfferInRealTime(bidder.Node, step, [.. shards.SelectMany(shard => shard.Stores)]);
        }
    }

    /// <summary>A market that co-optimises can refuse a quantity, so there it is a curve like any other.</summary>
    private BidsOfInterval FormOf(RealTimeBids[] shards)
    {
        if (Array.TrueForAll(shards, shard => shard.Stores.Length > 0))
            return BidsOfInterval.Stores;
        var areQuantities = supply is not ICoOptimisingSupply && Array.TrueForAll(shards, shard => shard.AreQuantities);
        return areQuantities ? BidsOfInterval.Quantities : BidsOfInterval.Curves;
    }

    private Rebid RebidCall(PortfolioShards bidder, MarketView view, int step)
    {
        var intervals = NextRebid(bidder, step) - step;
        var baseline = auction.Energy[bidder.Node].Baseline.AsSpan(_steps.First + step, intervals).ToArray();
        var quotes = Vectors.Plus(baseline, view.CarbonPrices?[..intervals]);
        var priceStates = view.Chain?.StatesAfter(quotes.Zip(view.Forecast!, (quote, forecast) => quote - forecast));
        return new Rebid(new RealTimeSession(view with { Steps = intervals }, step, _steps.Count, priceStates), quotes);
    }

    private async Task TradeAsync(int from, int until)
    {
        // Quantities do not depend on the clearing, so they are gathered for the whole stretch at once.
        var quantitiesMw = await fleet.AskAllAsync(async bidder =>
            _forms[bidder] != BidsOfInterval.Quantities
                ? null
                : Vectors.Sum(await bidder.AskAsync<TradeQuantities, double[]>(new(until - from)))
        );

        IntervalClearing[]? cleared = null;
        for (var step = from; step < until; step++)
        {
            var band = supply.RealTimeBand(day, step);
            var bids = await Task.WhenAll(
                fleet.Portfolios.Select(
                    async (bidder, index) =>
                    {
                        if (quantitiesMw[index] is { } netMw)
                            return new BidCurve(netMw[step - from], []);
                        if (_forms[bidder] == BidsOfInterval.Stores)
                            return BidCurve.Empty;
                        return BidCurve.Sum(
                            await bidder.AskAsync<OfferInterval, BidCurve>(new(cleared?[bidder.Node].Point, band))
                        );
                    }
                )
            );

            cleared = await supply.ClearRealTimeAsync(day, step, fleet.ByNode(bids, BidCurve.Sum, BidCurve.Empty));
            for (var node = 0; node < cleared.Length; node++)
            {
                auction.Energy[node].Add(cleared[node].Price);
                _storageMw[node][step] = cleared[node].StorageMw;
            }
        }

        await Task.WhenAll(
            fleet.Portfolios.Select(bidder => CloseAsync(bidder, cleared![bidder.Node].Point, from..until))
        );
    }

    /// <summary>Tells a portfolio what it does not yet know of the intervals that have cleared.</summary>
    private Task CloseAsync(PortfolioShards bidder, ClearingPoint last, Range intervals)
    {
        return _forms[bidder] switch
        {
            BidsOfInterval.Curves => bidder.AskAsync<CloseInterval, bool>(new(last)),
            BidsOfInterval.Stores => bidder.AskEachAsync<FollowDispatch, bool>(DispatchOf),
            _ => Task.CompletedTask,
        };

        FollowDispatch DispatchOf(int shard) =>
            new(
                Array.ConvertAll(bidder.Portfolio.Assets[bidder.AssetsOf(shard)], asset =>
                    CoOptimiser.DispatchOf(asset.Name, intervals)
                )
            );
    }
}
