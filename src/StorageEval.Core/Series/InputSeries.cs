using NodaTime;
using StorageEval.Core.Input;
using StorageEval.Core.Time;

namespace StorageEval.Core.Series;

/// <summary>A series that has been read, ready to be laid on a study's timeline.</summary>
/// <param name="settings">Its options.</param>
/// <param name="source">The values before <c>scale</c>; null for a constant.</param>
/// <param name="findings">Takes problems and warnings.</param>
internal sealed class InputSeries(SeriesSettings settings, TimeSeries? source, Findings findings)
{
    private const double MaxMagnitude = 1e12;

    private readonly TimeSeries? _source = Bounded(settings, source);

    /// <summary>Null for a constant.</summary>
    public Duration? Step => _source?.Step;

    /// <summary>The time that it covers; null for a constant or a repeating series, which cover any.</summary>
    public Interval? Span => _source is null || settings.Repeat ? null : new Interval(_source.Start, _source.End);

    public Place Place => settings.Place;

    /// <summary>Its name among the series of its files, where each was read.</summary>
    public string? Part { get; init; }

    /// <summary>What a message calls it.</summary>
    public string Name =>
        (Part is null ? "" : $"{Spelling.Quote(Part)} in ")
        + (
            settings.File is { } files
                ? string.Join(", ", files.Take(3).Select(file => Path.GetFileName(file.FullPath)))
                : "'values'"
        );

    /// <summary>The mean over each interval, which conserves energy; null after reporting a problem.</summary>
    public double[]? On(Timeline timeline) => findings.Attempt(() => Resample(timeline, keepsGaps: false));

    /// <summary>Like <see cref="On"/>, with NaN for an interval that is missing in whole or in part.</summary>
    public double[] WithGapsOn(Timeline timeline) => Resample(timeline, keepsGaps: true);

    private double[] Resample(Timeline timeline, bool keepsGaps)
    {
        if (_source is not { } series)
            return [.. Enumerable.Repeat(settings.Value!.Value * settings.Scale, timeline.Count)];
        var repetition = settings.Repeat ? RepetitionOn(timeline, series) : null;
        var values = settings.Gaps == GapRule.Interpolate ? Interpolated(series.Values) : series.Values;
        var (origin, sourceStep, step) = (
            series.Start.ToUnixTimeSeconds(),
            Steps.Seconds(series.Step),
            Steps.Seconds(timeline.Step)
        );
        var filled = new HashSet<long>();
        var means = new double[timeline.Count];
        var second = timeline.Start.ToUnixTimeSeconds();
        var done =
            repetition is null && sourceStep == step && (second - origin) % step == 0
                ? CopyWhole(series.Values, (second - origin) / step, means)
                : 0;
        second += done * step;
        for (var i = done; i < means.Length; i++)
        {
            for (var end = second + step; second < end; )
            {
                var (index, into) = Math.DivRem((repetition?.SourceSecond(second) ?? second) - origin, sourceStep);
                var isCovered = into >= 0 && index >= 0 && index < values.Length;
                var value = isCovered ? values[index] : double.NaN;
                if (double.IsNaN(value) && !keepsGaps)
                    throw isCovered
                        ? Gap(Stamp(origin + (index * sourceStep)))
                        : Uncovered(Stamp(second), series, timeline.Zone);
                if (!double.IsNaN(value) && double.IsNaN(series.Values[index]))
                    filled.Add(index);
                var overlap = Math.Min(end - second, into < 0 ? -into : sourceStep - into);
                means[i] += value * settings.Scale * ((double)overlap / step);
                second += overlap;
            }
        }

        if (filled.Count > 0)
            findings.Warn(
                $"{Name}: {filled.Count:N0} missing interval(s) filled by interpolation, the first at {Stamp(origin + (filled.Min() * sourceStep))}."
            );
        return means;

        string Stamp(long unixSecond) => Timeline.Stamp(Instant.FromUnixTimeSeconds(unixSecond), timeline.Zone);
    }

    private Repetition RepetitionOn(Timeline timeline, TimeSeries series)
    {
        // A day's shape has no date, so its own zone can only mean the clock that it follows.
        var isShape =
            settings is { Values: not null, Start: null } && series.End - series.Start <= Duration.FromDays(1);
        var repetition = new Repetition(series, (isShape ? settings.Timezone : null) ?? timeline.Zone, Place);
        if (repetition.MovesSeasons && (timeline.Start < series.Start || timeline.End > series.End))
            findings.Warn(
                $"{Name} covers {(series.End - series.Start).TotalDays:N0} days, which is less than a year, so it repeats end to end and not by date: its seasons move."
            );
        return repetition;
    }

    /// <summary>Takes intervals that are the timeline's own, up to the first that is missing, and counts them.</summary>
    private int CopyWhole(double[] values, long first, double[] means)
    {
        var (count, scale) = (0, settings.Scale);
        for (
            ;
            first >= 0 && count < means.Length && first + count < values.Length && !double.IsNaN(values[first + count]);
            count++
        )
            means[count] += values[first + count] * scale;
        return count;
    }

    private InputException Gap(string stamp) =>
        new(
            Place,
            $"{Name} has a gap: the first missing interval starts at {stamp}. Add the value, "
                + (
                    settings.Gaps == GapRule.Refuse
                        ? "or set 'gaps: interpolate'."
                        : "since a gap at either end cannot be interpolated."
                )
        );

    private InputException Uncovered(string stamp, TimeSeries series, DateTimeZone zone) =>
        new(
            Place,
            $"{Name} has no value for {stamp}; it covers "
                + $"{Timeline.Stamp(series.Start, zone)} to {Timeline.Stamp(series.End, zone)}. Add the missing values, or set 'period' to days that every series covers."
        );

    private static TimeSeries? Bounded(SeriesSettings series, TimeSeries? values)
    {
        foreach (var value in values?.Values ?? [series.Value ?? 0])
        {
            if (Math.Abs(value * series.Scale) > MaxMagnitude)
                throw new InputException(
                    series.Place,
                    $"the series holds {value * series.Scale:G6}; values must lie within ±{MaxMagnitude:0e0}. Check the data and 'scale'."
                );
        }

        return values;
    }

    private static double[] Interpolated(double[] values)
    {
        var result = (double[])values.Clone();
        for (int i = 0, known = -1; i < values.Length; i++)
        {
            if (double.IsNaN(values[i]))
                continue;
            for (var gap = known + 1; known >= 0 && gap < i; gap++)
                result[gap] = values[known] + ((values[i] - values[known]) * (gap - known) / (i - known));
            known = i;
        }

        return result;
    }
}
