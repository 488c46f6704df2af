namespace StorageEval.Markets.Beliefs.Forecasts;

/// <summary>
/// How the forecast of an owner without foresight has lately fared, in the market in which energy is delivered.
/// </summary>
/// <param name="days">The past days that had a forecast.</param>
/// <param name="stepHours">The length of that market's steps.</param>
/// <param name="stepsPerAward">How many of them make a day-ahead step.</param>
/// <param name="repliesToPrices">Whether the owner's trades there depend on the price, or keep to its plan.</param>
internal sealed class TrackRecord(ForecastDay[] days, double stepHours, int stepsPerAward, bool repliesToPrices)
{
    public ForecastDay[] Days { get; } = days;

    public double StepHours { get; } = stepHours;

    public int StepsPerAward { get; } = stepsPerAward;

    public bool RepliesToPrices { get; } = repliesToPrices;
}

/// <summary>A past day's prices, by local time of day.</summary>
/// <param name="Forecast">As expected when the day-ahead auction closed, without the fleet.</param>
/// <param name="Baseline">As they came, without the fleet.</param>
/// <param name="Cleared">As they came, with it.</param>
internal sealed record ForecastDay(double[] Forecast, double[] Baseline, double[] Cleared);
