using NodaTime;
using StorageEval.Core.Time;

namespace StorageEval.Markets;

/// <summary>A market's steps, by local day and time of day.</summary>
internal sealed class MarketClock
{
    private readonly int[] _slots;

    public MarketClock(PriceHistory market)
    {
        Timeline = market.Timeline();
        Days = market.Days();
        SlotsPerDay = (int)Math.Round(24 / Timeline.StepHours);
        _slots = new int[Timeline.Count];
        for (var step = 0; step < _slots.Length; step++)
            _slots[step] = (int)(Timeline.LocalStartOf(step).TickOfDay / Timeline.Step.BclCompatibleTicks);
    }

    public Timeline Timeline { get; }

    public IReadOnlyList<StepRange> Days { get; }

    public int SlotsPerDay { get; }

    public double StepHours => Timeline.StepHours;

    /// <summary>The steps of a day, as a range of the run's.</summary>
    public Range During(int day) => Days[day].First..Days[day].End;

    /// <summary>The step's place among the local times of day.</summary>
    public int SlotOf(int step) => _slots[step];

    /// <summary>
    /// The step after a plan that looks so many days further. It ends with the run, so that no energy is bought for a
    /// day that is never settled.
    /// </summary>
    public int EndOf(int day, int furtherDays) => Days[Math.Min(day + furtherDays, Days.Count - 1)].End;

    public int StepsBeforeNoon(int day) =>
        Enumerable.Range(Days[day].First, Days[day].Count).Count(step => 2 * _slots[step] < SlotsPerDay);

    /// <summary>When the day's day-ahead auction closes: at noon of the day before.</summary>
    public Instant GateClosure(int day) =>
        Days[day].Date.PlusDays(-1).At(LocalTime.Noon).InZoneLeniently(Timeline.Zone).ToInstant();

    /// <summary>How many of the latest steps a forecast from so many days can read.</summary>
    public int StepsRemembered(int days) => (days + 2) * SlotsPerDay;
}
