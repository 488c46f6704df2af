using NodaTime;
using StorageEval.Core.Input;
using StorageEval.Core.Memory;
using StorageEval.Core.Series;
using StorageEval.Core.Time;

namespace StorageEval.Studies.Common;

/// <summary>What a study reads its input with.</summary>
internal sealed class StudyInputs(
    StudySettings scenario,
    IInputFiles files,
    Findings findings,
    MemoryLimits? limits = null
)
{
    private const long MaxIntervals = 100_000_000;

    public StudySettings Scenario { get; } = scenario;

    public IInputFiles Files { get; } = files;

    public Findings Findings { get; } = findings;

    public MemoryEstimate Memory { get; } = new(limits ?? MemoryLimits.None, new Place(scenario.Place.File));

    /// <summary>The series, or null after reporting its problems.</summary>
    public InputSeries? Read(SeriesSettings series, Quantity quantity) =>
        Findings.Attempt(() =>
        {
            var source =
                series.File is not null ? Files.ReadSeries(series, quantity, Scenario.Timezone, Findings)
                : series.Values is { } values ? Inline(series, values)
                : null;
            return new InputSeries(series, source, Findings);
        });

    /// <summary>
    /// The scenario's period, by default the days that the series share; null after reporting a problem.
    /// </summary>
    public Timeline? Period(Duration step, params IReadOnlyList<InputSeries> series) =>
        Findings.Attempt(() =>
        {
            if (Scenario.Timezone is null)
                Findings.Warn("The scenario has no 'timezone', so days run from midnight to midnight in UTC.");
            var zone = Scenario.Timezone ?? DateTimeZone.Utc;
            var place = Scenario.PlaceOf(nameof(StudySettings.Period));
            var span = SpanOf([.. series.Where(one => one.Span is not null)], zone, place);
            if (span.Duration.TotalDays > Timeline.MaxDays)
                throw new InputException(
                    place,
                    $"the period is {span.Duration.TotalDays:N0} days long; the limit is 100 years."
                );
            var (count, rest) = Math.DivRem(Steps.Seconds(span.Duration), Steps.Seconds(step));
            if (count > MaxIntervals)
                throw new InputException(
                    place,
                    $"the period has {count:N0} steps of {Steps.Format(step)}; the limit is {MaxIntervals:N0}."
                );

            var timeline = new Timeline(zone, span.Start, step, (int)count);
            if (
                rest != 0
                || timeline.Days().Skip(1).Any(day => timeline.StartOf(day.First) != Midnight(day.Date, zone))
            )
            {
                throw new InputException(
                    place,
                    $"steps of {Steps.Format(step)} from {timeline.Stamp(0)} do not meet the midnights of {zone.Id} "
                        + "and the period's end. Check 'timezone' and the series' stamps, or use a shorter step."
                );
            }

            return timeline;
        });

    private static Instant Midnight(LocalDate date, DateTimeZone zone) =>
        date.AtMidnight().InZoneLeniently(zone).ToInstant();

    private Interval SpanOf(List<InputSeries> dated, DateTimeZone zone, Place place)
    {
        var from = Scenario.Period?.From;
        var to = Scenario.Period?.To;
        if (dated.Count == 0 && (from is null || to is null))
            throw new InputException(
                place,
                "no series fixes the dates; give 'period: {from: 2024-01-01, to: 2024-12-31}'."
            );
        var first = from ?? dated.Max(FirstDay);
        var last = to ?? dated.Min(LastDay);
        if (first > last)
        {
            var spans = dated.Select(one =>
                $"{one.Name} covers {FirstDay(one):uuuu-MM-dd} to {LastDay(one):uuuu-MM-dd}"
            );
            throw new InputException(
                place,
                $"the series and the period have no day in common: {string.Join("; ", spans)}."
            );
        }

        foreach (
            var one in dated.Where(one =>
                (from is null && FirstDay(one) < first) || (to is null && LastDay(one) > last)
            )
        )
            Findings.Warn(
                $"{one.Name} covers {FirstDay(one):uuuu-MM-dd} to {LastDay(one):uuuu-MM-dd}, "
                    + $"but only {first:uuuu-MM-dd} to {last:uuuu-MM-dd} is used: the days that every series has."
            );

        // Within the shared days the widest series counts, so that an hour missing from another is noticed.
        var start = Midnight(first, zone);
        var end = Midnight(last.PlusDays(1), zone);
        return new Interval(
            from is null ? Instant.Max(start, dated.Min(one => one.Span!.Value.Start)) : start,
            to is null ? Instant.Min(end, dated.Max(one => one.Span!.Value.End)) : end
        );

        LocalDate FirstDay(InputSeries one) => one.Span!.Value.Start.InZone(zone).Date;
        LocalDate LastDay(InputSeries one) => (one.Span!.Value.End - Duration.Epsilon).InZone(zone).Date;
    }

    private TimeSeries Inline(SeriesSettings series, List<double> values)
    {
        if (values.Count == 0)
            throw new InputException(series.Place, "'values' is empty; give at least one number.");
        if (series.Step is null)
            Findings.Warn($"{series.Place.Key}: 'values' has no 'step', so each is taken to last 1h.");
        var step = series.Step ?? Steps.Hour;
        var lengthDays = step.TotalDays * values.Count;
        if (lengthDays > Timeline.MaxDays)
            throw new InputException(series.Place, $"'values' covers {lengthDays:N0} days; the limit is 100 years.");

        // A daily shape is the same from any date on which the clocks do not change.
        var start = series.Start
            ?? (
                series.Repeat && step * values.Count <= Duration.FromDays(1)
                    ? new LocalDateTime(2001, 1, 1, 0, 0)
                    : Scenario.Period?.From?.AtMidnight()
            )
            ?? throw new InputException(
                series.Place,
                "'values' have no stamps; place them with 'start', such as 2024-01-01T00:00, and 'step', such as 1h."
            );
        var mapping = (series.Timezone ?? Scenario.Timezone ?? DateTimeZone.Utc).MapLocal(start);
        return mapping.Count > 0
            ? new TimeSeries(mapping.First().ToInstant(), step, [.. values])
            : throw new InputException(
                series.Place,
                $"'start' {start:uuuu-MM-dd HH:mm} is skipped by the clock change in {mapping.Zone.Id}; "
                    + "give a time that exists."
            );
    }
}
