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
    /// <summary>Null for a constant.</summary>
    public Duration? Step => source?.Step;

    /// <summary>The time that it covers; null for a constant or a repeating series, which cover any.</summary>
    public Interval? Span => source is null || settings.Repeat ? null : new Interval(source.Start, source.End);

    public Place Place => settings.Place;

    /// <summary>What a message calls it.</summary>
    public string Name => settings.File is { } files ? string.Join(", ", files.Take(3).Select(file => Path.GetFileName(file.FullPath))) : "'values'";

    /// <summary>The mean over each interval, which conserves energy; null after reporting a problem.</summary>
    public double[]? On(Timeline timeline) =>
        source is null ? [.. Enumerable.Repeat(settings.Value!.Value * settings.Scale, timeline.Count)] : findings.Attempt(() => Resample(source, timeline));

    private double[] Resample(TimeSeries series, Timeline timeline)
    {
        var repetition = settings.Repeat ? new Repetition(series, timeline.Zone, Place) : null;
        var values = settings.Gaps == GapRule.Interpolate ? Interpolated(series.Values) : series.Values;
        var (origin, sourceStep, step) = (series.Start.ToUnixTimeSeconds(), Steps.Seconds(series.Step), Steps.Seconds(timeline.Step));
        var filled = new HashSet<long>();
        var means = new double[timeline.Count];
        var second = timeline.Start.ToUnixTimeSeconds();
        for (var i = 0; i < means.Length; i++)
        {
            for (var end = second + step; second < end;)
            {
                var (index, into) = Math.DivRem((repetition?.SourceSecond(second) ?? second) - origin, sourceStep);
                if (into < 0 || index < 0 || index >= values.Length)
                {
                    throw new InputException(Place, $"{Name} has no value for {Stamp(second)}; it covers {Stamp(origin)} to "
                        + $"{Timeline.Stamp(series.End, timeline.Zone)}. Add the missing values, or set 'period' to days that every series covers.");
                }

                if (double.IsNaN(values[index]))
                {
                    var advice = settings.Gaps == GapRule.Refuse ? "or set 'gaps: interpolate'" : "since a gap at either end cannot be interpolated";
                    throw new InputException(Place, $"{Name} has a gap: the first missing interval starts at {Stamp(origin + (index * sourceStep))}. Add the value, {advice}.");
                }

                if (double.IsNaN(series.Values[index]))
                    filled.Add(index);
                var overlap = Math.Min(end - second, sourceStep - into);
                means[i] += values[index] * settings.Scale * ((double)overlap / step);
                second += overlap;
            }
        }

        if (filled.Count > 0)
            findings.Warn($"{Name}: {filled.Count:N0} missing interval(s) filled by interpolation, the first at {Stamp(origin + (filled.Min() * sourceStep))}.");
        return means;

        string Stamp(long unixSecond) => Timeline.Stamp(Instant.FromUnixTimeSeconds(unixSecond), timeline.Zone);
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
