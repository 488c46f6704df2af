using System.Runtime.Serialization;
using NodaTime;
using StorageEval.Core;
using StorageEval.Core.Time;

namespace StorageEval.Markets.Forecasting;

/// <summary>The first steps of a run's prices, as many as were cleared when this was made.</summary>
internal sealed record KnownPrices(int Count, Func<int, double> At)
{
    /// <summary>On steps of which <paramref name="stepsInEach"/> make one of the record's.</summary>
    public static KnownPrices Of(PriceRecord? record, bool withImpact, int stepsInEach = 1) =>
        new((record?.Known ?? 0) * stepsInEach, step => record!.Past(withImpact)[step / stepsInEach]);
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

        if (prices?.Length != call.End - call.First)
            throw Failure(
                call,
                $"it gave {prices?.Length ?? 0} prices; expected {call.End - call.First}, one for each interval."
            );
        var wrong = Array.FindIndex(prices, price => !(Math.Abs(price) <= 1e9));
        return wrong < 0
            ? prices
            : throw Failure(
                call,
                $"it gave {prices[wrong]} for {call.Timeline.Stamp(call.First + wrong)}; expected a price of at most a billion either way."
            );
    }

    private RunFailedException Failure(ForecastCall call, string cause) =>
        new(
            $"The forecast '{Name}' of {call.Market} prices at {call.Node} from {call.Timeline.Stamp(call.First)} failed: {cause}"
        );
}
