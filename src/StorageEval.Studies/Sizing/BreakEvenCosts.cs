using StorageEval.Core.Numerics;

namespace StorageEval.Studies.Sizing;

internal static class BreakEvenCosts
{
    private const double MostShare = 1e6;

    /// <summary>The share of its costs at which a project breaks even; null if no share, or every one, pays.</summary>
    public static double? Share(Func<double, double> npvAtShare)
    {
        var breaksEven = npvAtShare(0) > 0 && npvAtShare(MostShare) < 0;
        return breaksEven ? Bisection.LastWhere(share => npvAtShare(share) >= 0, 0, MostShare) : null;
    }
}
