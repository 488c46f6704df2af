namespace StorageEval.Optimization.Services;

/// <summary>The means of a signal's upward and downward parts over one step, both from 0 to 1.</summary>
internal readonly record struct SignalMeans(double Up, double Down)
{
    public static SignalMeans Of(ReadOnlySpan<double> samples)
    {
        var up = 0.0;
        var down = 0.0;
        foreach (var sample in samples)
        {
            up += Math.Max(sample, 0);
            down += Math.Max(-sample, 0);
        }

        return new(up / samples.Length, down / samples.Length);
    }
}

/// <summary>
/// The mean of one direction of a signal over a step,
/// when it is cut off at each of some even levels from zero to its peak.
/// </summary>
internal sealed record ClippedMeans(double Peak, double[] Means)
{
    private const int Levels = 16;

    /// <summary>Takes the upward part with a <paramref name="sign"/> of 1, the downward with -1.</summary>
    public static ClippedMeans Of(ReadOnlySpan<double> samples, int sign)
    {
        var peak = 0.0;
        foreach (var sample in samples)
            peak = Math.Max(peak, sign * sample);

        var means = new double[Levels + 1];
        foreach (var sample in samples)
        {
            var size = sign * sample;
            if (size <= 0)
                continue;
            for (var level = 1; level <= Levels; level++)
                means[level] += Math.Min(size, peak * level / Levels) / samples.Length;
        }

        return new(peak, means);
    }

    /// <summary>
    /// Lines through neighbouring levels. The true curve is concave, so the lowest of them never lies above it.
    /// </summary>
    public IEnumerable<(double AtZero, double Slope)> Chords()
    {
        if (Peak <= 0)
            yield break;
        for (var level = 0; level < Levels; level++)
        {
            var rise = Means[level + 1] - Means[level];
            yield return (Means[level] - rise * level, rise * Levels / Peak);
        }
    }
}
