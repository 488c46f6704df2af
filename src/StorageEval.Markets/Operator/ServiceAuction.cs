using StorageEval.Markets.Beliefs;
using StorageEval.Markets.Participants.Aggregators;
using StorageEval.Markets.Rules;

namespace StorageEval.Markets.Operator;

/// <summary>
/// Buys reserves and regulation where each interval and product clears on its own. It closes just before the auction of
/// energy, so that an asset whose offer loses can still trade the power, and always bids what it can deliver.
/// </summary>
internal sealed class ServiceAuction(Auction dayAhead, Fleet fleet, DayAheadExpectations expectations)
{
    /// <summary>Tells the assets what they have won, and returns what each portfolio then expects of energy.</summary>
    public async Task<Dictionary<PortfolioShards, MarketView>> RunAsync(int day)
    {
        var steps = dayAhead.Clock.Days[day];
        var views = await expectations.ViewsAsync(Product.Services, day);
        var byPortfolio = await fleet.AskAllAsync(bidder =>
            bidder.AskAsync<OfferServices, BidCurve[][]>(new(views[bidder] with { Steps = steps.Count }))
        );
        BidCurve[][][] byShard = [.. byPortfolio.SelectMany(shards => shards)];

        var cleared = new ProRataClearing[dayAhead.ServiceMarkets.Length][];
        foreach (var (service, market) in dayAhead.ServiceMarkets.Index())
        {
            cleared[service] = new ProRataClearing[steps.Count];
            for (var step = 0; step < steps.Count; step++)
            {
                var offers = BidCurve.Sum(Array.ConvertAll(byShard, shard => shard[service][step]));
                cleared[service][step] = Clear(offers, market, steps.First + step);
            }
        }

        var plansStand = await fleet.AskAllAsync(bidder => bidder.AskAsync<AwardServices, bool>(new(cleared)));
        var mustPlanAgain = plansStand.Any(shards => shards.Contains(false));
        return mustPlanAgain ? await expectations.ViewsAsync(Product.Energy, day) : views;
    }

    private static ProRataClearing Clear(BidCurve offers, ServiceMarket market, int step) =>
        ProRataClearing
            .Of(offers, mw => ServicePriceFloor.Price(market.Impact, step, mw, market.Baseline[0][step]))
            .Clearing;
}
