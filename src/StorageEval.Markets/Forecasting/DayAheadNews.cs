namespace StorageEval.Markets.Forecasting;

/// <summary>
/// What a grid's day-ahead auction has shown of real time at one bus. Units are committed around the fleet's awards,
/// which no slope foresees, so bidders move their price line to pass through the auction's result.
/// </summary>
/// <param name="First">The day's first real-time step. The arrays run from it to the day's end.</param>
/// <param name="Prices">Day-ahead, as cleared.</param>
/// <param name="BaselinePrices">Day-ahead, without the fleet.</param>
/// <param name="Fall">What the slope takes off the price when the fleet delivers its awards.</param>
internal sealed record DayAheadNews(int First, double[] Prices, double[] BaselinePrices, double[] Fall)
{
    /// <summary>A forecast of prices without the fleet, which begins at <paramref name="first"/>, moved for the rest of the day.</summary>
    public double[] Correct(double[] forecast, int first) =>
        [
            .. forecast.Select(
                (price, index) => first + index - First is var step && step < Prices.Length ? At(step, price) : price
            ),
        ];

    /// <summary>The clamp keeps a spike that both the fleet and real time would remove from being taken off twice.</summary>
    private double At(int step, double forecast) =>
        Math.Clamp(
            Prices[step] + forecast - BaselinePrices[step],
            Math.Min(Prices[step], forecast),
            Math.Max(Prices[step], forecast)
        ) + Fall[step];
}
