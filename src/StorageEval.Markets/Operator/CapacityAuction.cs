using NodaTime;
using StorageEval.Markets.Beliefs;
using StorageEval.Markets.Participants;
using StorageEval.Markets.Participants.Aggregators;
using StorageEval.Markets.Rules;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Operator;

/// <summary>Buys capacity on the first day of each month, and pays for it by the hour.</summary>
internal sealed class CapacityAuction(
    CapacityMarket market,
    Auction dayAhead,
    Fleet fleet,
    DayAheadExpectations expectations
)
{
    private const int MarkUpSteps = 1000;

    /// <summary>
    /// The run's first auction waits a day for owners who forecast from the past, or they would offer blind.
    /// </summary>
    private readonly int _firstDay = fleet.Portfolios.Any(bidder =>
        bidder.Strategy.Forecast.NeedsPast || bidder.Strategy.RealTimeForecast.NeedsPast
    )
        ? 1
        : 0;

    /// <summary>The auction of the month under way.</summary>
    public ClearedCapacity? Standing { get; set; }

    private MarketClock Clock => dayAhead.Clock;

    /// <summary>Whether the month's auction was held before a day.</summary>
    public bool HasSoldMonthOf(int day) => day > _firstDay && !HasAuction(day);

    /// <summary>Null unless the day has an auction.</summary>
    public async Task<ClearedCapacity?> RunAsync(int day)
    {
        var date = Clock.Days[day].Date;
        var month = Period.Between(Clock.Days[0].Date.ToYearMonth(), date.ToYearMonth(), PeriodUnits.Months).Months;
        var baseline = market.Baseline[month];
        Standing ??= new ClearedCapacity(baseline, baseline, 0);
        if (!HasAuction(day))
            return null;

        // Offers are per MW and hour. A strategic owner's mark-up can be as large as the drop in price.
        var hours = Clock.Timeline.HoursInMonthOf(date);
        var prices = new PriceBand(PriceAt(2 * fleet.RatingMw) / hours, baseline / hours);
        var views = await ViewsOfMonthAsync(day);
        var costs = await fleet.AskAllAsync(async bidder =>
            BidCurve.Sum(
                await bidder.AskAsync<OfferCapacity, BidCurve>(new(new CapacityMonth([.. views[bidder]], prices)))
            )
        );

        var slope = market.Impact.PriceDrop(month, 1) / hours;
        BidCurve[] offers =
        [
            .. fleet.Portfolios.Zip(costs, (bidder, cost) =>
                MarksUp(bidder) ? MarkedUp(cost, slope, baseline / hours) : cost
            ),
        ];
        var (cleared, soldMw) = ProRataClearing.Of(BidCurve.Sum(offers), mw => PriceAt(mw) / hours);

        await Task.WhenAll(
            fleet.Portfolios.Select(
                (bidder, index) =>
                {
                    // A marked-up offer's award goes to its owner's cheapest blocks.
                    var point = MarksUp(bidder)
                        ? ProRataClearing.Taking(costs[index], cleared.Award(offers[index].Steps))
                        : cleared;
                    return bidder.AskAsync<AwardCapacity, bool>(new(point));
                }
            )
        );
        Standing = new ClearedCapacity(PriceAt(soldMw), baseline, soldMw);
        return Standing;

        double PriceAt(double mw) => ServicePriceFloor.Price(market.Impact, month, mw, baseline);

        // A long plan has allowed for its owner's effect on the price already.
        bool MarksUp(PortfolioShards bidder) =>
            slope > 0 && bidder.Strategy is { Conduct: Conduct.Strategic, Plan: null };
    }

    /// <summary>A day's share of the month, paid on the capacity that was held.</summary>
    public ClearedService Cleared(int day, double[] heldMw)
    {
        var hours = Clock.Timeline.HoursInMonthOf(Clock.Days[day].Date);
        var prices = Array.ConvertAll(heldMw, _ => Standing!.Price / hours);
        var baselinePrices = Array.ConvertAll(heldMw, _ => Standing!.BaselinePrice / hours);
        return new ClearedService(
            market.Terms.During(Clock.During(day)),
            new ClearedMarket(Clock.StepHours, prices, baselinePrices, heldMw)
        );
    }

    /// <summary>A strategic owner adds to each MW's cost what selling it takes off the price of those before it (Cournot).</summary>
    private static BidCurve MarkedUp(BidCurve cost, double slope, double highestPrice)
    {
        var sellableMw = Math.Min(cost.Steps.Sum(step => step.Mw), Math.Max(highestPrice, 0) / slope);
        var widestStepMw = sellableMw / MarkUpSteps;
        List<BidStep> steps = [];
        var offeredMw = 0.0;
        foreach (var block in cost.Steps.OrderBy(step => step.Price))
        {
            var leftMw = block.Mw;
            while (leftMw > 0 && block.Price + (slope * offeredMw) < highestPrice)
            {
                var mw = Math.Min(leftMw, widestStepMw);
                steps.Add(new BidStep(block.Price + (slope * (offeredMw + (mw / 2))), mw));
                leftMw -= mw;
                offeredMw += mw;
            }
        }

        return new BidCurve(0, [.. steps]);
    }

    private bool HasAuction(int day) => day == _firstDay || (day > _firstDay && Clock.Days[day].Date.Day == 1);

    /// <summary>
    /// What each owner expects of the days that are left in the month. A mean of past days has lost their scarce hours,
    /// and one past day may have had none, so a forecast from the past takes each day that it has seen in turn.
    /// </summary>
    private async Task<ILookup<PortfolioShards, MarketView>> ViewsOfMonthAsync(int day)
    {
        var month = Clock.Days[day].Date.Month;
        var daysLeft = Clock.Days.Skip(day).TakeWhile(later => later.Date.Month == month).Count();
        var pastDays = dayAhead.TrackRecords?.DaysSeen() ?? [];
        List<KeyValuePair<PortfolioShards, MarketView>> views = [];
        foreach (var alike in fleet.Portfolios.GroupBy(DaysWeighedBy))
        {
            for (var turn = 0; turn < alike.Key; turn++)
            {
                var inTurn =
                    pastDays.Length == 0 ? expectations : expectations.Repeating(pastDays[turn % pastDays.Length]);
                views.AddRange(await inTurn.ViewsAsync(Product.Capacity, day + (turn % daysLeft), [.. alike]));
            }
        }

        return views.ToLookup(entry => entry.Key, entry => entry.Value);

        int DaysWeighedBy(PortfolioShards bidder)
        {
            var goesByPastAlone =
                bidder.Strategy.Forecast.AveragesPast && bidder.Strategy.RealTimeForecast.AveragesPast;
            return goesByPastAlone && pastDays.Length > 0 ? pastDays.Length : daysLeft;
        }
    }
}
