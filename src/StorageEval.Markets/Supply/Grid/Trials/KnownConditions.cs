using StorageEval.Core.Grids;

namespace StorageEval.Markets.Supply.Grid.Trials;

/// <summary>What owners without foresight take a grid's series to be: the mean of the last days at each time of day.</summary>
internal static class KnownConditions
{
    /// <summary>
    /// Series as long as those given, of which only the steps before <paramref name="day"/> are read. Null on the first
    /// day, which has no past.
    /// </summary>
    public static GridSeries[]? Backcast(GridSeries[] series, MarketClock clock, int day, int pastDays, int steps)
    {
        if (day == 0)
            return null;
        var first = clock.Days[day].First;
        return Array.ConvertAll(series, one =>
        {
            var profile = Beliefs.Forecasts.Backcast.Profile(clock, one.Values.AsSpan(0, first), 0, pastDays)!;
            var values = new double[Math.Min(one.Values.Length, first + steps)];
            for (var step = first; step < values.Length; step++)
                values[step] = profile[SlotOf(step)];
            return one with { Values = values };
        });

        // The look-ahead can reach past the run's last step.
        int SlotOf(int step)
        {
            var within = Math.Min(step, clock.Timeline.Count - 1);
            return (clock.SlotOf(within) + step - within) % clock.SlotsPerDay;
        }
    }
}
