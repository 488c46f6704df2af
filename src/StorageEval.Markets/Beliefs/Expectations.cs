using StorageEval.Markets.Beliefs.Equilibrium;
using StorageEval.Markets.Beliefs.Forecasts;
using StorageEval.Markets.Operator;
using StorageEval.Markets.Participants;

namespace StorageEval.Markets.Beliefs;

/// <summary>
/// Works out what each portfolio expects: its forecast and, if it allows for price impact, the equilibrium that would
/// hold if all shared that forecast.
/// </summary>
internal sealed class Expectations(MarketSetup setup, Fleet fleet)
{
    /// <summary>How each search ended, since this was last cleared.</summary>
    public List<Convergence> Searches { get; } = [];

    /// <summary>From a step of a day on. Portfolios that forecast alike share one search.</summary>
    public async Task<Dictionary<PortfolioShards, MarketView>> ViewsAsync(
        Auction auction,
        IEnumerable<PortfolioShards> bidders,
        int day,
        int step
    )
    {
        Dictionary<PortfolioShards, MarketView> views = [];
        var first = auction.Clock.Days[day].First + step;
        foreach (var alike in bidders.GroupBy(bidder => BeliefOf(bidder.Portfolio, auction)))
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
            if (belief.ForeseesImpact && atNode[speaker.Node].Forecast is not null)
            {
                var search = new FleetEquilibrium(auction, fleet, atNode, speaker.Node, day, step);
                (equilibrium, var convergence) = await search.FindAsync(setup.Equilibrium);
                Searches.Add(convergence);
            }

            foreach (var bidder in alike)
                views[bidder] = atNode[bidder.Node] with { Equilibrium = equilibrium?[bidder] };
        }

        return views;
    }

    private Belief BeliefOf(Portfolio portfolio, Auction auction)
    {
        var strategy = portfolio.Strategy;
        var forecast = auction.ForecastOf(strategy);
        var hasOwnNoise = forecast.Method == ForecastMethod.Noise;
        var endsAtAwards = auction.IsRealTime && setup.AwardsBind();

        // Such a bidder's own plan bears on nothing, so it needs no search.
        var leavesAllToOperator =
            setup.Supply.Design == AuctionDesign.CoOptimised
            && !auction.IsRealTime
            && strategy is { Bidder.IsScheduledByOperator: true, LookaheadDays: 0 };
        return new Belief(
            forecast,
            hasOwnNoise ? portfolio.Aggregator : null,
            endsAtAwards ? 0 : strategy.LookaheadDays,
            auction.ImpactIsForeseenBy(strategy) && !leavesAllToOperator
        );
    }

    /// <summary>All that tells one portfolio's expectation from another's.</summary>
    private sealed record Belief(Forecast Forecast, string? OwnerOfNoise, int FurtherDays, bool ForeseesImpact);
}
