using StorageEval.Core;
using StorageEval.Markets.Equilibrium;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Clearing;

/// <summary>Runs the day-ahead auction: forecasts down, bids up, awards down.</summary>
internal sealed class DayAheadRound(
    Auction auction,
    CapacityAuction? capacity,
    ISupplySide supply,
    Fleet fleet,
    Expectations expectations
)
{
    /// <summary>Energy and services at each node.</summary>
    public async Task<(ClearedMarket Energy, ClearedService[] Services)[]> RunAsync(int day)
    {
        using var span = Telemetry.StartAuction(Auction.DayAhead);
        var steps = auction.Clock.Days[day].Count;
        var outlooks = await expectations.OutlooksAsync(auction, fleet.Holdings, day, 0);
        PriceBand[] bands = [.. Enumerable.Range(0, steps).Select(step => supply.Band(isRealTime: false, day, step))];
        var bids = await fleet.AskAllAsync(async holding =>
            DayAheadBids.Sum(
                await holding.AskAsync<BidDayAhead, DayAheadBids>(new(outlooks[holding] with { Steps = steps }, bands))
            )
        );
        var book = fleet.ByNode(
            bids,
            DayAheadBids.Sum,
            DayAheadBids.None(steps, auction.ServiceMarkets.Length + (capacity is null ? 0 : 1))
        );
        var (nodes, convergence) = await supply.ClearDayAheadAsync(day, book);
        if (convergence is not null)
            expectations.Searches.Add(convergence);

        (ClearedMarket Energy, ClearedService[] Services)[] cleared =
        [
            .. nodes.Select((clearing, node) => Record(day, node, clearing, book[node])),
        ];
        var storesAwarded = new int[nodes.Length];
        await Task.WhenAll(
            fleet.Holdings.Select(
                (holding, index) =>
                {
                    var (node, stores) = (holding.Portfolio.Node, bids[index].Stores.Length);
                    storesAwarded[node] += stores;
                    return AwardAsync(
                        holding,
                        nodes[node],
                        (storesAwarded[node] - stores)..storesAwarded[node],
                        cleared[node].Services
                    );
                }
            )
        );
        return cleared;
    }

    private async Task AwardAsync(Holding holding, NodeClearing clearing, Range stores, ClearedService[] services)
    {
        var (storeMw, storeServiceMw) = (clearing.StoreMw[stores], clearing.StoreServiceMw?[stores]);
        var awards = new AwardDayAhead(
            Array.ConvertAll(clearing.Energy, interval => interval.Cut),
            [],
            Array.ConvertAll(services, service => service.Terms),
            capacity is null
                ? clearing.ServiceShares
                : [.. clearing.ServiceShares, Array.ConvertAll(clearing.Energy, _ => 1.0)]
        );
        holding.AwardMw = Vectors.Sum(
            await holding.AskEachAsync<AwardDayAhead, double[]>(assets =>
                storeMw.Length == 0
                    ? awards
                    : awards with
                    {
                        StoreMw = storeMw[assets],
                        StoreServiceMw = storeServiceMw?[assets],
                    }
            )
        );
    }

    private (ClearedMarket Energy, ClearedService[] Services) Record(
        int day,
        int node,
        NodeClearing clearing,
        DayAheadBids bids
    )
    {
        auction.Energy[node].Add(Array.ConvertAll(clearing.Energy, interval => interval.Price));
        List<ClearedService> services = [];
        foreach (var (index, record) in auction.Services[node].Index())
        {
            record.Add(clearing.ServicePrices[index]);
            double[] takenMw = [.. bids.ServiceMw[index].Zip(clearing.ServiceShares[index], (mw, share) => mw * share)];
            if (clearing.StoreServiceMw is [_, ..] stores)
                takenMw = Vectors.Plus(takenMw, Vectors.Sum(stores.Select(store => store[index])));
            services.Add(
                new(
                    auction.ServiceMarkets[index].Terms.During(auction.Clock.During(day)),
                    auction.Cleared(record, day, takenMw)
                )
            );
        }

        if (capacity is not null)
            services.Add(capacity.Cleared(day, bids.ServiceMw[^1]));
        return (
            auction.Cleared(
                auction.Energy[node],
                day,
                Array.ConvertAll(clearing.Energy, interval => interval.StorageMw)
            ),
            [.. services]
        );
    }
}
