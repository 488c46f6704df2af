namespace StorageEval.Markets.Beliefs.Forecasts;

/// <summary>
/// What a co-optimised day-ahead auction has shown of real time at one node. Units are committed around the fleet's
/// awards, which no slope foresees, so bidders move their price line to pass through the auction's result.
/// </summary>
/// <param name="First">The day's first real-time step. The arrays run from it to the day's end.</param>
/// <param name="Prices">Day-ahead, as cleared.</param>
/// <param name="BaselinePrices">Day-ahead, without the fleet.</param>
/// <param name="PriceDrop">What the slope takes off the price when the fleet delivers its awards.</param>
internal sealed record DayAheadOutcome(int First, double[] Prices, double[] BaselinePrices, double[] PriceDrop)
{
    /// <summary>A forecast of prices without the fleet, which begins at a step, moved for the rest of the day.</summary>
    public double[] Correct(double[] forecast, int first) =>
        [.. forecast.Select((price, index) => At(first + index - First, price))];

    /// <summary>The clamp keeps a spike that both the fleet and real time would remove from being taken off twice.</summary>
    private double At(int step, double forecast)
    {
        if (step >= Prices.Length)
            return forecast;
        var moved = Prices[step] + forecast - BaselinePrices[step];
        return Math.Clamp(moved, Math.Min(Prices[step], forecast), Math.Max(Prices[step], forecast)) + PriceDrop[step];
    }
}
