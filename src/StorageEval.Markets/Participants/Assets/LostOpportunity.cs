using StorageEval.Core.Assets;
using StorageEval.Markets.Beliefs;
using StorageEval.Markets.Participants.Storage;
using StorageEval.Optimization;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Participants.Assets;

/// <summary>
/// How much more an asset could have earned on a day at the prices that cleared, between the same states of charge.
/// With two markets it is the sum of a part for each, in which the position taken before is sunk.
/// </summary>
/// <param name="asset">The store.</param>
/// <param name="options">How its best schedules are found.</param>
/// <param name="realTimeOnlyAdds">Whether real time could only add to the day-ahead charge and discharge.</param>
internal sealed class LostOpportunity(StorageAsset asset, SolverOptions options, bool realTimeOnlyAdds)
{
    /// <summary>These keep no model, and so leave alone those that the asset bids with.</summary>
    private readonly PlanSolvers _solvers = new(options);

    public double Of(Delivery delivery, OpeningState opening, Dispatch dispatch, Earnings earned)
    {
        var day = delivery.Day;
        if (day.RealTime is null)
        {
            var frame = new PlanFrame(opening.SocMwh, dispatch.SocMwh[^1], []);
            return BestDayAheadProfit(day, frame) - (earned.Profit() - earned.OtherRevenue);
        }

        return DayAheadPart(delivery, opening.ExpectedSocMwh) + RealTimePart(delivery, opening.SocMwh, dispatch);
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

        var forServices = day.Services.Zip(delivery.ServiceMw, (service, mw) => service.Market.Revenue(mw)).Sum();
        var profit = EnergyProfit(market, delivery.AwardMw) + forServices;
        return Math.Max(0, BestDayAheadProfit(day, new PlanFrame(startMwh, endMwh, [])) - profit);
    }

    /// <summary>The award is bought back at real-time prices whatever the store does, so it drops out.</summary>
    private double RealTimePart(Delivery delivery, double startMwh, Dispatch dispatch)
    {
        var market = delivery.Day.RealTime!;
        var steps = market.Prices.Length;
        var terms = Array.ConvertAll(delivery.Day.Services, service => service.Terms);
        var stepsPerAward = steps / delivery.AwardMw.Length;
        var room = new TradingRoom(asset, startMwh, terms, delivery.ServiceMw, steps, market.StepHours, stepsPerAward);
        if (realTimeOnlyAdds)
            room.KeepAtLeast(room.Follow(dispatch.DayAheadMw).TradedMw);

        var frame = new PlanFrame(startMwh, dispatch.SocMwh[^1], room.Limits);
        return BestProfit(market, [], [], frame) - EnergyProfit(market, dispatch.NetMw);
    }

    private double BestDayAheadProfit(ClearedDay day, PlanFrame frame)
    {
        var terms = Array.ConvertAll(day.Services, service => service.Terms);
        var markets = Array.ConvertAll(day.Services, service => service.Market);
        return BestProfit(day.DayAhead!, terms, markets, frame);
    }

    private double BestProfit(ClearedMarket energy, ServiceTerms[] terms, ClearedMarket[] services, PlanFrame frame)
    {
        double[] prices = [.. energy.Prices, .. services.SelectMany(service => service.Prices)];
        var steps = energy.Prices.Length;
        var view = new MarketView(prices, steps, steps, energy.StepHours, terms);
        var best = new StoragePlanner(asset, _solvers, view, frame).Plan();
        var forServices = services.Zip(best.ServiceMw, (service, mw) => service.Revenue(mw)).Sum();
        return EnergyProfit(energy, best.TradedMw) + forServices;
    }

    private double EnergyProfit(ClearedMarket market, double[] netMw) =>
        market.Revenue(netMw) - (asset.WearCostPerMwh * market.StepHours * netMw.Sum(Math.Abs));
}
