using StorageEval.Markets.Clearing;

namespace StorageEval.Markets.Equilibrium;

/// <summary>Works out what each holding expects: its forecast and, if it allows for price impact, the equilibrium that would hold if all shared that forecast.</summary>
internal sealed class Expectations(MarketSetup setup, Fleet fleet)
{
    /// <summary>How each search ended, since this was last cleared.</summary>
    public List<Convergence> Searches { get; } = [];

    /// <summary>From a step of a day on. Holdings that forecast alike share one search.</summary>
    public async Task<Dictionary<Holding, Outlook>> OutlooksAsync(
        Auction auction,
        IEnumerable<Holding> holdings,
        int day,
        int step
    )
    {
        var outlooks = new Dictionary<Holding, Outlook>();
        var first = auction.Clock.Days[day].First + step;
        foreach (var alike in holdings.GroupBy(holding => BeliefOf(holding.Portfolio, auction)))
        {
            var (bidder, end) = (alike.First().Portfolio, auction.Clock.EndOf(day, alike.Key.FurtherDays));
            var atNode = (alike.Key.Foresees ? fleet.Holdings : alike.AsEnumerable())
                .Select(holding => holding.Portfolio.Node)
                .Distinct()
                .ToDictionary(
                    node => node,
                    node => auction.OutlookOf(bidder, node, day, first, end, withImpact: !alike.Key.Foresees)
                );
            var views =
                alike.Key.Foresees && atNode[bidder.Node].Forecast is not null
                    ? await SolveAsync(auction, new Belief(atNode, bidder.Node, auction.IsRealTime), day, step)
                    : null;
            foreach (var holding in alike)
                outlooks[holding] = atNode[holding.Portfolio.Node] with { Equilibrium = views?[holding] };
        }

        return outlooks;
    }

    private (Forecast Forecast, string? Own, int FurtherDays, bool Foresees) BeliefOf(
        Portfolio portfolio,
        Auction auction
    ) =>
        (
            portfolio.Strategy.Forecast,
            portfolio.Strategy.Forecast.Method == ForecastMethod.Noise ? portfolio.Aggregator : null,
            auction.IsRealTime && setup.AwardsBind() ? 0 : portfolio.Strategy.LookaheadDays,
            auction.ImpactIsForeseenBy(portfolio.Strategy) && !LeavesAllToGrid(portfolio.Strategy, auction)
        );

    /// <summary>Such a bidder's own plan bears on nothing, so it needs no search.</summary>
    private bool LeavesAllToGrid(Strategy strategy, Auction auction) =>
        setup.Grid is not null && !auction.IsRealTime && strategy is { Bids: BidForm.Operator, LookaheadDays: 0 };

    private async Task<Dictionary<Holding, EquilibriumView>> SolveAsync(
        Auction auction,
        Belief belief,
        int day,
        int step
    )
    {
        var (outlook, first) = (belief.Outlook, auction.Clock.Days[day].First + step);
        var takersMw = Of(Conduct.PriceTaker).ToList() is { Count: > 0 } takers
            ? (await belief.AskAsync(takers, null)).SoldMw
            : new double[outlook.Forecast!.Length];
        double[] takersFall = [.. takersMw.Select((mw, entry) => auction.Fall(outlook, first, entry, mw))];
        var response = new PriceResponse(
            Vectors.Plus(outlook.Forecast!, takersFall, -1),
            (entry, mw) => auction.Fall(outlook, first, entry, takersMw[entry] + mw) - takersFall[entry],
            fleet.RatingMw
        );

        var blocs = Of(Conduct.Strategic)
            .GroupBy(holding => holding.Portfolio.Aggregator)
            .Select(owner => owner.ToList())
            .Append([.. Of(Conduct.Competitive)])
            .Where(members => members.Count > 0)
            .Select(members =>
                (Members: members, Bloc: new Bloc(blend => belief.AskAsync(members, blend), SoldEarlierMw(members)))
            )
            .ToList();
        var search = new EquilibriumSearch(response, outlook.StepHours, [.. blocs.Select(entry => entry.Bloc)]);
        Searches.Add(await search.RunAsync(setup.Equilibrium));
        return blocs
            .SelectMany(
                (entry, index) =>
                    entry.Members.Select(holding =>
                        (holding, belief.ViewAt(holding.Portfolio.Node, search.ViewOf(index)))
                    )
            )
            .ToDictionary();

        // Stores that the operator schedules act a day ahead as competitive ones would.
        IEnumerable<Holding> Of(Conduct conduct) =>
            fleet.Holdings.Where(holding =>
                conduct
                == (
                    holding.Strategy.Bids == BidForm.Operator && !auction.IsRealTime
                        ? Conduct.Competitive
                        : holding.Strategy.Conduct
                )
            );

        double[]? SoldEarlierMw(List<Holding> members)
        {
            if (members[0].Strategy.Conduct != Conduct.Strategic)
                return null;
            var soldMw = new double[takersMw.Length];
            if (auction.IsRealTime && members[0].AwardMw is not null)
                Vectors
                    .Hold(Vectors.Sum(members.Select(holding => holding.AwardMw!)), auction.Clock.Days[day].Count)
                    .AsSpan(step)
                    .CopyTo(soldMw);
            return soldMw;
        }
    }

    /// <summary>One forecast at every node. The search runs on one node's prices, and the others keep their distance from it.</summary>
    private sealed class Belief(Dictionary<int, Outlook> atNode, int home, bool isRealTime)
    {
        public Outlook Outlook { get; } = atNode[home];

        public async Task<Reply> AskAsync(List<Holding> members, WeightedPrices[]? blend) =>
            Reply.Sum(
                await Task.WhenAll(
                    members.Select(async holding =>
                    {
                        var node = holding.Portfolio.Node;
                        var reply = Reply.Sum(
                            await holding.AskAsync<Trial, Reply>(
                                new(atNode[node], blend is null ? null : At(node, blend), isRealTime)
                            )
                        );
                        return node == home
                            ? reply
                            : reply with
                            {
                                Cost = reply.Cost - (Outlook.StepHours * Vectors.Dot(reply.SoldMw, Distance(node))),
                            };
                    })
                )
            );

        public EquilibriumView ViewAt(int node, EquilibriumView view) =>
            node == home
                ? view
                : new(
                    At(node, view.Blend),
                    Vectors.Plus(view.ClearingPrices, Distance(node)),
                    Vectors.Plus(view.MarginalPrices, Distance(node))
                );

        private double[] Distance(int node) => Vectors.Plus(atNode[node].Forecast!, Outlook.Forecast, -1);

        private WeightedPrices[] At(int node, WeightedPrices[] blend) =>
            node == home
                ? blend
                : Array.ConvertAll(blend, part => part with { Prices = Vectors.Plus(part.Prices, Distance(node)) });
    }
}
