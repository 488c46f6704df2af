using StorageEval.Core;
using StorageEval.Markets.Beliefs;
using StorageEval.Markets.Participants;
using StorageEval.Markets.Participants.Aggregators;
using StorageEval.Markets.Supply;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Operator;

/// <summary>The day-ahead auction's energy and services at one node.</summary>
internal sealed record ClearedDayAhead(ClearedMarket Energy, ClearedService[] Services);

/// <summary>Runs the day-ahead auction: beliefs, bids, clearing and awards.</summary>
internal sealed class DayAheadRound(
    Auction auction,
    CapacityAuction? capacity,
    ISupplySide supply,
    Fleet fleet,
    DayAheadExpectations expectations,
    ServiceAuction? serviceAuction
)
{
    /// <summary>The result at each node.</summary>
    public async Task<ClearedDayAhead[]> RunAsync(int day)
    {
        using var span = Telemetry.StartAuction(MarketNames.DayAhead);
        var steps = auction.Clock.Days[day].Count;
        var views = serviceAuction is null
            ? await expectations.ViewsAsync(Product.Energy, day)
            : await serviceAuction.RunAsync(day);

        PriceBand[] bands = [.. Enumerable.Range(0, steps).Select(step => supply.DayAheadBand(day, step))];
        var bidsByShard = await fleet.AskAllAsync(bidder =>
            bidder.AskAsync<BidDayAhead, DayAheadBids>(new(views[bidder] with { Steps = steps }, bands))
        );
        var products = auction.ServiceMarkets.Length + (capacity is null ? 0 : 1);
        var bidsByNode = fleet.ByNode(
            Array.ConvertAll(bidsByShard, DayAheadBids.Sum),
            DayAheadBids.Sum,
            DayAheadBids.None(steps, products)
        );

        var (nodes, convergence) = await supply.ClearDayAheadAsync(day, bidsByNode);
        if (convergence is not null)
            expectations.Searches.Add(convergence);
        ClearedDayAhead[] cleared =
        [
            .. nodes.Select((clearing, node) => Record(day, node, clearing, bidsByNode[node])),
        ];

        await AwardAsync(bidsByShard, nodes, cleared);
        return cleared;
    }

    private async Task AwardAsync(DayAheadBids[][] bidsByShard, NodeClearing[] nodes, ClearedDayAhead[] cleared)
    {
        // A node's schedules come in the order in which its shards offered their stores.
        var storesDealt = new int[nodes.Length];
        List<Task<double[][]>> answers = [];
        foreach (var (bidder, shards) in fleet.Portfolios.Zip(bidsByShard))
        {
            var awards = AwardsOf(nodes[bidder.Node]);
            var services = Array.ConvertAll(cleared[bidder.Node].Services, service => service.Terms);
            List<AwardDayAhead> calls = [];
            foreach (var shard in shards)
            {
                var first = storesDealt[bidder.Node];
                storesDealt[bidder.Node] += shard.Stores.Length;
                calls.Add(
                    new AwardDayAhead(awards with { Stores = awards.Stores[first..storesDealt[bidder.Node]] }, services)
                );
            }

            answers.Add(bidder.AskEachAsync<AwardDayAhead, double[]>(shard => calls[shard]));
        }

        foreach (var (bidder, awardMw) in fleet.Portfolios.Zip(await Task.WhenAll(answers)))
            bidder.AwardMw = Vectors.Sum(awardMw);
    }

    /// <summary>Capacity was sold earlier, so all that is held of it is taken.</summary>
    private NodeAwards AwardsOf(NodeClearing clearing)
    {
        var shares = clearing.ServiceShares;
        if (capacity is not null)
            shares = [.. shares, Array.ConvertAll(clearing.Energy, _ => 1.0)];
        return new NodeAwards(Array.ConvertAll(clearing.Energy, interval => interval.Point), clearing.Stores, shares);
    }

    private ClearedDayAhead Record(int day, int node, NodeClearing clearing, DayAheadBids bids)
    {
        List<ClearedService> services = [];
        foreach (var (index, record) in auction.Services[node].Index())
        {
            record.Add(clearing.ServicePrices[index]);
            var terms = auction.ServiceMarkets[index].Terms.During(auction.Clock.During(day));
            services.Add(
                new ClearedService(terms, auction.Cleared(record, day, ServiceTakenMw(index, clearing, bids)))
            );
        }

        if (capacity is not null)
            services.Add(capacity.Cleared(day, bids.ServiceMw[^1]));

        auction.Energy[node].Add(Array.ConvertAll(clearing.Energy, interval => interval.Price));
        var storageMw = Array.ConvertAll(clearing.Energy, interval => interval.StorageMw);
        return new ClearedDayAhead(auction.Cleared(auction.Energy[node], day, storageMw), [.. services]);
    }

    /// <summary>What is taken of the assets' own offers, and what the operator chose for the stores that it schedules.</summary>
    private static double[] ServiceTakenMw(int service, NodeClearing clearing, DayAheadBids bids)
    {
        double[] takenMw = [.. bids.ServiceMw[service].Zip(clearing.ServiceShares[service], (mw, share) => mw * share)];
        var chosen = Array.FindAll(clearing.Stores, store => store.ServiceMw.Length > 0);
        return chosen.Length == 0
            ? takenMw
            : Vectors.Plus(takenMw, Vectors.Sum(chosen.Select(store => store.ServiceMw[service])));
    }
}
