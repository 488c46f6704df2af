using StorageEval.Markets.Beliefs;
using StorageEval.Markets.Beliefs.Equilibrium;
using StorageEval.Markets.Participants;
using StorageEval.Markets.Participants.Aggregators;
using StorageEval.Markets.Participants.Storage;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Supply.History;

/// <summary>
/// Schedules the stores whose state of charge a day-ahead auction keeps, for the most welfare by their bids.
/// </summary>
/// <param name="supply">For each interval, the price at the fleet's net discharge.</param>
/// <param name="curves">All other bids, by interval.</param>
/// <param name="stores">At their costs or with curves.</param>
/// <param name="stepHours">The length of an interval.</param>
internal sealed class StoreScheduling(
    Func<double, double>[] supply,
    BidCurve[] curves,
    StoreOffer[] stores,
    double stepHours
)
{
    private const int ChunksPerCore = 4;

    /// <summary>Clears each interval on its own, which is exact if all stores can deliver that. Null if not.</summary>
    public StoreSchedule[]? ClearedByInterval()
    {
        QuantityOffer[] offers = [.. stores.OfType<QuantityOffer>()];
        if (offers.Length < stores.Length)
            return null;

        var bands = Array.ConvertAll(curves, _ => PriceBand.Any);
        var offered = BidMerging.Merge(Array.ConvertAll(offers, offer => offer.Bid), bands).Energy;
        ClearingPoint[] points =
        [
            .. supply.Select((priceAt, step) => BidCurve.Sum([curves[step], offered[step]]).Cross(priceAt).Point),
        ];
        var schedules = new StoreSchedule[offers.Length];
        foreach (var (index, offer) in offers.Index())
        {
            double[] netMw =
            [
                .. points.Select((point, step) => point.Award(offer.Bid.FirmMw[step], offer.Bid.StepsIn(step))),
            ];
            if (!CurveStore.CanDeliver(offer, netMw, stepHours))
                return null;
            schedules[index] = new StoreSchedule(netMw, []);
        }

        return schedules;
    }

    /// <summary>
    /// The schedules of most welfare are those of competitive stores that face the true supply and all other bids.
    /// </summary>
    public async Task<(StoreSchedule[] Schedules, Convergence Convergence)> SearchAsync(
        double[]? carbonPrices,
        double fleetMw,
        EquilibriumOptions options
    )
    {
        Func<double, double>[] residualSupply =
        [
            .. curves.Zip(supply, (curve, priceAt) => curve.ResidualPrice(priceAt)),
        ];
        var idlePrices = Array.ConvertAll(residualSupply, priceAt => priceAt(0));
        var prices = Vectors.Plus(idlePrices, carbonPrices);
        var view = new MarketView(prices, prices.Length, prices.Length, stepHours, []) { CarbonPrices = carbonPrices };
        var planners = Array.ConvertAll(stores, store => PlannerOf(store, view));

        var group = new OwnerGroup(async blend => PlannedSales.Sum(await PlanEachAsync(planners, blend)), null);
        var response = new PriceResponse(prices, (step, mw) => idlePrices[step] - residualSupply[step](mw), fleetMw);
        var convergence = await new EquilibriumSearch(response, stepHours, [group]).RunAsync(options);

        var plans = await PlanEachAsync(planners, group.Blend());
        return (Array.ConvertAll(plans, plan => new StoreSchedule(plan.SoldMw, [])), convergence);
    }

    private static Func<WeightedPrices[], PlannedSales> PlannerOf(StoreOffer store, MarketView view)
    {
        if (store is QuantityOffer curves)
            return new CurveStore(curves, view.StepHours, view.CarbonPrices).SalesAt;

        var planner = new StoragePlanner(store.Asset, new PlanSolvers(store.Solver), view, store.Frame);
        if (store is not CostOffer { BuyBackPrices: [_, ..] buyBackPrices })
            return planner.SalesAt;
        return blend =>
        {
            var sales = planner.SalesAt(Array.ConvertAll(blend, part => part.Less(buyBackPrices)));
            return sales with { Cost = sales.Cost + (view.StepHours * Vectors.Dot(sales.SoldMw, buyBackPrices)) };
        };
    }

    private static async Task<PlannedSales[]> PlanEachAsync(
        Func<WeightedPrices[], PlannedSales>[] planners,
        WeightedPrices[] blend
    )
    {
        var chunkSize = (planners.Length / (ChunksPerCore * Environment.ProcessorCount)) + 1;
        var chunks = planners
            .Chunk(chunkSize)
            .Select(chunk => Task.Run(() => Array.ConvertAll(chunk, plan => plan(blend))));
        return [.. (await Task.WhenAll(chunks)).SelectMany(plans => plans)];
    }
}
