using StorageEval.Markets.Beliefs.Equilibrium;
using StorageEval.Markets.Beliefs.Forecasts;
using StorageEval.Markets.Operator;
using StorageEval.Markets.Participants;
using StorageEval.Markets.Participants.Aggregators;
using StorageEval.Markets.Participants.Storage;

namespace StorageEval.Markets.Beliefs.Trials;

/// <summary>The equilibrium of the whole fleet on one forecast, where it comes from a trial clearing of the market.</summary>
/// <param name="market">What clears the trial.</param>
/// <param name="fleet">All its bidders.</param>
/// <param name="atNode">The forecast at each node that has any, with the steps that the trial covers as those bid for.</param>
internal sealed class TrialEquilibrium(ITrialMarket market, Fleet fleet, Dictionary<int, MarketView> atNode)
{
    /// <summary>A trial covers at most this many days after the one bid for. A longer plan sets where the last of them ends.</summary>
    public const int MostFurtherDays = 7;

    /// <summary>No views if the owners know too little yet.</summary>
    public async Task<(Dictionary<PortfolioShards, EquilibriumView>? Views, Convergence? Convergence)> FindAsync(
        int day,
        Forecast forecast
    )
    {
        var bidders = await fleet.AskAllAsync(async member =>
        {
            var offers = await member.AskAsync<OfferInTrial, StoreOffer[]>(new(atNode[member.Node]));
            var isStrategic = member.Strategy.DayAheadConduct == Conduct.Strategic;
            return new TrialBidder(
                member.Portfolio.Aggregator,
                member.Node,
                isStrategic,
                [.. offers.SelectMany(shard => shard)]
            );
        });
        var steps = atNode.Values.First().Steps;
        if (await market.TryAsync(new Trial(day, steps, forecast, bidders)) is not { } outcome)
            return (null, null);

        Dictionary<PortfolioShards, EquilibriumView> views = [];
        foreach (var (member, bidder, schedules) in fleet.Portfolios.Zip(bidders, outcome.Schedules))
        {
            var view = atNode[member.Node];
            var prices = ExpectedPrices(view, outcome.Prices[member.Node]);
            var plans = bidder
                .Offers.Zip(schedules)
                .ToDictionary(pair => pair.First.Asset.Name, pair => PlanOf(pair.First, pair.Second, view.StepHours));
            views[member] = new EquilibriumView([new WeightedPrices(prices, 1)], prices, prices) { Plans = plans };
        }

        return (views, outcome.Convergence);
    }

    /// <summary>The trial's prices as the owner sees them, and its forecast where the trial ends before its horizon.</summary>
    private static double[] ExpectedPrices(MarketView view, double[][] cleared)
    {
        double[] prices = [.. view.Forecast!];
        var bonus = view.TrialBonus();
        foreach (var (product, byStep) in cleared.Index())
        {
            foreach (var (step, price) in byStep.Index())
                prices[(product * view.Horizon) + step] =
                    price + (bonus.Length == 0 ? 0 : bonus[(product * view.Steps) + step]);
        }

        return prices;
    }

    private static StoragePlan PlanOf(StoreOffer offer, StoreSchedule schedule, double stepHours)
    {
        var levelsMwh = new StoreCourse(offer.Asset, offer.Frame.StartMwh, stepHours).Levels(schedule.NetMw);
        return new StoragePlan(schedule.NetMw, levelsMwh, schedule.ServiceMw);
    }
}
