namespace StorageEval.Markets.Beliefs.Forecasts;

/// <summary>Forecasts each interval by the mean of the last values at the same local time of day.</summary>
internal static class Backcast
{
    /// <summary>The value at each time of day; null if there is no past.</summary>
    /// <param name="clock">The market's.</param>
    /// <param name="past">Values of consecutive steps. Nothing else is seen.</param>
    /// <param name="firstStep">The step of the first of them.</param>
    /// <param name="days">How many values are averaged, where there are so many.</param>
    public static double[]? Profile(MarketClock clock, ReadOnlySpan<double> past, int firstStep, int days)
    {
        if (past.IsEmpty)
            return null;

        var sums = new double[clock.SlotsPerDay];
        var counts = new int[clock.SlotsPerDay];
        var oldest = Math.Max(0, past.Length - clock.StepsRemembered(days));
        for (var index = past.Length - 1; index >= oldest; index--)
        {
            var slot = clock.SlotOf(firstStep + index);
            if (counts[slot] == days)
                continue;
            sums[slot] += past[index];
            counts[slot]++;
        }

        var profile = new double[sums.Length];
        for (var slot = 0; slot < profile.Length; slot++)
        {
            // A short first day leaves some times unseen; the time before stands in.
            var seen = slot;
            while (counts[seen] == 0)
                seen = (seen + sums.Length - 1) % sums.Length;
            profile[slot] = sums[seen] / counts[seen];
        }

        return profile;
    }

    /// <summary>The profile of one day, among values that start with the run.</summary>
    public static double[] ProfileOfDay(MarketClock clock, ReadOnlySpan<double> past, int day) =>
        Profile(clock, past[clock.During(day)], clock.Days[day].First, days: 1)!;

    /// <summary>A profile laid over the steps from <paramref name="first"/> up to <paramref name="end"/>.</summary>
    public static double[] Lay(MarketClock clock, double[] profile, int first, int end) =>
        [.. Enumerable.Range(first, end - first).Select(step => profile[clock.SlotOf(step)])];
}
