using StorageEval.Markets.Operator;
using StorageEval.Markets.Participants;
using StorageEval.Markets.Participants.Aggregators;

namespace StorageEval.Markets.Beliefs.Equilibrium;

/// <summary>
/// The equilibrium of the whole fleet on one forecast, where prices answer to storage along a known price impact. The
/// search runs on one node's prices, and the others keep their distance from it.
/// </summary>
/// <param name="auction">The market.</param>
/// <param name="fleet">All its bidders.</param>
/// <param name="atNode">The forecast at each node that has any.</param>
/// <param name="home">The node whose prices the search runs on.</param>
/// <param name="day">Of the run.</param>
/// <param name="step">The step of that day from which the forecast runs.</param>
internal sealed class FleetEquilibrium(
    Auction auction,
    Fleet fleet,
    Dictionary<int, MarketView> atNode,
    int home,
    int day,
    int step
)
{
    private readonly MarketView _view = atNode[home];

    public async Task<(Dictionary<PortfolioShards, EquilibriumView> Views, Convergence Convergence)> FindAsync(
        EquilibriumOptions options
    )
    {
        var strategicOwners = WithConduct(Conduct.Strategic)
            .GroupBy(member => member.Portfolio.Aggregator)
            .Select(owner => owner.ToList());
        var memberships = strategicOwners
            .Append(WithConduct(Conduct.Competitive))
            .Where(members => members.Count > 0)
            .ToList();
        var groups = memberships.ConvertAll(members => new OwnerGroup(
            blend => SalesAsync(members, node => At(node, blend)),
            SoldEarlierMw(members)
        ));

        var search = new EquilibriumSearch(await ResponseAfterPriceTakersAsync(), _view.StepHours, groups);
        var convergence = await search.RunAsync(options);

        Dictionary<PortfolioShards, EquilibriumView> views = [];
        foreach (var (group, members) in memberships.Index())
        {
            var view = search.ViewOf(group);
            foreach (var member in members)
                views[member] = At(member.Node, view);
        }

        return (views, convergence);
    }

    private List<PortfolioShards> WithConduct(Conduct conduct) =>
        [
            .. fleet.Portfolios.Where(member =>
                conduct == (auction.IsRealTime ? member.Strategy.Conduct : member.Strategy.DayAheadConduct)
            ),
        ];

    /// <summary>Price-takers act on the forecast whatever the others do, so they only move the market that those face.</summary>
    private async Task<PriceResponse> ResponseAfterPriceTakersAsync()
    {
        var takersMw = new double[_view.Forecast!.Length];
        if (WithConduct(Conduct.PriceTaker) is { Count: > 0 } takers)
            takersMw = (await SalesAsync(takers, node => [new WeightedPrices(atNode[node].Forecast!, 1)])).SoldMw;

        double[] takersDrop = [.. takersMw.Select((mw, entry) => auction.PriceDrop(_view, entry, mw))];
        return new PriceResponse(
            Vectors.Plus(_view.Forecast, takersDrop, -1),
            (entry, mw) => auction.PriceDrop(_view, entry, takersMw[entry] + mw) - takersDrop[entry],
            fleet.RatingMw
        );
    }

    /// <summary>For a strategic owner, the position on which this market's price no longer bears; else null.</summary>
    private double[]? SoldEarlierMw(List<PortfolioShards> members)
    {
        if (members[0].Strategy.Conduct != Conduct.Strategic)
            return null;

        var soldMw = new double[_view.Forecast!.Length];
        if (auction.IsRealTime && members[0].AwardMw is not null)
        {
            var awardMw = Vectors.Sum(members.Select(member => member.AwardMw!));
            Vectors.Hold(awardMw, auction.Clock.Days[day].Count).AsSpan(step).CopyTo(soldMw);
        }

        return soldMw;
    }

    private async Task<PlannedSales> SalesAsync(
        List<PortfolioShards> members,
        Func<int, WeightedPrices[]> blendAtNode
    ) => PlannedSales.Sum(await Task.WhenAll(members.Select(member => SalesAsync(member, blendAtNode(member.Node)))));

    /// <summary>What another node pays beyond the home node counts as a lower cost.</summary>
    private async Task<PlannedSales> SalesAsync(PortfolioShards member, WeightedPrices[] blend)
    {
        var call = new BestReply(atNode[member.Node], blend, auction.IsRealTime);
        var sales = PlannedSales.Sum(await member.AskAsync<BestReply, PlannedSales>(call));
        if (member.Node == home)
            return sales;
        return sales with { Cost = sales.Cost - (_view.StepHours * Vectors.Dot(sales.SoldMw, Distance(member.Node))) };
    }

    private double[] Distance(int node) => Vectors.Plus(atNode[node].Forecast!, _view.Forecast, -1);

    private EquilibriumView At(int node, EquilibriumView view) =>
        node == home
            ? view
            : new(
                At(node, view.Blend),
                Vectors.Plus(view.ClearingPrices, Distance(node)),
                Vectors.Plus(view.MarginalPrices, Distance(node))
            );

    private WeightedPrices[] At(int node, WeightedPrices[] blend) =>
        node == home
            ? blend
            : Array.ConvertAll(blend, part => part with { Prices = Vectors.Plus(part.Prices, Distance(node)) });
}
