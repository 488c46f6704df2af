using StorageEval.Studies.Common;

namespace StorageEval.Studies.PeakShaving;

/// <summary>How thin a load's monthly peaks are, for a store of one duration (Fisher 2017, chapter 4).</summary>
/// <param name="CrossingKw">For each month, the lowest power whose store is no bigger than the largest spike that it would cut off.</param>
internal sealed record Spikes(double[] CrossingKw)
{
    private const int Halvings = 40;

    /// <summary>Whether most months have a flat top that outlasts the store, so that the ratio says nothing.</summary>
    public bool HasFlatTop => CrossingKw.Median() == 0;

    public static Spikes Of(
        double[] loadKw,
        IEnumerable<(int First, int Count)> months,
        double stepHours,
        double durationHours
    ) => new([.. months.Select(month => Crossing(loadKw.AsSpan(month.First, month.Count), stepHours, durationHours))]);

    /// <summary>The most energy above a target, some way below the peak, in any unbroken run of steps that reach it.</summary>
    public static double LargestKwh(ReadOnlySpan<double> loadKw, double peakKw, double cutKw, double stepHours)
    {
        // A reading that ties with the target joins two spikes, and rounding must not decide that.
        var (targetKw, tieKw) = (peakKw - cutKw, 1e-12 * Math.Abs(peakKw));
        var (largestKw, runKw) = (0.0, 0.0);
        foreach (var kw in loadKw)
        {
            runKw = kw >= targetKw - tieKw ? runKw + (kw - targetKw) : 0;
            largestKw = runKw > largestKw ? runKw : largestKw;
        }

        return largestKw * stepHours;
    }

    /// <summary>From 0 to 1; the higher, the thinner the peaks are for a store of this power.</summary>
    public double ThresholdRatio(double powerKw) => CrossingKw.Select(kw => Math.Min(1, kw / powerKw)).Median();

    /// <summary>The spike's energy over the store's never falls as power grows, so bisection finds where it reaches 1.</summary>
    private static double Crossing(ReadOnlySpan<double> loadKw, double stepHours, double durationHours)
    {
        var (leastKw, peakKw) = (double.MaxValue, double.MinValue);
        foreach (var kw in loadKw)
            (leastKw, peakKw) = (double.MinNative(leastKw, kw), double.MaxNative(peakKw, kw));

        // At twice the range the spike is the whole month, and at least half as deep as the cut.
        var (lowKw, highKw) = (0.0, 2 * (peakKw - leastKw));
        Span<double> topKw = loadKw.ToArray();
        for (var halving = 0; halving < Halvings; halving++)
        {
            var cutKw = (lowKw + highKw) / 2;
            if (LargestKwh(topKw, peakKw, cutKw, stepHours) < (cutKw - (1e-13 * Math.Abs(peakKw))) * durationHours)
            {
                lowKw = cutKw;
                continue;
            }

            highKw = cutKw;
            topKw = KeepAbove(topKw, peakKw - cutKw - (1e-9 * Math.Abs(peakKw)));
        }

        return highKw <= 1e-9 * Math.Abs(peakKw) ? 0 : highKw;
    }

    /// <summary>Drops, in place, the readings that no smaller cut can reach, but for one that ends each spike.</summary>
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
