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

    /// <summary>The portfolios whose standing bids depend on the price.</summary>
    private readonly HashSet<PortfolioShards> _curveBidders = [];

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
        return Math.Min(_steps.Count, ((step / stepsPerBid) + 1) * stepsPerBid);
    }

    private async Task RebidAsync(int step)
    {
        var due = Array.FindAll(fleet.Portfolios, bidder => step % StepsPerBid(bidder) == 0);
        var views = await expectations.ViewsAsync(auction, due, day, step);
        var answers = await Task.WhenAll(
            due.Select(bidder => bidder.AskAsync<Rebid, bool>(RebidCall(bidder, views[bidder], step)))
        );
        foreach (var (bidder, shardsBidQuantities) in due.Zip(answers))
        {
            if (shardsBidQuantities.Contains(false))
                _curveBidders.Add(bidder);
            else
                _curveBidders.Remove(bidder);
        }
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
            _curveBidders.Contains(bidder)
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
            _curveBidders.Select(bidder => bidder.AskAsync<CloseInterval, bool>(new(cleared![bidder.Node].Point)))
        );
    }
}
