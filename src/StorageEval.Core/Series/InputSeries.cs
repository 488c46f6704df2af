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

    private readonly TimeSeries? _source = WithMagnitudeChecked(settings, source);

    /// <summary>Null for a constant.</summary>
    public Duration? Step => _source?.Step;

    /// <summary>The time that it covers; null for a constant or a repeating series, which cover any.</summary>
    public Interval? Span => _source is null || settings.Repeat ? null : new Interval(_source.Start, _source.End);

    public Place Place => settings.Place;

    /// <summary>Its name among the series of its files, where each was read.</summary>
    public string? Part { get; init; }

    /// <summary>What a message calls it.</summary>
    public string Name
    {
        get
        {
            var fileNames = settings.File?.Take(3).Select(file => Path.GetFileName(file.FullPath));
            var origin = fileNames is null ? "'values'" : string.Join(", ", fileNames);
            return Part is null ? origin : $"{Spelling.Quote(Part)} in {origin}";
        }
    }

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
        var origin = series.Start.ToUnixTimeSeconds();
        var sourceStep = Steps.Seconds(series.Step);
        var step = Steps.Seconds(timeline.Step);
        var second = timeline.Start.ToUnixTimeSeconds();
        var means = new double[timeline.Count];

        // Where the series has the timeline's own intervals, they need no averaging.
        var isAligned = repetition is null && sourceStep == step && (second - origin) % step == 0;
        var copied = isAligned ? CopyWhole(series.Values, (second - origin) / step, means) : 0;
        second += copied * step;

        var filled = new HashSet<long>();
        for (var i = copied; i < means.Length; i++)
        {
            var end = second + step;
            while (second < end)
            {
                var sourceSecond = repetition?.SourceSecond(second) ?? second;
                var (index, secondsInto) = Math.DivRem(sourceSecond - origin, sourceStep);
                var isCovered = secondsInto >= 0 && index >= 0 && index < values.Length;
                var value = isCovered ? values[index] : double.NaN;
                var isMissing = double.IsNaN(value);
                if (isMissing && !keepsGaps)
                    throw isCovered
                        ? Gap(Stamp(origin + (index * sourceStep)))
                        : Uncovered(Stamp(second), series, timeline.Zone);
                if (!isMissing && double.IsNaN(series.Values[index]))
                    filled.Add(index);

                // Before the series starts, the remainder is negative and counts back from the next edge.
                var secondsToEdge = secondsInto < 0 ? -secondsInto : sourceStep - secondsInto;
                var overlap = Math.Min(end - second, secondsToEdge);
                means[i] += value * settings.Scale * ((double)overlap / step);
                second += overlap;
            }
        }

        if (filled.Count > 0)
        {
            var first = Stamp(origin + (filled.Min() * sourceStep));
            findings.Warn(
                $"{Name}: {filled.Count:N0} missing interval(s) filled by interpolation, the first at {first}."
            );
        }

        return means;

        string Stamp(long unixSecond) => Timeline.Stamp(Instant.FromUnixTimeSeconds(unixSecond), timeline.Zone);
    }

    private Repetition RepetitionOn(Timeline timeline, TimeSeries series)
    {
        // A day's shape has no date, so its own zone can only mean the clock that it follows.
        var isShape =
            settings is { Values: not null, Start: null } && series.End - series.Start <= Duration.FromDays(1);
        var ownZone = isShape ? settings.Timezone : null;
        var repetition = new Repetition(series, ownZone ?? timeline.Zone, Place);
        var reachesBeyondSeries = timeline.Start < series.Start || timeline.End > series.End;
        if (repetition.MovesSeasons && reachesBeyondSeries)
        {
            var days = (series.End - series.Start).TotalDays;
            findings.Warn(
                $"{Name} covers {days:N0} days, which is less than a year, so it repeats end to end and not by date: "
                    + "its seasons move."
            );
        }

        return repetition;
    }

    /// <summary>
    /// Takes intervals that are the timeline's own, up to the first that is missing, and counts them.
    /// </summary>
    private int CopyWhole(double[] values, long first, double[] means)
    {
        if (first < 0)
            return 0;
        var scale = settings.Scale;
        var available = Math.Min(means.Length, values.Length - first);
        var count = 0;
        while (count < available && !double.IsNaN(values[first + count]))
        {
            means[count] += values[first + count] * scale;
            count++;
        }

        return count;
    }

    private InputException Gap(string stamp)
    {
        var advice =
            settings.Gaps == GapRule.Refuse
                ? "or set 'gaps: interpolate'."
                : "since a gap at either end cannot be interpolated.";
        return new(Place, $"{Name} has a gap: the first missing interval starts at {stamp}. Add the value, {advice}");
    }

    private InputException Uncovered(string stamp, TimeSeries series, DateTimeZone zone)
    {
        var start = Timeline.Stamp(series.Start, zone);
        var end = Timeline.Stamp(series.End, zone);
        return new(
            Place,
            $"{Name} has no value for {stamp}; it covers {start} to {end}. "
                + "Add the missing values, or set 'period' to days that every series covers."
        );
    }

    private static TimeSeries? WithMagnitudeChecked(SeriesSettings series, TimeSeries? values)
    {
        foreach (var value in values?.Values ?? [series.Value ?? 0])
        {
            if (Math.Abs(value * series.Scale) > MaxMagnitude)
                throw new InputException(
                    series.Place,
                    $"the series holds {value * series.Scale:G6}; values must lie within ±{MaxMagnitude:0e0}. "
                        + "Check the data and 'scale'."
                );
        }

        return values;
    }

    private static double[] Interpolated(double[] values)
    {
        var result = (double[])values.Clone();
        int? lastKnown = null;
        for (var i = 0; i < values.Length; i++)
        {
            if (double.IsNaN(values[i]))
                continue;
            if (lastKnown is { } known)
            {
                for (var gap = known + 1; gap < i; gap++)
                    result[gap] = values[known] + ((values[i] - values[known]) * (gap - known) / (i - known));
            }

            lastKnown = i;
        }

        return result;
    }
}
