using StorageEval.Markets.Operator;
using StorageEval.Markets.Participants;
using StorageEval.Markets.Participants.Aggregators;

namespace StorageEval.Markets.Beliefs.Equilibrium;

/// <summary>
/// The equilibrium of the whole fleet in both energy markets and the services, on one pair of forecasts. Output moves
/// the price at which positions are bought back, but positions do not move the real-time price, so no one concave
/// program describes it. Each search therefore holds the buy-back prices and each strategic owner's position, and
/// these are revised between searches until they agree with the result.
/// </summary>
/// <param name="dayAhead">The first market.</param>
/// <param name="realTime">The second.</param>
/// <param name="fleet">All their bidders, at one node.</param>
/// <param name="views">Each bidder's view on the forecasts, before any impact.</param>
/// <param name="realTimeView">The forecast of real time within those.</param>
internal sealed class TwoMarketEquilibrium(
    Auction dayAhead,
    Auction realTime,
    Fleet fleet,
    Dictionary<PortfolioShards, MarketView> views,
    MarketView realTimeView
)
{
    private const int MostRevisions = 30;

    /// <summary>
    /// From this revision on, every second one goes half the way, which ends a swing between two results.
    /// </summary>
    private const int FirstDampedRevision = 4;

    /// <summary>
    /// The first search holds buy-back prices that know nothing of the fleet, so a rough result will do.
    /// </summary>
    private const double FirstSearchGap = 1e-3;

    private readonly MarketView _view = views[fleet.Portfolios[0]];
    private double[] _buyBackPrices = [];

    private TwoMarketView Layout => _view.TwoMarkets!;

    public async Task<(Dictionary<PortfolioShards, MarketView> Views, Convergence Convergence)> FindAsync(
        EquilibriumOptions options
    )
    {
        var memberships = WithConduct(Conduct.Strategic)
            .GroupBy(member => member.Portfolio.Aggregator)
            .Select(owner => owner.ToList())
            .Append(WithConduct(Conduct.Competitive))
            .Where(members => members.Count > 0)
            .ToList();
        var groups = memberships.ConvertAll(GroupOf);
        var response = await ResponseAfterPriceTakersAsync();

        _buyBackPrices = Layout.BuyBackPrices;
        Dictionary<PortfolioShards, MarketView> found = [];
        var iterations = 0;
        for (var revision = 0; ; revision++)
        {
            // The last search only measures the gap that is left.
            var roundsLeft = options.MaxIterations - iterations;
            var isLast = revision == MostRevisions || roundsLeft <= 1;
            var search = SearchOn(response, groups);
            var isRough = revision == 0 && realTime.MovesPrices && _view.Services.Length > 0;
            var wantedGap = isRough ? Math.Max(options.Gap, FirstSearchGap) : options.Gap;
            var (gap, rounds) = await search.RunAsync(new EquilibriumOptions(wantedGap, isLast ? 1 : roundsLeft));
            iterations += rounds;
            foreach (var (group, members) in memberships.Index())
            {
                var equilibrium = search.ViewOf(group);
                foreach (var member in members)
                    found[member] = InEquilibrium(views[member], equilibrium);
            }

            // Where a search cannot close its gap, errors that are smaller than that are not worth another.
            var errorShare = Revise(search, groups, IsDamped(revision + 1) ? 0.5 : 1);
            var plansStood = rounds == 1 && !IsDamped(revision);
            var isAsNearAsItGets = gap > options.Gap && errorShare <= gap;
            var isSettled = revision > 0 && (plansStood || isAsNearAsItGets);
            if (isSettled || isLast || !realTime.MovesPrices)
                return (found, new Convergence(gap, iterations));
        }
    }

    private static bool IsDamped(int revision) => revision >= FirstDampedRevision && revision % 2 == 1;

    private List<PortfolioShards> WithConduct(Conduct conduct) =>
        [.. fleet.Portfolios.Where(member => member.Strategy.DayAheadConduct == conduct)];

    private OwnerGroup GroupOf(List<PortfolioShards> members)
    {
        var isStrategic = members[0].Strategy.Conduct == Conduct.Strategic;
        return new OwnerGroup(
            blend => SalesAsync(members, blend),
            isStrategic ? new double[Layout.Forecast.Length] : null
        );
    }

    /// <summary>A search at the buy-back prices now held. It goes on from the replies that the groups have.</summary>
    private EquilibriumSearch SearchOn(PriceResponse response, List<OwnerGroup> groups)
    {
        var change = Vectors.Plus(_buyBackPrices, Layout.BuyBackPrices, -1);
        var revised = response with { Prices = Vectors.Plus(response.Prices, change, -1) };
        return new EquilibriumSearch(revised, _view.StepHours, groups);
    }

    /// <summary>Moves what the searches hold by a share of the way to what the last one found.</summary>
    /// <returns>The money that rode on the buy-back prices' errors, as a share of what the plans are worth.</returns>
    private double Revise(EquilibriumSearch search, List<OwnerGroup> groups, double share)
    {
        var realTimePrices = search.ViewOf(0).ClearingPrices[Layout.FirstRealTimeEntry..];
        var errors = Vectors.Plus(TwoMarketView.MeanByAward(realTimePrices, Layout.StepsPerAward), _buyBackPrices, -1);
        _buyBackPrices = Vectors.Plus(_buyBackPrices, errors, share);

        var atStake = 0.0;
        var worth = 0.0;
        foreach (var group in groups)
        {
            var sales = group.MeanReply();
            atStake += _view.StepHours * errors.Zip(sales.SoldMw, (error, mw) => Math.Abs(error * mw)).Sum();
            worth += Math.Abs(sales.ProfitAt(Layout.Forecast, _view.StepHours));
            if (!group.IsStrategic)
                continue;

            var soldEarlierMw = group.SoldEarlierMw.AsSpan(Layout.FirstRealTimeEntry);
            for (var step = 0; step < soldEarlierMw.Length; step++)
            {
                var positionMw = sales.SoldMw[step / Layout.StepsPerAward] / Layout.StepsPerAward;
                soldEarlierMw[step] += share * (positionMw - soldEarlierMw[step]);
            }
        }

        return atStake / worth;
    }

    /// <summary>
    /// Price-takers act on the forecast whatever the others do, so they only move the markets that those face.
    /// </summary>
    private async Task<PriceResponse> ResponseAfterPriceTakersAsync()
    {
        var takersMw = new double[Layout.Forecast.Length];
        if (WithConduct(Conduct.PriceTaker) is { Count: > 0 } takers)
            takersMw = (await SalesAsync(takers, [new WeightedPrices(Layout.Forecast, 1)])).SoldMw;

        double[] takersDrop = [.. takersMw.Select((mw, entry) => PriceDrop(entry, mw))];
        return new PriceResponse(
            Vectors.Plus(Layout.Forecast, takersDrop, -1),
            (entry, mw) => PriceDrop(entry, takersMw[entry] + mw) - takersDrop[entry],
            fleet.RatingMw
        );
    }

    private double PriceDrop(int entry, double soldMw) =>
        entry < Layout.FirstRealTimeEntry
            ? dayAhead.PriceDrop(_view, entry, soldMw)
            : realTime.PriceDrop(realTimeView, entry - Layout.FirstRealTimeEntry, soldMw * Layout.StepsPerAward);

    private async Task<PlannedSales> SalesAsync(List<PortfolioShards> members, WeightedPrices[] blend)
    {
        var byMember = await Task.WhenAll(
            members.Select(member => member.AskAsync<BestTwoMarketReply, PlannedSales>(new(views[member], blend)))
        );
        return PlannedSales.Sum(Array.ConvertAll(byMember, PlannedSales.Sum));
    }

    /// <summary>The view also gets the day-ahead prices of the equilibrium, on which its bids are priced.</summary>
    private MarketView InEquilibrium(MarketView view, EquilibriumView equilibrium)
    {
        return view with
        {
            TwoMarkets = view.TwoMarkets! with { BuyBackPrices = _buyBackPrices, Equilibrium = equilibrium },
            Equilibrium = new EquilibriumView(
                [],
                DayAheadPart(equilibrium.ClearingPrices),
                DayAheadPart(equilibrium.MarginalPrices)
            ),
        };

        double[] DayAheadPart(double[] prices) => Vectors.Plus(prices[..Layout.FirstRealTimeEntry], _buyBackPrices);
    }
}
