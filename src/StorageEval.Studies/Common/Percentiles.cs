namespace StorageEval.Studies.Common;

internal static class Percentiles
{
    /// <summary>
    /// Interpolates between neighbours, so the median of an even count is the mean of the middle two. An infinite
    /// neighbour gives infinity.
    /// </summary>
    public static double Percentile(this IEnumerable<double> values, double percent)
    {
        double[] sorted = [.. values.Order()];
        var position = percent / 100 * (sorted.Length - 1);
        var below = sorted[(int)Math.Floor(position)];
        var above = sorted[(int)Math.Ceiling(position)];
        return below == above ? below : below + ((above - below) * (position - Math.Floor(position)));
    }

    public static double Median(this IEnumerable<double> values) => values.Percentile(50);
}
