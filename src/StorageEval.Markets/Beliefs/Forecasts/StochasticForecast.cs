namespace StorageEval.Markets.Beliefs.Forecasts;

/// <summary>
/// Models the real-time price as the day-ahead price, or without one the usual shape of a day at the latest level, plus
/// a deviation that follows a Markov chain.
/// </summary>
/// <param name="clock">The real-time market's.</param>
/// <param name="daysFitted">How many past days the model is fitted to.</param>
internal sealed class StochasticForecast(MarketClock clock, int daysFitted)
{
    /// <summary>The share of a day's error in level that is carried into the next.</summary>
    private const double LevelSmoothing = 0.5;

    /// <inheritdoc cref="Forecaster.Make"/>
    public ForecastPrices Make(PriceRecord record, PriceRecord? dayAhead, int first, int end)
    {
        var past = record.Past(withImpact: false);
        if (dayAhead is null && past.Length < clock.Days[0].End)
            return default;

        var from = Math.Max(0, past.Length - (daysFitted * clock.SlotsPerDay));
        var expected = dayAhead is null
            ? ShapeAtRecentLevel(past, from, end)
            : Extended(dayAhead.PastOnStepsOf(record, from, withImpact: false), from, end);
        var deviations = Vectors.Plus(past[from..].ToArray(), expected.AsSpan(0, past.Length - from), -1);
        return new ForecastPrices(expected[(first - from)..(end - from)], ChainFit.To(deviations, clock.StepHours));
    }

    /// <summary>Known prices from a step on, with their last day repeated as far as needed.</summary>
    private double[] Extended(double[] known, int from, int end)
    {
        var knownEnd = from + known.Length;
        var lastDay = Backcast.Profile(clock, known, from, 1)!;
        return [.. known, .. Backcast.Lay(clock, lastDay, knownEnd, Math.Max(end, knownEnd))];
    }

    /// <summary>Each day takes its level from the days before it, so that the past shows errors like those to come.</summary>
    private double[] ShapeAtRecentLevel(ReadOnlySpan<double> past, int from, int end)
    {
        var expected = Backcast.Lay(clock, Backcast.Profile(clock, past, 0, daysFitted)!, from, end);
        var offset = 0.0;
        foreach (var day in clock.Days.Where(day => day.End > from && day.First < end))
        {
            var first = Math.Max(day.First, from);
            var prices = expected.AsSpan((first - from)..(day.End - from));
            foreach (ref var price in prices)
                price += offset;
            if (day.End > past.Length)
                continue;

            // The median keeps a spike from raising the next day's level.
            var errors = Vectors.Plus(past[first..day.End].ToArray(), prices, -1);
            offset += LevelSmoothing * errors.Order().ElementAt(errors.Length / 2);
        }

        return expected;
    }
}
