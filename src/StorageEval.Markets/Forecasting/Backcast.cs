namespace StorageEval.Markets.Forecasting;

/// <summary>Forecasts each interval by the mean of the last prices at the same local time of day. It sees only what it is given.</summary>
internal static class Backcast
{
    /// <summary>The price at each time of day; null if there is no past.</summary>
    /// <param name="clock">The market's.</param>
    /// <param name="past">Prices of consecutive steps.</param>
    /// <param name="firstStep">The step of the first of them.</param>
    /// <param name="days">How many prices are averaged, where there are so many.</param>
    public static double[]? Profile(MarketClock clock, ReadOnlySpan<double> past, int firstStep, int days)
    {
        if (past.IsEmpty)
            return null;
        var (sums, counts) = (new double[clock.SlotsPerDay], new int[clock.SlotsPerDay]);
        for (var index = past.Length - 1; index >= Math.Max(0, past.Length - clock.StepsRemembered(days)); index--)
        {
            var slot = clock.SlotOf(firstStep + index);
            if (counts[slot] < days)
                (sums[slot], counts[slot]) = (sums[slot] + past[index], counts[slot] + 1);
        }

        return
        [
            .. Enumerable
                .Range(0, sums.Length)
                .Select(slot =>
                {
                    // A short first day leaves some times unseen; the time before stands in.
                    while (counts[slot] == 0)
                        slot = (slot + sums.Length - 1) % sums.Length;
                    return sums[slot] / counts[slot];
                }),
        ];
    }

    /// <summary>A profile laid over the steps from <paramref name="first"/> up to <paramref name="end"/>.</summary>
    public static double[] Lay(MarketClock clock, double[] profile, int first, int end) =>
        [.. Enumerable.Range(first, end - first).Select(step => profile[clock.SlotOf(step)])];
}
