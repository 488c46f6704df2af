using StorageEval.Markets.Beliefs.Equilibrium;
using StorageEval.Markets.Beliefs.Forecasts;
using StorageEval.Markets.Beliefs.Trials;
using StorageEval.Markets.Operator;
using StorageEval.Markets.Participants;

namespace StorageEval.Markets.Beliefs;

/// <summary>
/// Works out what each portfolio expects: its forecast and, if it allows for price impact, the equilibrium that would
/// hold if all shared that forecast.
/// </summary>
/// <param name="setup">The run's.</param>
/// <param name="fleet">All its bidders.</param>
/// <param name="trials">Where equilibria come from trial clearings; null where they come from a price impact.</param>
internal sealed class Expectations(MarketSetup setup, Fleet fleet, ITrialMarket? trials)
{
    /// <summary>How each search ended, since this was last cleared.</summary>
    public List<Convergence> Searches { get; } = [];

    /// <summary>From a step of a day on. Portfolios that forecast alike share one search.</summary>
    public async Task<Dictionary<PortfolioShards, MarketView>> ViewsAsync(
        Auction auction,
        IEnumerable<PortfolioShards> bidders,
        int day,
        int step,
        bool looksAhead = true
    )
    {
        Dictionary<PortfolioShards, MarketView> views = [];
        var first = auction.Clock.Days[day].First + step;
        foreach (var alike in bidders.GroupBy(bidder => BeliefOf(bidder.Portfolio, auction, looksAhead)))
        {
            var belief = alike.Key;
            var speaker = alike.First().Portfolio;
            var end = auction.Clock.EndOf(day, belief.FurtherDays);
            IEnumerable<PortfolioShards> concerned = belief.ForeseesImpact ? fleet.Portfolios : alike;
            var atNode = concerned
                .Select(bidder => bidder.Node)
                .Distinct()
                .ToDictionary(
                    node => node,
                    node => auction.ViewOf(speaker, node, day, first..end, withImpact: !belief.ForeseesImpact)
                );

            Dictionary<PortfolioShards, EquilibriumView>? equilibrium = null;
            var hasForecast = atNode[speaker.Node].Forecast is not null;
            if (hasForecast && belief.ForeseesImpact)
                equilibrium = await EquilibriumAsync(auction, atNode, speaker, day, step);
            else if (hasForecast && LearnsImpactFromAuction(auction, belief))
                equilibrium = WithDayAheadImpact(auction, atNode, alike);

            foreach (var bidder in alike)
                views[bidder] = atNode[bidder.Node] with { Equilibrium = equilibrium?[bidder] };
        }

        return views;
    }

    private static Dictionary<PortfolioShards, EquilibriumView> WithDayAheadImpact(
        Auction auction,
        Dictionary<int, MarketView> atNode,
        IEnumerable<PortfolioShards> bidders
    ) => bidders.ToDictionary(bidder => bidder, bidder => auction.WithDayAheadImpact(atNode[bidder.Node], bidder.Node));

    /// <summary>
    /// On a grid even a price-taker has seen by real time what the fleet does to prices. Holding out for those without it
    /// would only forfeit its award. A forecast from past prices has the fleet in it already, and an auction that
    /// ignores state of charge shows the effect of energy that may not exist.
    /// </summary>
    private bool LearnsImpactFromAuction(Auction auction, Belief belief) =>
        trials is not null
        && auction.IsRealTime
        && setup.StateOfCharge == StateOfChargeRule.Enforced
        && belief.Forecast is { AveragesPast: false, Custom: null };

    /// <summary>Null if the owners know too little yet to foresee one.</summary>
    private async Task<Dictionary<PortfolioShards, EquilibriumView>?> EquilibriumAsync(
        Auction auction,
        Dictionary<int, MarketView> atNode,
        Portfolio speaker,
        int day,
        int step
    )
    {
        if (trials is null)
        {
            var (views, convergence) = await new FleetEquilibrium(
                auction,
                fleet,
                atNode,
                speaker.Node,
                day,
                step
            ).FindAsync(setup.Equilibrium);
            Searches.Add(convergence);
            return views;
        }

        // In real time such a market dispatches the stores itself, and the day-ahead auction has shown their effect.
        if (auction.IsRealTime)
            return WithDayAheadImpact(auction, atNode, fleet.Portfolios);

        var furthest = auction.Clock.EndOf(day, TrialEquilibrium.MostFurtherDays) - auction.Clock.Days[day].First;
        var inTrial = atNode.ToDictionary(
            node => node.Key,
            node => node.Value with { Steps = Math.Min(node.Value.Horizon, furthest) }
        );
        var (expected, search) = await new TrialEquilibrium(trials, fleet, inTrial).FindAsync(
            day,
            speaker.Strategy.Forecast
        );
        if (search is not null)
            Searches.Add(search);
        return expected;
    }

    private Belief BeliefOf(Portfolio portfolio, Auction auction, bool looksAhead)
    {
        var strategy = portfolio.Strategy;
        var forecast = auction.ForecastOf(strategy);
        var hasOwnNoise = forecast.Method == ForecastMethod.Noise;
        var endsAtAwards = auction.IsRealTime && (setup.RealTimeOnlyAdds || trials is not null);

        // Such a bidder's own plan bears on nothing, so it needs no trial.
        var leavesAllToOperator =
            trials is not null
            && !auction.IsRealTime
            && strategy.LookaheadDays == 0
            && strategy.Bidder.OffersItsCosts(strategy.Conduct, setup.StateOfCharge);
        return new Belief(
            forecast,
            hasOwnNoise ? portfolio.Aggregator : null,
            looksAhead && !endsAtAwards ? strategy.LookaheadDays : 0,
            auction.ImpactIsForeseenBy(strategy) && !leavesAllToOperator,
            auction.TrackRecords?.Of(portfolio)
        );
    }

    /// <summary>All that tells one portfolio's expectation from another's.</summary>
    private sealed record Belief(
        Forecast Forecast,
        string? OwnerOfNoise,
        int FurtherDays,
        bool ForeseesImpact,
        TrackRecord? TrackRecord
    );
}
