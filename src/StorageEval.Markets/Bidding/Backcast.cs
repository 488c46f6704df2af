using StorageEval.Core.Time;

namespace StorageEval.Markets.Bidding;

/// <summary>Forecasts each interval by the last price cleared at the same local time of day. It sees only what it is told.</summary>
internal sealed class Backcast(Timeline timeline)
{
    private readonly double?[] _lastPrices = new double?[(int)Math.Round(24 / timeline.StepHours)];

    public void Observe(StepRange day, double[] prices)
    {
        for (var step = 0; step < day.Count; step++)
            _lastPrices[SlotOf(day.First + step)] = prices[step];
    }

    /// <summary>Null until a day has been observed.</summary>
    public double[]? Forecast(int first, int count)
    {
        if (Array.TrueForAll(_lastPrices, price => price is null))
            return null;
        var forecast = new double[count];
        for (var step = 0; step < count; step++)
        {
            // A short first day leaves some times unseen; the time before stands in.
            var slot = SlotOf(first + step);
            while (_lastPrices[slot] is null)
                slot = (slot + _lastPrices.Length - 1) % _lastPrices.Length;
            forecast[step] = _lastPrices[slot]!.Value;
        }

        return forecast;
    }

    private int SlotOf(int step) => (int)(timeline.LocalStartOf(step).TickOfDay / timeline.Step.BclCompatibleTicks);
}
