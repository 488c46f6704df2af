namespace StorageEval.Core.Numerics;

/// <summary>
/// Finds where a cheap function of one number is highest. It may have several peaks, so a scan chooses one before the
/// search closes in on it. The lowest point of the scan wins a tie.
/// </summary>
internal static class Maximum
{
    private const int EvenIntervals = 40;
    private const int TernaryRounds = 60;
    private const int RatioIntervals = 8;
    private const int GoldenRounds = 36;

    private static readonly double Golden = (Math.Sqrt(5) - 1) / 2;

    /// <summary>A scan in equal steps, then a ternary search between the neighbours of its best point.</summary>
    public static double ByEqualSteps(Func<double, double> valueAt, double from, double to)
    {
        var spacing = (to - from) / EvenIntervals;
        var scanned = Enumerable
            .Range(0, EvenIntervals + 1)
            .Select(index => index == EvenIntervals ? to : from + (index * spacing))
            .MaxBy(valueAt);

        var low = Math.Max(from, scanned - spacing);
        var high = Math.Min(to, scanned + spacing);
        for (var round = 0; round < TernaryRounds; round++)
        {
            var third = (high - low) / 3;
            if (valueAt(low + third) < valueAt(high - third))
                low += third;
            else
                high -= third;
        }

        return valueAt(high) > valueAt(scanned) ? high : scanned;
    }

    /// <summary>
    /// A scan in equal ratios between positive ends, then golden sections around its best point. It evaluates the
    /// function few enough times for one search to run inside another.
    /// </summary>
    public static (double At, double Value) ByEqualRatios(Func<double, double> valueAt, double from, double to)
    {
        var best = (At: from, Value: valueAt(from));
        if (to <= from)
            return best;
        var ratio = Math.Pow(to / from, 1.0 / RatioIntervals);
        for (var point = 1; point <= RatioIntervals; point++)
            Try(point == RatioIntervals ? to : from * Math.Pow(ratio, point));

        var low = Math.Max(from, best.At / ratio);
        var high = Math.Min(to, best.At * ratio);
        var left = Try(double.Lerp(high, low, Golden));
        var right = Try(double.Lerp(low, high, Golden));
        for (var round = 0; round < GoldenRounds; round++)
        {
            if (left.Value >= right.Value)
            {
                high = right.At;
                right = left;
                left = Try(double.Lerp(high, low, Golden));
            }
            else
            {
                low = left.At;
                left = right;
                right = Try(double.Lerp(low, high, Golden));
            }
        }

        return best;

        (double At, double Value) Try(double at)
        {
            var tried = (At: at, Value: valueAt(at));
            if (tried.Value > best.Value)
                best = tried;
            return tried;
        }
    }
}
