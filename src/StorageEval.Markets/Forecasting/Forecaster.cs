using NodaTime;
using StorageEval.Core;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Forecasting;

/// <summary>Makes one aggregator's forecasts of one market, as they stand at one moment.</summary>
/// <param name="clock">The market's.</param>
/// <param name="forecast">The aggregator's method.</param>
/// <param name="issued">The moment.</param>
/// <param name="withImpact">Whether past prices are taken as cleared. An owner who adds the fleet's impact itself takes it out, or it would count twice.</param>
/// <param name="seed">The scenario's.</param>
/// <param name="stream">Names the aggregator's own noise in this draw.</param>
internal sealed class Forecaster(
    MarketClock clock,
    Forecast forecast,
    Instant issued,
    bool withImpact,
    long seed,
    string stream
)
{
    /// <summary>The name of the node whose prices are forecast.</summary>
    public string Node { get; init; } = "";

    /// <summary>The steps from <paramref name="first"/> up to <paramref name="end"/>; null when there is nothing yet to forecast from.</summary>
    /// <param name="record">The price to forecast.</param>
    /// <param name="earlier">In real time, the day-ahead price at the same node.</param>
    /// <param name="first">A step of the run.</param>
    /// <param name="end">Another.</param>
    public (double[]? Prices, PriceChain? Chain) Make(PriceRecord record, PriceRecord? earlier, int first, int end)
    {
        // A chain follows the baseline's distance from the forecast, so that forecast must not move.
        var made = ByMethod(record, earlier, first, end);
        return !withImpact && record.News is { } news && made is ({ } prices, null)
            ? (news.Correct(prices, first), null)
            : made;
    }

    private (double[]? Prices, PriceChain? Chain) ByMethod(
        PriceRecord record,
        PriceRecord? earlier,
        int first,
        int end
    ) =>
        forecast.Method switch
        {
            ForecastMethod.Perfect => (record.Baseline[first..end], null),
            ForecastMethod.File => (forecast.Given![record.Name][first..end], null),
            ForecastMethod.Noise => (Noisy(record, first, end), null),
            ForecastMethod.Stochastic when record.Name == Clearing.Auction.RealTime => Modelled(
                record,
                earlier,
                first,
                end
            ),
            ForecastMethod.Custom => (Custom(record, earlier, first, end), null),
            _ => (FromPast(record, earlier, first, end), null),
        };

    /// <summary>Each interval keeps its draw from one forecast to the next, and only its size changes.</summary>
    private double[] Noisy(PriceRecord record, int first, int end)
    {
        var prices = record.Baseline[first..end];
        foreach (var day in clock.Days.Where(day => day.End > first && day.First < end))
        {
            var random = new StableRandom(seed, $"{stream}/{record.Name}/{day.Date:uuuu-MM-dd}");
            for (var step = day.First; step < Math.Min(day.End, end); step++)
            {
                var grown = forecast.GrowthHours is { } hours
                    ? Math.Min(1, (clock.Timeline.StartOf(step) - issued).TotalHours / hours)
                    : 1;
                var error = forecast.ErrorShare * grown * random.Normal();
                if (step >= first)
                    prices[step - first] *= 1 + error;
            }
        }

        return prices;
    }

    /// <summary>Like a backcast, it is first asked once there is a day of prices to go by.</summary>
    private double[]? Custom(PriceRecord record, PriceRecord? earlier, int first, int end)
    {
        if (record.Known < clock.Days[0].End && earlier is null)
            return null;
        var dayAhead = KnownPrices.Of(
            earlier,
            withImpact,
            record.Baseline.Length / (earlier ?? record).Baseline.Length
        );
        return forecast.Custom!.Make(
            new ForecastCall(
                record.Name,
                Node,
                clock.Timeline,
                issued,
                first,
                end,
                KnownPrices.Of(record, withImpact),
                dayAhead
            )
        );
    }

    /// <summary>Until real time has a whole day's past, that day's day-ahead prices stand in.</summary>
    private double[]? FromPast(PriceRecord record, PriceRecord? earlier, int first, int end)
    {
        var profile =
            record.Known >= clock.Days[0].End ? Backcast.Profile(clock, record.Past(withImpact), 0, forecast.Days)
            : earlier is not null ? Backcast.Profile(clock, OnOwnSteps(earlier, record, 0, withImpact: true), 0, 1)
            : null;
        return profile is null ? null : Backcast.Lay(clock, profile, first, end);
    }

    /// <summary>The price is the day-ahead price, or without one the usual shape of a day at the latest level, plus a Markov chain.</summary>
    private (double[]? Prices, PriceChain? Chain) Modelled(PriceRecord record, PriceRecord? earlier, int first, int end)
    {
        var past = record.Past(withImpact: false);
        var from = Math.Max(0, past.Length - (forecast.Days * clock.SlotsPerDay));
        double[] expected;
        if (earlier is not null)
        {
            var known = OnOwnSteps(earlier, record, from, withImpact: false);
            expected =
            [
                .. known,
                .. Backcast.Lay(
                    clock,
                    Backcast.Profile(clock, known, from, 1)!,
                    from + known.Length,
                    Math.Max(end, from + known.Length)
                ),
            ];
        }
        else if (past.Length >= clock.Days[0].End)
        {
            expected = ShapeAtRecentLevel(past, from, end);
        }
        else
        {
            return default;
        }

        return (
            expected[(first - from)..(end - from)],
            ChainFit.To(
                Vectors.Plus(past[from..].ToArray(), expected.AsSpan(0, past.Length - from), -1),
                clock.StepHours
            )
        );
    }

    /// <summary>Each day takes its level from the days before it, so that the past shows errors like those to come.</summary>
    private double[] ShapeAtRecentLevel(ReadOnlySpan<double> past, int from, int end)
    {
        const double LevelSmoothing = 0.5;
        var (expected, offset) = (
            Backcast.Lay(clock, Backcast.Profile(clock, past, 0, forecast.Days)!, from, end),
            0.0
        );
        foreach (var day in clock.Days.Where(day => day.End > from && day.First < end))
        {
            var first = Math.Max(day.First, from);
            var steps = expected.AsSpan((first - from)..(day.End - from));
            foreach (ref var price in steps)
                price += offset;
            if (day.End > past.Length)
                continue;

            // The median keeps a spike from raising the next day's level.
            var errors = Vectors.Plus(past[first..day.End].ToArray(), steps, -1);
            offset += LevelSmoothing * errors.Order().ElementAt(errors.Length / 2);
        }

        return expected;
    }

    /// <summary>The day-ahead prices cleared so far, on the real-time steps from <paramref name="from"/>.</summary>
    private static double[] OnOwnSteps(PriceRecord earlier, PriceRecord record, int from, bool withImpact)
    {
        var each = record.Baseline.Length / earlier.Baseline.Length;
        var cleared = earlier.Past(withImpact)[(from / each)..].ToArray();
        return Vectors.Hold(cleared, cleared.Length * each)[(from % each)..];
    }
}
