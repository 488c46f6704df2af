namespace StorageEval.Studies.FleetImpact;

/// <summary>The level and shape of a price, gathered a day at a time.</summary>
/// <param name="Intervals">How many prices there were.</param>
/// <param name="Days">How many days.</param>
/// <param name="Mean">Over all intervals.</param>
/// <param name="SquaredDeviations">Their sum about the mean, kept by Welford's method.</param>
/// <param name="Peak">The highest price of the period.</param>
/// <param name="Spreads">The sum of each day's highest price less its lowest.</param>
internal sealed record PriceStatistics(
    long Intervals,
    int Days,
    double Mean,
    double SquaredDeviations,
    double Peak,
    double Spreads
)
{
    public static PriceStatistics Empty { get; } = new(0, 0, 0, 0, double.MinValue, 0);

    /// <summary>The mean of each day's highest price less its lowest.</summary>
    public double Spread => Spreads / Days;

    /// <summary>The standard deviation over all intervals.</summary>
    public double Volatility => Math.Sqrt(SquaredDeviations / Intervals);

    public PriceStatistics With(double[] day)
    {
        var intervals = Intervals;
        var mean = Mean;
        var squaredDeviations = SquaredDeviations;
        foreach (var price in day)
        {
            var deviation = price - mean;
            intervals++;
            mean += deviation / intervals;
            squaredDeviations += deviation * (price - mean);
        }

        return new(
            intervals,
            Days + 1,
            mean,
            squaredDeviations,
            Math.Max(Peak, day.Max()),
            Spreads + day.Max() - day.Min()
        );
    }
}

/// <summary>One market's price without the fleet and with it.</summary>
internal sealed record PriceChange(string Market, PriceStatistics Baseline, PriceStatistics WithFleet);
