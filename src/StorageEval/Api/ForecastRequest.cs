using System.Collections;
using StorageEval.Core.Time;
using StorageEval.Markets.Beliefs.Forecasts;

namespace StorageEval;

/// <summary>One price to forecast, and what has been cleared by the time that the forecast is made.</summary>
public sealed class ForecastRequest
{
    internal ForecastRequest(ForecastCall call)
    {
        var timeline = call.Timeline;
        (Market, Node, IssuedAt) = (call.Market, call.Node, timeline.WithOffset(call.Issued));
        Intervals = new Computed<DateTimeOffset>(call.End - call.First, index =>
            timeline.WithOffset(timeline.StartOf(call.First + index))
        );
        (Past, DayAhead) = (Points(call.Past, timeline), Points(call.DayAhead, timeline));
    }

    /// <summary><c>day_ahead</c>, <c>real_time</c>, or the name of a service that is sold a day ahead.</summary>
    public string Market { get; }

    /// <summary>The node, as in <c>prices.csv</c>.</summary>
    public string Node { get; }

    /// <summary>Gate closure: noon of the day before or, in real time, the start of the first interval.</summary>
    public DateTimeOffset IssuedAt { get; }

    /// <summary>The start of each interval to forecast, in the scenario's local time.</summary>
    public IReadOnlyList<DateTimeOffset> Intervals { get; }

    /// <summary>This market's prices from the start of the run up to the first of <see cref="Intervals"/>.</summary>
    public IReadOnlyList<PricePoint> Past { get; }

    /// <summary>In real time, the day-ahead prices from the start of the run to the end of today, on real-time steps. Otherwise empty.</summary>
    public IReadOnlyList<PricePoint> DayAhead { get; }

    private static Computed<PricePoint> Points(KnownPrices prices, Timeline timeline) =>
        new(prices.Count, step => new PricePoint(timeline.WithOffset(timeline.StartOf(step)), prices.At(step)));

    /// <summary>A run asks thousands of times, so its past is not copied.</summary>
    private sealed class Computed<T>(int count, Func<int, T> at) : IReadOnlyList<T>
    {
        public int Count => count;

        public T this[int index] =>
            index >= 0 && index < count ? at(index) : throw new ArgumentOutOfRangeException(nameof(index));

        public IEnumerator<T> GetEnumerator() => Enumerable.Range(0, count).Select(at).GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }
}
