namespace StorageEval.Studies.Sizing;

/// <summary>Searches along one quantity, for functions that are cheap to evaluate.</summary>
internal static class LineSearch
{
    private const int ScanPoints = 8;
    private const int GoldenRounds = 36;
    private const int Halvings = 50;
    private const double MostCostShare = 1e6;

    private static readonly double Golden = (Math.Sqrt(5) - 1) / 2;

    /// <summary>The highest point between two positive ends: a scan in equal ratios, then golden sections around its best. The lowest wins a tie.</summary>
    public static (double At, double Value) Highest(Func<double, double> valueAt, double low, double high)
    {
        var best = (At: low, Value: valueAt(low));
        if (high <= low)
            return best;
        var ratio = Math.Pow(high / low, 1.0 / ScanPoints);
        for (var point = 1; point <= ScanPoints; point++)
            Try(point == ScanPoints ? high : low * Math.Pow(ratio, point));

        (low, high) = (Math.Max(low, best.At / ratio), Math.Min(high, best.At * ratio));
        var (left, right) = (Try(double.Lerp(high, low, Golden)), Try(double.Lerp(low, high, Golden)));
        for (var round = 0; round < GoldenRounds; round++)
        {
            if (left.Value >= right.Value)
                (high, right, left) = (right.At, left, Try(double.Lerp(right.At, low, Golden)));
            else
                (low, left, right) = (left.At, right, Try(double.Lerp(left.At, high, Golden)));
        }

        return best;

        (double At, double Value) Try(double at)
        {
            var tried = (At: at, Value: valueAt(at));
            best = tried.Value > best.Value ? tried : best;
            return tried;
        }
    }

    /// <summary>The last point at which something holds, on the way from one where it does to one where it does not.</summary>
    public static double LastHolding(Func<double, bool> holds, double inside, double outside)
    {
        for (var round = 0; round < Halvings; round++)
        {
            var middle = (inside + outside) / 2;
            (inside, outside) = holds(middle) ? (middle, outside) : (inside, middle);
        }

        return inside;
    }

    /// <summary>The share of its costs at which a project breaks even; null if it loses money even when free, or never does.</summary>
    public static double? BreakEvenShare(Func<double, double> npvAtShare) =>
        npvAtShare(0) > 0 && npvAtShare(MostCostShare) < 0
            ? LastHolding(share => npvAtShare(share) >= 0, 0, MostCostShare)
            : null;
}
