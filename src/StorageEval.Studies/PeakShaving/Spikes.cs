using StorageEval.Core.Numerics;
using StorageEval.Studies.Common;

namespace StorageEval.Studies.PeakShaving;

/// <summary>How thin a load's monthly peaks are, for a store of one duration (Fisher 2017, chapter 4).</summary>
/// <param name="CrossingKw">
/// For each month, the lowest power whose store is no bigger than the largest spike that it would cut off.
/// </param>
internal sealed record Spikes(double[] CrossingKw)
{
    private const int Halvings = 40;

    // Shares of the peak. A reading that ties with the target joins two spikes, and rounding must not decide that.
    private const double TieShare = 1e-12;

    // Nor may it decide whether a spike that is exactly as large as the store fits in it.
    private const double RoundingShare = 1e-13;

    // A crossing below this is a flat top.
    private const double NegligibleShare = 1e-9;

    /// <summary>Whether most months have a flat top that outlasts the store, so that the ratio says nothing.</summary>
    public bool HasFlatTop => CrossingKw.Median() == 0;

    public static Spikes Of(
        double[] loadKw,
        IEnumerable<(int First, int Count)> months,
        double stepHours,
        double durationHours
    ) => new([.. months.Select(month => Crossing(loadKw.AsSpan(month.First, month.Count), stepHours, durationHours))]);

    /// <summary>The most energy above a target, some way below the peak, in any unbroken run that reaches it.</summary>
    public static double LargestKwh(ReadOnlySpan<double> loadKw, double peakKw, double cutKw, double stepHours)
    {
        var targetKw = peakKw - cutKw;
        var tieKw = TieShare * Math.Abs(peakKw);
        var largestKw = 0.0;
        var runKw = 0.0;
        foreach (var kw in loadKw)
        {
            runKw = kw >= targetKw - tieKw ? runKw + (kw - targetKw) : 0;
            largestKw = runKw > largestKw ? runKw : largestKw;
        }

        return largestKw * stepHours;
    }

    /// <summary>From 0 to 1; the higher, the thinner the peaks are for a store of this power.</summary>
    public double ThresholdRatio(double powerKw) => CrossingKw.Select(kw => Math.Min(1, kw / powerKw)).Median();

    /// <summary>The spike's energy over the store's never falls as power grows, so bisection finds 1.</summary>
    private static double Crossing(ReadOnlySpan<double> loadKw, double stepHours, double durationHours)
    {
        var topKw = loadKw.ToArray();
        var topCount = topKw.Length;
        var leastKw = double.MaxValue;
        var peakKw = double.MinValue;
        foreach (var kw in loadKw)
        {
            leastKw = double.MinNative(leastKw, kw);
            peakKw = double.MaxNative(peakKw, kw);
        }

        // At twice the range the spike is the whole month, and at least half as deep as the cut.
        var negligibleKw = NegligibleShare * Math.Abs(peakKw);
        var cuts = new Bracket(Passing: 0, Failing: 2 * (peakKw - leastKw));
        var crossingKw = Bisection.Narrow(StoreOutlastsSpike, cuts, Halvings).Failing;
        return crossingKw <= negligibleKw ? 0 : crossingKw;

        bool StoreOutlastsSpike(double cutKw)
        {
            var storeKwh = (cutKw - (RoundingShare * Math.Abs(peakKw))) * durationHours;
            var top = topKw.AsSpan(0, topCount);
            if (LargestKwh(top, peakKw, cutKw, stepHours) < storeKwh)
                return true;

            // Every later cut is smaller than this one.
            topCount = KeepAbove(top, peakKw - cutKw - negligibleKw).Length;
            return false;
        }
    }

    /// <summary>Drops, in place, the readings that no smaller cut reaches, but for one that ends each spike.</summary>
    private static Span<double> KeepAbove(Span<double> loadKw, double levelKw)
    {
        var count = 0;
        foreach (var kw in loadKw)
        {
            if (kw >= levelKw || (count > 0 && loadKw[count - 1] >= levelKw))
                loadKw[count++] = kw;
        }

        return loadKw[..count];
    }
}
