using NodaTime;
using StorageEval.Core;

namespace StorageEval.Markets.Beliefs.Forecasts;

/// <summary>Makes one aggregator's forecasts of one market at one node, as they stand at one moment.</summary>
/// <param name="clock">The market's.</param>
/// <param name="forecast">The aggregator's method.</param>
/// <param name="issued">The moment.</param>
/// <param name="withImpact">
/// Whether past prices are taken as cleared. An owner who adds the fleet's impact itself takes it out, or it would
/// count twice.
/// </param>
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

    /// <summary>A past day that a forecast from the past repeats, in place of its mean; or null.</summary>
    public int? RepeatedDay { get; init; }

    /// <summary>Forecasts a range of the run's steps.</summary>
    /// <param name="record">The price to forecast.</param>
    /// <param name="dayAhead">In real time, the day-ahead price at the same node, if there is one.</param>
    /// <param name="first">The first step.</param>
    /// <param name="end">The step after the last.</param>
    public ForecastPrices Make(PriceRecord record, PriceRecord? dayAhead, int first, int end) =>
        forecast.Method switch
        {
            ForecastMethod.Perfect => new(record.UnlimitedBaseline[first..end]),
            ForecastMethod.File => new(forecast.Given![record.Name][first..end]),
            ForecastMethod.Noise => new(WithNoise(record, first, end)),
            ForecastMethod.Custom => new(ByUserCode(record, dayAhead, first, end)),
            _ when RepeatedDay is { } day => new(
                Backcast.Lay(clock, Backcast.ProfileOfDay(clock, record.Past(withImpact), day), first, end)
            ),
            ForecastMethod.Stochastic when record.Name == MarketNames.RealTime => new StochasticForecast(
                clock,
                forecast.Days
            ).Make(record, dayAhead, first, end),
            _ => new(FromPast(record, dayAhead, first, end)),
        };

    /// <summary>Each interval keeps its draw from one forecast to the next, and only its size changes.</summary>
    private double[] WithNoise(PriceRecord record, int first, int end)
    {
        var prices = record.UnlimitedBaseline[first..end];
        foreach (var day in clock.Days.Where(day => day.End > first && day.First < end))
        {
            var random = new StableRandom(seed, $"{stream}/{record.Name}/{day.Date:uuuu-MM-dd}");
            for (var step = day.First; step < Math.Min(day.End, end); step++)
            {
                var error = forecast.ErrorShare * ShareOfFullError(step) * random.Normal();
                if (step >= first)
                    prices[step - first] *= 1 + error;
            }
        }

        return prices;
    }

    private double ShareOfFullError(int step)
    {
        if (forecast.GrowthHours is not { } growthHours)
            return 1;
        var leadHours = (clock.Timeline.StartOf(step) - issued).TotalHours;
        return Math.Min(1, leadHours / growthHours);
    }

    /// <summary>Like a backcast, the code is first asked once there is a day of prices to go by.</summary>
    private double[]? ByUserCode(PriceRecord record, PriceRecord? dayAhead, int first, int end)
    {
        if (!HasWholeDay(record) && dayAhead is null)
            return null;
        var pastPrices = KnownPrices.Of(record, withImpact, record);
        var dayAheadPrices = dayAhead is null ? KnownPrices.None : KnownPrices.Of(dayAhead, withImpact, record);
        return forecast.Custom!.Make(
            new ForecastCall(record.Name, Node, clock.Timeline, issued, first, end, pastPrices, dayAheadPrices)
        );
    }

    /// <summary>Until real time has a whole day's past, that day's day-ahead prices stand in.</summary>
    private double[]? FromPast(PriceRecord record, PriceRecord? dayAhead, int first, int end)
    {
        double[]? profile = null;
        if (HasWholeDay(record))
            profile = Backcast.Profile(clock, record.Past(withImpact), 0, forecast.Days);
        else if (dayAhead is not null)
            profile = Backcast.Profile(clock, dayAhead.PastOnStepsOf(record, 0, withImpact: true), 0, 1);
        return profile is null ? null : Backcast.Lay(clock, profile, first, end);
    }

    private bool HasWholeDay(PriceRecord record) => record.Known >= clock.Days[0].End;
}
