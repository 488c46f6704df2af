using StorageEval.Markets.Participants.Generators;
using StorageEval.Markets.Supply.Grid.Pricing;

namespace StorageEval.Markets.Supply.Grid;

/// <summary>A finished day on a grid.</summary>
internal sealed record GridDayResult(ClearedGrid DayAhead, ClearedGrid? RealTime, CommitmentGap Gap)
{
    /// <inheritdoc cref="DayAheadResult.Offers"/>
    public required GeneratorOffer[] Offers { get; init; }

    /// <summary>By plant: generators, then renewable plants.</summary>
    public required double[] LostOpportunities { get; init; }

    /// <inheritdoc cref="DayAheadResult.Repricing"/>
    public Repricing? Repricing { get; init; }

    /// <inheritdoc cref="DayAheadResult.RelaxedDay"/>
    public ClearedGrid? RelaxedDayAhead { get; init; }

    /// <summary>
    /// How long, in both markets together, a bid at any price was cut and so set a price near a penalty.
    /// </summary>
    public double CutHours { get; init; }

    /// <summary>
    /// Without real time, the reliability commitment's dispatch at the day-ahead prices, where storage could not deliver
    /// its awards; else null.
    /// </summary>
    public ClearedGrid? Replacement { get; init; }

    public static GridDayResult Of(DayAheadResult dayAhead, RealTimeDispatch? realTime)
    {
        var timedOut = dayAhead.Gap.TimedOut || realTime is { TimedOut: true };
        var gap = dayAhead.Gap with { TimedOut = timedOut };
        var delivered = realTime?.Result();
        return new GridDayResult(dayAhead.Day, delivered, gap)
        {
            Offers = dayAhead.Offers,
            LostOpportunities = PlantOpportunity.Of(dayAhead, delivered),
            Repricing = dayAhead.Repricing,
            RelaxedDayAhead = dayAhead.RelaxedDay,
        };
    }

    /// <summary>The market in whose steps energy physically moves.</summary>
    public ClearedGrid Delivery() => RealTime ?? Replacement ?? DayAhead;

    /// <summary>
    /// What a quantity earns in two settlements: its day-ahead amount at day-ahead prices, and its deviation from that
    /// at real-time prices.
    /// </summary>
    public double Settle(Func<GridInterval, double> mwOf, Func<GridInterval, double> priceOf)
    {
        var dayAhead = DayAhead.Intervals.Sum(interval => mwOf(interval) * priceOf(interval)) * DayAhead.StepHours;
        if ((RealTime ?? Replacement) is not { } delivery)
            return dayAhead;

        var intervalsPerStep = delivery.Intervals.Length / DayAhead.Intervals.Length;
        var deviationsPerHour = 0.0;
        for (var index = 0; index < delivery.Intervals.Length; index++)
        {
            var interval = delivery.Intervals[index];
            var deviationMw = mwOf(interval) - mwOf(DayAhead.Intervals[index / intervalsPerStep]);
            deviationsPerHour += deviationMw * priceOf(interval);
        }

        return dayAhead + (deviationsPerHour * delivery.StepHours);
    }
}
