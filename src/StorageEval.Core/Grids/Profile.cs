namespace StorageEval.Core.Grids;

/// <summary>A power that is constant, or a multiple of one of the grid's series.</summary>
/// <param name="Scale">The constant in MW, or the multiple.</param>
/// <param name="Series">The index of the series; null for a constant.</param>
internal readonly record struct Profile(double Scale, int? Series = null)
{
    public double Mw(double[] seriesValues) => Series is { } index ? Scale * seriesValues[index] : Scale;
}

/// <summary>Values in equal steps. All the series of a grid begin at the same time.</summary>
internal sealed record GridSeries(long StepSeconds, double[] Values)
{
    public long Seconds() => StepSeconds * Values.Length;

    public double Mean(long fromSecond, long seconds)
    {
        var mean = 0.0;
        var second = fromSecond;
        var end = fromSecond + seconds;
        while (second < end)
        {
            var (index, into) = Math.DivRem(second, StepSeconds);
            var overlap = Math.Min(end - second, StepSeconds - into);
            mean += Values[index] * ((double)overlap / seconds);
            second += overlap;
        }

        return mean;
    }
}
