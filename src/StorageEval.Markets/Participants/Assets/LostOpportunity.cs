using StorageEval.Core.Assets;
using StorageEval.Markets.Beliefs;
using StorageEval.Markets.Participants.Storage;
using StorageEval.Optimization;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Participants.Assets;

/// <summary>
/// How much more an asset could have earned on a day at the prices that cleared, between the same states of charge.
/// With two markets it is the larger of a part for each, in which the position taken before is sunk. Their sum would
/// count twice a schedule that is the wrong one in both.
/// </summary>
/// <param name="asset">The store.</param>
/// <param name="options">How its best schedules are found.</param>
/// <param name="realTimeOnlyAdds">Whether real time could only add to the day-ahead charge and discharge.</param>
internal sealed class LostOpportunity(StorageAsset asset, SolverOptions options, bool realTimeOnlyAdds)
{
    public double Of(Delivery delivery, OpeningState opening, Dispatch dispatch, Earnings earned)
    {
        var day = delivery.Day;
        if (day.RealTime is null)
        {
            var frame = new PlanFrame(opening.SocMwh, dispatch.SocMwh[^1], []);
            return BestProfit(day.DayAhead!, day.Services, frame) - (earned.Profit() - earned.OtherRevenue);
        }

        return Math.Max(DayAheadPart(delivery, opening.ExpectedSocMwh), RealTimePart(day, opening.SocMwh, dispatch));
    }

    /// <summary>Awards that the store cannot meet may earn more than any schedule, and then nothing was lost.</summary>
    private double DayAheadPart(Delivery delivery, double startMwh)
    {
        var day = delivery.Day;
        var market = day.DayAhead!;
        var ratedRange = new EnergyRange(asset.MinMwh, asset.MaxMwh);
        var endMwh = startMwh;
        foreach (var mw in delivery.AwardMw)
        {
            var keptMwh = asset.KeptOver(market.StepHours) * endMwh;
            endMwh = ratedRange.Nearest(keptMwh + asset.StoredMwhAt(mw, market.StepHours));
        }

        var bestProfit = BestProfit(market, day.Services, new PlanFrame(startMwh, endMwh, []));
        return Math.Max(0, bestProfit - Profit(market, delivery.AwardMw, day.Services, delivery.ServiceMw));
    }

    /// <summary>Awards are bought back at real-time prices whatever the store does, so they drop out.</summary>
    private double RealTimePart(ClearedDay day, double startMwh, Dispatch dispatch)
    {
        var market = day.RealTime!;
        var steps = market.Prices.Length;
        var services = Array.ConvertAll(day.Services, service => new ClearedService(
            InSteps(service.Terms, steps),
            service.Held!
        ));
        var frame = new PlanFrame(startMwh, dispatch.SocMwh[^1], []);
        if (!realTimeOnlyAdds)
            return BestProfit(market, services, frame)
                - Profit(market, dispatch.NetMw, services, dispatch.HeldServiceMw);

        // Only the kernel takes limits on each step's trade, so here the reserves stay as they were held.
        var terms = Array.ConvertAll(services, service => service.Terms);
        var room = new TradingRoom(asset, startMwh, terms, dispatch.HeldServiceMw, steps, market.StepHours);
        room.KeepAtLeast(room.Follow(dispatch.DayAheadMw).TradedMw);
        return BestProfit(market, [], frame with { Limits = room.Limits }) - Profit(market, dispatch.NetMw, [], []);
    }

    private static ServiceTerms InSteps(ServiceTerms terms, int steps) =>
        terms with
        {
            Up = Vectors.Hold(terms.Up, steps),
            Down = Vectors.Hold(terms.Down, steps),
            DeployedUp = Vectors.Hold(terms.DeployedUp, steps),
            DeployedDown = Vectors.Hold(terms.DeployedDown, steps),
        };

    private double BestProfit(ClearedMarket energy, ClearedService[] services, PlanFrame frame)
    {
        // A service that pays nothing all day cannot help, and with none left the kernel solves the rest.
        var paying = Array.FindAll(services, service => service.Market.Prices.Any(price => price > 0));
        double[] prices = [.. energy.Prices, .. paying.SelectMany(service => service.Market.Prices)];
        var steps = energy.Prices.Length;
        var view = new MarketView(
            prices,
            steps,
            steps,
            energy.StepHours,
            Array.ConvertAll(paying, service => service.Terms)
        );
        // These solvers keep no model, and so leave alone those that the asset bids with.
        using var solvers = new PlanSolvers(options);
        var best = new StoragePlanner(asset, solvers, view, frame).Plan();
        return Profit(energy, best.TradedMw, paying, best.ServiceMw);
    }

    private double Profit(ClearedMarket energy, double[] netMw, ClearedService[] services, double[][] serviceMw)
    {
        var forServices = services.Zip(serviceMw, (service, mw) => service.Market.Revenue(mw)).Sum();
        var degradationCost = asset.WearCostPerMwh * energy.StepHours * netMw.Sum(Math.Abs);
        return energy.Revenue(netMw) + forServices - degradationCost;
    }
}
