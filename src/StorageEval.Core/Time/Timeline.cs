using NodaTime;
using NodaTime.Text;

namespace StorageEval.Core.Time;

/// <summary>A run of intervals in a <see cref="Timeline"/> that starts on <paramref name="Date"/>, such as a day or a month.</summary>
internal readonly record struct StepRange(LocalDate Date, int First, int Count)
{
    public int End => First + Count;
}

/// <summary>Equal intervals without a break, seen from a time zone. Each includes its start and excludes its end.</summary>
internal sealed record Timeline(DateTimeZone Zone, Instant Start, Duration Step, int Count)
{
    /// <summary>100 years: the longest series or period.</summary>
    public const int MaxDays = 36_525;

    private static readonly OffsetDateTimePattern StampPattern = OffsetDateTimePattern.CreateWithInvariantCulture(
        "uuuu-MM-dd'T'HH:mm:sso<+HH:mm>"
    );

    public double StepHours => Step.TotalHours;

    public Instant End => StartOf(Count);

    /// <summary>ISO 8601 with the zone's offset, which keeps the two autumn 01:00 hours apart.</summary>
    public static string Stamp(Instant instant, DateTimeZone zone) =>
        StampPattern.Format(instant.InZone(zone).ToOffsetDateTime());

    public string Stamp(int index) => Stamp(StartOf(index), Zone);

    public Instant StartOf(int index) => Start + (Step * index);

    public LocalDateTime LocalStartOf(int index) => StartOf(index).InZone(Zone).LocalDateTime;

    public DateTimeOffset WithOffset(Instant instant) => instant.InZone(Zone).ToDateTimeOffset();

    /// <summary>The interval that holds an instant; outside the timeline, the index that it would have.</summary>
    public int IndexOf(Instant instant) => (int)Math.Floor((instant - Start).TotalSeconds / Step.TotalSeconds);

    public Timeline Slice(int first, int count) => this with { Start = StartOf(first), Count = count };

    /// <summary>The same span in steps that must divide it.</summary>
    public Timeline WithStep(Duration step) =>
        this with
        {
            Step = step,
            Count = checked((int)(Steps.Seconds(End - Start) / Steps.Seconds(step))),
        };

    /// <summary>The local days, of 23, 24 or 25 hours; the first and last may be partial.</summary>
    public IReadOnlyList<StepRange> Days() => Split(date => date.PlusDays(1));

    /// <summary>The local months; the first and last may be partial.</summary>
    public IReadOnlyList<StepRange> Months() => Split(date => date.With(DateAdjusters.StartOfMonth).PlusMonths(1));

    /// <summary>The length of the whole local month that holds a date.</summary>
    public double HoursInMonthOf(LocalDate date)
    {
        var first = date.With(DateAdjusters.StartOfMonth);
        return (Zone.AtStartOfDay(first.PlusMonths(1)) - Zone.AtStartOfDay(first)).TotalHours;
    }

    /// <summary>How much of its month a range within one covers.</summary>
    public double ShareOfMonth(StepRange steps) => (Step * steps.Count).TotalHours / HoursInMonthOf(steps.Date);

    private List<StepRange> Split(Func<LocalDate, LocalDate> next)
    {
        var ranges = new List<StepRange>();
        for (var first = 0; first < Count; first = ranges[^1].End)
        {
            var date = LocalStartOf(first).Date;
            var boundary = next(date).AtMidnight().InZoneLeniently(Zone).ToInstant();
            var end = (int)Math.Ceiling((boundary - Start).TotalSeconds / Step.TotalSeconds);
            ranges.Add(new StepRange(date, first, Math.Clamp(end, first + 1, Count) - first));
        }

        return ranges;
    }
}
