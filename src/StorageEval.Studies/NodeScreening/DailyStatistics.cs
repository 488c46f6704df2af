namespace StorageEval.Studies.NodeScreening;

/// <summary>A measure of how much a day's prices spread.</summary>
internal enum DailyStatistic
{
    Range,
    MeanAbsoluteDeviation,

    /// <summary>Of the population.</summary>
    StandardDeviation,
}

internal static class DailyStatistics
{
    public static IReadOnlyList<DailyStatistic> All { get; } = Enum.GetValues<DailyStatistic>();

    public static string Words(this DailyStatistic statistic) =>
        Core.Settings.SettingKey.NameOf(statistic).Replace('-', ' ');

    public static string Column(this DailyStatistic statistic) => statistic.Words().Replace(' ', '_');

    public static double Of(this DailyStatistic statistic, ReadOnlySpan<double> prices)
    {
        var (sum, low, high) = (0.0, prices[0], prices[0]);
        foreach (var price in prices)
            (sum, low, high) = (sum + price, double.MinNative(low, price), double.MaxNative(high, price));
        if (statistic == DailyStatistic.Range || low == high)
            return high - low;

        var (mean, distances, squares) = (sum / prices.Length, 0.0, 0.0);
        foreach (var price in prices)
            (distances, squares) = (distances + Math.Abs(price - mean), squares + ((price - mean) * (price - mean)));
        return statistic == DailyStatistic.MeanAbsoluteDeviation
            ? distances / prices.Length
            : Math.Sqrt(squares / prices.Length);
    }
}
