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
    private readonly Backcast _backcast;

    public Auction(PriceHistory supply)
    {
        _supply = supply;
        _timeline = supply.Timeline();
        _days = _timeline.Days();
        _backcast = new Backcast(_timeline);
    }

    public LocalDate DateOf(int day) => _days[day].Date;

    /// <summary>The horizon ends with the run, so that no energy is bought for a day that is never settled.</summary>
    /// <param name="day">The day being traded.</param>
    /// <param name="strategy">The bidder's.</param>
    /// <param name="earlier">A market already cleared for this day, whose prices serve until this one has a past.</param>
    public Outlook OutlookFor(int day, Strategy strategy, ClearedMarket? earlier = null)
    {
        var today = _days[day];
        var end = _days[Math.Min(day + strategy.LookaheadDays, _days.Count - 1)].End;
        var forecast = strategy.Forecast == ForecastMethod.Perfect
            ? _supply.Baseline[today.First..end]
            : _backcast.Forecast(today.First, end - today.First);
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
        _backcast.Observe(_days[day], prices);
        return new ClearedMarket(_timeline.StepHours, prices, baseline, storageMw);
    }
}
