using System.Runtime.Serialization;
using NodaTime;
using StorageEval.Core;
using StorageEval.Core.Time;

namespace StorageEval.Markets.Beliefs.Forecasts;

/// <summary>The first steps of a run's prices, as many as were cleared when this was made.</summary>
internal sealed record KnownPrices(int Count, Func<int, double> At)
{
    public static KnownPrices None { get; } = new(0, _ => double.NaN);

    /// <summary>A record's prices, on the equal or finer steps of another.</summary>
    public static KnownPrices Of(PriceRecord record, bool withImpact, PriceRecord onStepsOf)
    {
        var stepsInEach = onStepsOf.Baseline.Length / record.Baseline.Length;
        return new KnownPrices(record.Known * stepsInEach, step => record.Past(withImpact)[step / stepsInEach]);
    }
}

/// <summary>Asks for the steps from <paramref name="First"/> up to <paramref name="End"/>.</summary>
internal sealed record ForecastCall(
    string Market,
    string Node,
    Timeline Timeline,
    Instant Issued,
    int First,
    int End,
    KnownPrices Past,
    KnownPrices DayAhead
);

/// <summary>A forecast in a library user's own code. It cannot be stored or sent, so it runs only in their process.</summary>
internal sealed class CustomForecast(string name, Func<ForecastCall, IReadOnlyList<double>?> predict)
{
    private const double LargestPrice = 1e9;

    [IgnoreDataMember]
    private readonly Func<ForecastCall, IReadOnlyList<double>?> _predict = predict;

    public string Name { get; } = name;

    public double[] Make(ForecastCall call)
    {
        double[]? prices;
        try
        {
            prices = _predict(call)?.ToArray();
        }
        catch (Exception fault)
        {
            throw Failure(call, $"it threw {fault}");
        }

        var wanted = call.End - call.First;
        if (prices?.Length != wanted)
            throw Failure(call, $"it gave {prices?.Length ?? 0} prices; expected {wanted}, one for each interval.");

        var wrong = Array.FindIndex(prices, price => double.IsNaN(price) || Math.Abs(price) > LargestPrice);
        if (wrong < 0)
            return prices;
        var when = call.Timeline.Stamp(call.First + wrong);
        throw Failure(call, $"it gave {prices[wrong]} for {when}; expected a price of at most a billion either way.");
    }

    private RunFailedException Failure(ForecastCall call, string cause)
    {
        var from = call.Timeline.Stamp(call.First);
        return new($"The forecast '{Name}' of {call.Market} prices at {call.Node} from {from} failed: {cause}");
    }
}
