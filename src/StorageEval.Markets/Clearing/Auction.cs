using NodaTime;
using StorageEval.Core.Time;
using StorageEval.Markets.Bidding;

namespace StorageEval.Markets.Clearing;

/// <summary>One market through the run: what bidders may expect of a day, and the prices that their bids clear at.</summary>
internal sealed class Auction
{
    private readonly PriceHistory _supply;
    private readonly Timeline _timeline;
    private readonly IReadOnlyList<StepRange> _days;
    private readonly Backcast _pastPrices;
    private readonly Backcast _pastBaseline;

    public Auction(PriceHistory supply)
    {
        _supply = supply;
        _timeline = supply.Timeline();
        _days = _timeline.Days();
        _pastPrices = new Backcast(_timeline);
        _pastBaseline = new Backcast(_timeline);
    }

    public double ImpactPerMw => _supply.ImpactPerMw;

    public bool ImpactIsForeseenBy(Strategy strategy) => ImpactPerMw > 0 && strategy.Conduct != Conduct.PriceTaker;

    public LocalDate DateOf(int day) => _days[day].Date;

    /// <summary>The horizon ends with the run, so that no energy is bought for a day that is never settled.</summary>
    /// <param name="day">The day being traded.</param>
    /// <param name="strategy">The bidder's.</param>
    /// <param name="earlier">A market already cleared for this day, whose prices serve until this one has a past.</param>
    public Outlook OutlookFor(int day, Strategy strategy, ClearedMarket? earlier)
    {
        var today = _days[day];
        var end = _days[Math.Min(day + strategy.LookaheadDays, _days.Count - 1)].End;

        // An owner who adds the fleet's impact itself takes it out of past prices first, or it would count twice.
        var past = ImpactIsForeseenBy(strategy) ? _pastBaseline : _pastPrices;
        var forecast = strategy.Forecast == ForecastMethod.Perfect
            ? _supply.Baseline[today.First..end]
            : past.Forecast(today.First, end - today.First);
        if (forecast is null && earlier is not null)
        {
            var standIn = new Backcast(_timeline);
            standIn.Observe(today, Vectors.Hold(earlier.Prices, today.Count));
            forecast = standIn.Forecast(today.First, end - today.First);
        }

        return new Outlook(forecast, today.Count, _timeline.StepHours);
    }

    public double[] Baseline(int day) => _supply.Baseline[_days[day].First.._days[day].End];

    /// <summary>How many of the day's steps start before local noon.</summary>
    public int StepsBeforeNoon(int day) =>
        Enumerable.Range(_days[day].First, _days[day].Count).Count(step => _timeline.LocalStartOf(step).TimeOfDay < LocalTime.Noon);

    public ClearedMarket Clear(int day, double[] storageMw)
    {
        var baseline = Baseline(day);
        double[] prices = [.. baseline.Zip(storageMw, (price, mw) => price - (_supply.ImpactPerMw * mw))];
        _pastPrices.Observe(_days[day], prices);
        _pastBaseline.Observe(_days[day], baseline);
        return new ClearedMarket(_timeline.StepHours, prices, baseline, storageMw);
    }
}
