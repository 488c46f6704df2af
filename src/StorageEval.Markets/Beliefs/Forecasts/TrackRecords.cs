using StorageEval.Markets.Operator;
using StorageEval.Markets.Participants;

namespace StorageEval.Markets.Beliefs.Forecasts;

/// <summary>
/// Makes each owner's <see cref="TrackRecord"/> on a price history, as it stands when the next day-ahead auction
/// closes. Past forecasts are made again from past prices, so a resumed run needs no more than those.
/// </summary>
internal sealed class TrackRecords(Auction dayAhead, Auction? realTime)
{
    /// <summary>A month: long enough to hold some scarce days, and short enough to follow the seasons.</summary>
    public const int MostDays = 31;

    /// <summary>The days of cleared prices that it reads: those, and the days that their forecasts went by.</summary>
    public const int DaysRemembered = MostDays + 1;

    private readonly Auction _delivery = realTime ?? dayAhead;
    private readonly Dictionary<(Source Source, int Day), ForecastDay?> _days = [];
    private readonly Dictionary<Source, TrackRecord> _records = [];
    private int _recordsDay;

    /// <summary>The day that is next to be bid for.</summary>
    private int Today => _delivery.DaysCleared;

    /// <summary>The last days that owners have seen whole in every market, the latest first.</summary>
    public int[] DaysSeen()
    {
        // The auction closes at noon, before real time has finished the day before.
        var latest = Today - (realTime is null ? 1 : 2);
        var lastDays = Enumerable.Range(0, MostDays).Select(back => latest - back);
        return [.. lastDays.TakeWhile(day => day >= 0 && IsRemembered(Math.Max(0, day - 1)))];
    }

    /// <summary>Null for an owner with foresight.</summary>
    public TrackRecord? Of(Portfolio owner)
    {
        var strategy = owner.Strategy;
        if (strategy.HasForesight)
            return null;

        // With no real-time market, a bidder that cannot miss its awards delivers its plan at any price.
        var repliesToPrices = realTime is not null || strategy.Bidder.CanMissAwards;

        // A user's code is not asked twice about a day, so a backcast's errors stand in for its own.
        var forecast = _delivery.ForecastOf(strategy);
        if (forecast.Method == ForecastMethod.Custom)
            forecast = new Forecast(ForecastMethod.Backcast);
        var ownerOfNoise = forecast.Method == ForecastMethod.Noise ? owner.Aggregator : "";
        return RecordOf(new Source(forecast, ownerOfNoise, owner.Node, repliesToPrices));
    }

    private bool IsRemembered(int day) => dayAhead.Remembers(day) && _delivery.Remembers(day);

    private TrackRecord RecordOf(Source source)
    {
        if (_recordsDay != Today)
            OpenDay();
        if (_records.TryGetValue(source, out var record))
            return record;

        ForecastDay[] days = [.. DaysSeen().Select(day => DayOf(source, day)).OfType<ForecastDay>()];
        var stepsPerAward = _delivery.Clock.SlotsPerDay / dayAhead.Clock.SlotsPerDay;
        record = new TrackRecord(days, _delivery.Clock.StepHours, stepsPerAward, source.RepliesToPrices);
        _records[source] = record;
        return record;
    }

    private void OpenDay()
    {
        _recordsDay = Today;
        _records.Clear();
        foreach (var stale in _days.Keys.Where(key => key.Day < Today - DaysRemembered).ToList())
            _days.Remove(stale);
    }

    /// <summary>Null for a day that had no forecast.</summary>
    private ForecastDay? DayOf(Source source, int day)
    {
        if (_days.TryGetValue((source, day), out var known))
            return known;

        var clock = _delivery.Clock;
        var prices = _delivery.Energy[source.Node];
        if (_delivery.PastForecast(source.Forecast, source.OwnerOfNoise, source.Node, day) is { } forecast)
            known = new ForecastDay(
                Backcast.Profile(clock, forecast, clock.Days[day].First, days: 1)!,
                Backcast.ProfileOfDay(clock, prices.Past(withImpact: false), day),
                Backcast.ProfileOfDay(clock, prices.Past(withImpact: true), day)
            );
        _days[(source, day)] = known;
        return known;
    }

    /// <summary>All that tells one owner's record from another's.</summary>
    private sealed record Source(Forecast Forecast, string OwnerOfNoise, int Node, bool RepliesToPrices);
}
