using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Beliefs.Forecasts;

/// <summary>A way to forecast, and its terms.</summary>
/// <param name="Method">Which of the other members count.</param>
/// <param name="Days">How many past days are averaged or fitted to.</param>
/// <param name="ErrorShare">The standard deviation of noise, as a share of the price.</param>
/// <param name="GrowthHours">The lead time at which noise reaches that size; null if it always has it.</param>
/// <param name="Given">The user's own forecasts, by the name of the market or service.</param>
internal sealed record Forecast(
    ForecastMethod Method,
    int Days = 1,
    double ErrorShare = 0,
    double? GrowthHours = null,
    Dictionary<string, double[]>? Given = null
)
{
    public CustomForecast? Custom { get; init; }

    public bool SeesPastGateClosure => Method is ForecastMethod.Perfect or ForecastMethod.Noise;

    /// <summary>Whether it is sure to come true.</summary>
    public bool IsExact => Method == ForecastMethod.Perfect || (Method == ForecastMethod.Noise && ErrorShare == 0);

    /// <summary>Whether it expects the same of every day to come, from some mean of the last ones.</summary>
    public bool AveragesPast => Method is ForecastMethod.Backcast or ForecastMethod.Stochastic;

    /// <summary>Whether it has nothing to say until a day has been cleared.</summary>
    public bool NeedsPast => !SeesPastGateClosure && Method != ForecastMethod.File;
}

internal enum ForecastMethod
{
    Perfect,
    Backcast,
    Noise,
    File,
    Stochastic,
    Custom,
}

/// <summary>A forecast as made.</summary>
/// <param name="Prices">Null when there is nothing yet to forecast from.</param>
/// <param name="Chain">How prices may stray from those, where the method models that.</param>
internal readonly record struct ForecastPrices(double[]? Prices, PriceChain? Chain = null);
