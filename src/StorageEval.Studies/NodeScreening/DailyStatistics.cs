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
        var sum = 0.0;
        var low = prices[0];
        var high = prices[0];
        foreach (var price in prices)
        {
            sum = sum + price;
            low = double.MinNative(low, price);
            high = double.MaxNative(high, price);
        }
        if (statistic == DailyStatistic.Range || low == high)
            return high - low;

        var mean = sum / prices.Length;
        var distances = 0.0;
        var squares = 0.0;
        foreach (var price in prices)
        {
            distances = distances + Math.Abs(price - mean);
            squares = squares + ((price - mean) * (price - mean));
        }
        return statistic == DailyStatistic.MeanAbsoluteDeviation
            ? distances / prices.Length
            : Math.Sqrt(squares / prices.Length);
    }
}
