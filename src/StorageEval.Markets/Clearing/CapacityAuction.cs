using NodaTime;
using StorageEval.Markets.Equilibrium;
using StorageEval.Markets.Forecasting;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Clearing;

/// <summary>Buys capacity on the first day of each month, and pays for it by the hour.</summary>
internal sealed class CapacityAuction(CapacityMarket market, Auction dayAhead, Fleet fleet, Expectations expectations)
{
    // Where a day's plan takes a solver or a search, the cost of holding capacity is taken from a sample of days.
    private const int SampledDayStride = 5;
    private const int MarkUpSteps = 1000;

    private MarketClock Clock => dayAhead.Clock;

    /// <summary>The auction of the month under way.</summary>
    public ClearedCapacity? Standing { get; set; }

    /// <summary>Null unless the day has an auction. The run's first waits a day for owners who forecast from the past, or they would offer blind.</summary>
    public async Task<ClearedCapacity?> RunAsync(int day)
    {
        var date = Clock.Days[day].Date;
        var month = Period.Between(Clock.Days[0].Date.ToYearMonth(), date.ToYearMonth(), PeriodUnits.Months).Months;
        var (baseline, hours) = (market.Baseline[month], Clock.Timeline.HoursInMonthOf(date));
        var firstDay = fleet.Holdings.Any(holding =>
            holding.Strategy.Forecast.Method
                is not (ForecastMethod.Perfect or ForecastMethod.Noise or ForecastMethod.File)
        )
            ? 1
            : 0;
        Standing ??= new ClearedCapacity(baseline, baseline, 0);
        if (day < firstDay || (day > firstDay && date.Day > 1))
            return null;

        var outlooks = await OutlooksAsync(day);
        var costs = await fleet.AskAllAsync(async holding =>
            BidCurve.Sum(await holding.AskAsync<OfferCapacity, BidCurve>(new(new CapacityCall([.. outlooks[holding]]))))
        );
        var slope = market.Impact.Fall(month, 1) / hours;

        // A plan has allowed for its owner's effect on the price already.
        BidCurve[] offers =
        [
            .. fleet.Holdings.Zip(costs, (holding, cost) =>
                holding.Strategy is { Conduct: Conduct.Strategic, Plan: null } && slope > 0
                    ? MarkedUp(cost, slope, baseline / hours)
                    : cost
            ),
        ];
        var (cut, soldMw) = BidCurve.Sum(offers).Cross(mw => PriceAt(mw) / hours);
        await Task.WhenAll(
            fleet.Holdings.Select(
                (holding, index) =>
                    holding.AskAsync<AwardCapacity, bool>(
                        new(
                            ReferenceEquals(offers[index], costs[index])
                                ? cut
                                : costs[index].CutAt(cut.Award(0, offers[index].Steps))
                        )
                    )
            )
        );
        return Standing = new ClearedCapacity(PriceAt(soldMw), baseline, soldMw);

        double PriceAt(double mw) => baseline - market.Impact.FallToZero(month, mw, baseline);
    }

    /// <summary>A day's share of the month, paid on the capacity that was held.</summary>
    public ClearedService Cleared(int day, double[] heldMw)
    {
        var hours = Clock.Timeline.HoursInMonthOf(Clock.Days[day].Date);
        return new(
            market.Terms.During(Clock.During(day)),
            new ClearedMarket(Clock.StepHours, Hourly(Standing!.Price), Hourly(Standing.BaselinePrice), heldMw)
        );

        double[] Hourly(double price) => [.. heldMw.Select(_ => price / hours)];
    }

    /// <summary>A strategic owner adds to each MW's cost what selling it takes off the price of those before it (Cournot).</summary>
    private static BidCurve MarkedUp(BidCurve cost, double slope, double highestPrice)
    {
        var widestMw = Math.Min(cost.Steps.Sum(step => step.Mw), Math.Max(highestPrice, 0) / slope) / MarkUpSteps;
        var (steps, offeredMw) = (new List<BidStep>(), 0.0);
        foreach (var block in cost.Steps.OrderBy(step => step.Price))
        {
            for (var leftMw = block.Mw; leftMw > 0 && block.Price + (slope * offeredMw) < highestPrice; )
            {
                var mw = Math.Min(leftMw, widestMw);
                steps.Add(new(block.Price + (slope * (offeredMw + (mw / 2))), mw));
                (leftMw, offeredMw) = (leftMw - mw, offeredMw + mw);
            }
        }

        return new BidCurve(0, [.. steps]);
    }

    /// <summary>The month's days at the prices that each owner values a MW at, its allowance for the fleet's impact included.</summary>
    private async Task<ILookup<Holding, Outlook>> OutlooksAsync(int day)
    {
        var isSlow =
            dayAhead.ServiceMarkets.Length > 0
            || fleet.Holdings.Any(holding => dayAhead.ImpactIsForeseenBy(holding.Strategy));
        List<KeyValuePair<Holding, Outlook>> outlooks = [];
        for (
            var later = day;
            later < Clock.Days.Count && Clock.Days[later].Date.Month == Clock.Days[day].Date.Month;
            later += isSlow ? SampledDayStride : 1
        )
            outlooks.AddRange(await expectations.OutlooksAsync(dayAhead, fleet.Holdings, later, 0));
        return outlooks.ToLookup(
            entry => entry.Key,
            entry => entry.Value with { Forecast = entry.Value.MarginalPrices(), Equilibrium = null }
        );
    }
}
