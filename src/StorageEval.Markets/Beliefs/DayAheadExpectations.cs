using StorageEval.Markets.Beliefs.Equilibrium;
using StorageEval.Markets.Beliefs.Forecasts;
using StorageEval.Markets.Operator;
using StorageEval.Markets.Participants;

namespace StorageEval.Markets.Beliefs;

/// <summary>What is on sale. The auctions of a day come in this order.</summary>
internal enum Product
{
    Capacity,
    Services,
    Energy,
}

/// <summary>
/// Works out what each portfolio expects as the day-ahead auctions close. That takes in real time for an owner who
/// plans jointly, and for one who must weigh a service against it.
/// </summary>
internal sealed class DayAheadExpectations(
    MarketSetup setup,
    Fleet fleet,
    Expectations expectations,
    Auction dayAhead,
    Auction? realTime
)
{
    /// <summary>Each set of services takes a plan of its own, and their number doubles with each service.</summary>
    private const int MostServicesCombined = 3;

    private static long _viewsMade;

    /// <inheritdoc cref="Expectations.Searches"/>
    public List<Convergence> Searches => expectations.Searches;

    /// <inheritdoc cref="Auction.Repeating"/>
    public DayAheadExpectations Repeating(int pastDay) =>
        new(setup, fleet, expectations, dayAhead.Repeating(pastDay), realTime?.Repeating(pastDay));

    public Task<Dictionary<PortfolioShards, MarketView>> ViewsAsync(Product product, int day) =>
        ViewsAsync(product, day, fleet.Portfolios);

    /// <summary>
    /// A capacity offer weighs each day of a month once, so its views look no further than their day.
    /// </summary>
    public async Task<Dictionary<PortfolioShards, MarketView>> ViewsAsync(
        Product product,
        int day,
        PortfolioShards[] bidders
    )
    {
        var looksAhead = product != Product.Capacity;
        Dictionary<PortfolioShards, MarketView> views = [];
        var weighingRealTime = bidders.Where(bidder => WeighsRealTime(bidder.Strategy, product));
        foreach (var alike in weighingRealTime.GroupBy(bidder => BeliefOf(bidder.Portfolio, looksAhead)))
        {
            if (await TwoMarketViewsAsync(alike.Key, [.. alike], product, day) is not { } found)
                continue;
            foreach (var bidder in alike)
                views[bidder] = found[bidder];
        }

        var others = Array.FindAll(bidders, bidder => !views.ContainsKey(bidder));
        foreach (var (bidder, view) in await expectations.ViewsAsync(dayAhead, others, day, 0, looksAhead))
            views[bidder] = view;
        return views;
    }

    /// <summary>
    /// The view with each set of services that a position may be planned beside, the empty set first.
    /// </summary>
    private static IEnumerable<MarketView> WithEachSetOfServices(MarketView view)
    {
        var count = view.Services.Length;
        yield return view with
        {
            Services = [],
            Forecast = view.Forecast![..view.Horizon],
        };

        // Each bit of a set stands for a service.
        var sets = count <= MostServicesCombined ? (1 << count) - 1 : 0;
        for (var set = 1; set < sets; set++)
        {
            int[] leftOut = [.. Enumerable.Range(0, count).Where(service => (set & (1 << service)) == 0)];
            yield return view with
            {
                ServicesLeftOut = leftOut,
            };
        }

        if (count > 0)
            yield return view;
    }

    private bool WeighsRealTime(Strategy strategy, Product product)
    {
        if (realTime is null || setup.Supply.Design != AuctionDesign.ByInterval)
            return false;
        return strategy.Planning == PlanningMode.Joint || product != Product.Energy;
    }

    private Belief BeliefOf(Portfolio portfolio, bool looksAhead)
    {
        var strategy = portfolio.Strategy;
        var hasOwnNoise =
            strategy.Forecast.Method == ForecastMethod.Noise
            || strategy.RealTimeForecast.Method == ForecastMethod.Noise;
        return new Belief(
            strategy.Forecast,
            strategy.RealTimeForecast,
            hasOwnNoise ? portfolio.Aggregator : null,
            looksAhead ? strategy.LookaheadDays : 0,
            dayAhead.ImpactIsForeseenBy(strategy) || realTime!.ImpactIsForeseenBy(strategy)
        );
    }

    /// <summary>Null while either market has no past to forecast from.</summary>
    private async Task<Dictionary<PortfolioShards, MarketView>?> TwoMarketViewsAsync(
        Belief belief,
        PortfolioShards[] believers,
        Product product,
        int day
    )
    {
        var speaker = believers[0].Portfolio;
        var withImpact = !belief.ForeseesImpact;
        var steps = dayAhead.Clock.Days[day].First..dayAhead.Clock.EndOf(day, belief.FurtherDays);
        var view = dayAhead.ViewOf(speaker, speaker.Node, day, steps, withImpact);
        if (view.Forecast is null)
            return null;

        var realTimeSteps = realTime!.Clock.Days[day].First..realTime.Clock.EndOf(day, belief.FurtherDays);
        var realTimeView = realTime.ViewOf(speaker, speaker.Node, day, realTimeSteps, withImpact, atGateClosure: true);
        if (realTimeView.Forecast is null)
            return null;

        var concerned = belief.ForeseesImpact ? fleet.Portfolios : believers;
        var positionViews = await PositionViewsAsync(view, concerned, product, day, belief.ForeseesImpact);
        var twoMarkets = OnForecasts(view, realTimeView);
        var views = concerned.ToDictionary(
            bidder => bidder,
            bidder => view with { TwoMarkets = twoMarkets with { PositionViews = [.. positionViews[bidder]] } }
        );
        if (!belief.ForeseesImpact)
            return views;

        var search = new TwoMarketEquilibrium(dayAhead, realTime, fleet, views, realTimeView);
        var (inEquilibrium, convergence) = await search.FindAsync(setup.Equilibrium);
        Searches.Add(convergence);
        return inEquilibrium;
    }

    private TwoMarketView OnForecasts(MarketView view, MarketView realTimeView)
    {
        var stepsPerAward = realTimeView.Horizon / view.Horizon;
        var buyBackPrices = TwoMarketView.MeanByAward(realTimeView.Forecast!, stepsPerAward);
        double[] forecast = [.. Vectors.Plus(view.Forecast!, buyBackPrices, -1), .. realTimeView.Forecast!];
        var id = Interlocked.Increment(ref _viewsMade);
        return new TwoMarketView(id, forecast, buyBackPrices, stepsPerAward, setup.RealTimeOnlyAdds);
    }

    /// <summary>What each sequential planner among some bidders expects of the day-ahead market alone.</summary>
    private async Task<Dictionary<PortfolioShards, List<MarketView>>> PositionViewsAsync(
        MarketView view,
        PortfolioShards[] bidders,
        Product product,
        int day,
        bool foreseesImpact
    )
    {
        var views = bidders.ToDictionary(bidder => bidder, _ => new List<MarketView>());
        var sequential = Array.FindAll(bidders, bidder => bidder.Strategy.Planning == PlanningMode.Sequential);
        if (sequential.Length == 0)
            return views;

        var node = sequential[0].Node;
        foreach (var alone in product == Product.Energy ? [view] : WithEachSetOfServices(view))
        {
            Dictionary<PortfolioShards, EquilibriumView> equilibrium = [];
            if (foreseesImpact && dayAhead.MovesPrices)
            {
                var search = new FleetEquilibrium(dayAhead, fleet, new() { [node] = alone }, node, day, 0);
                (equilibrium, var convergence) = await search.FindAsync(setup.Equilibrium);
                Searches.Add(convergence);
            }

            foreach (var bidder in sequential)
                views[bidder].Add(alone with { Equilibrium = equilibrium.GetValueOrDefault(bidder) });
        }

        return views;
    }

    /// <summary>All that tells one portfolio's expectation of both markets from another's.</summary>
    private sealed record Belief(
        Forecast Forecast,
        Forecast RealTimeForecast,
        string? OwnerOfNoise,
        int FurtherDays,
        bool ForeseesImpact
    );
}
