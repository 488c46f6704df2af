namespace StorageEval.Markets.Grid;

/// <summary>A finished day on a grid.</summary>
internal sealed record GridDayResult(ClearedGrid DayAhead, ClearedGrid? RealTime, CommitmentGap Gap)
{
    /// <summary>How long, in both markets together, a bid at any price was cut and so set a price near a penalty.</summary>
    public double CutHours { get; init; }

    public static GridDayResult Of(DayAheadResult dayAhead, RealTimeDispatch? realTime) =>
        new(
            dayAhead.Day,
            realTime?.Result(),
            dayAhead.Gap with
            {
                TimedOut = dayAhead.Gap.TimedOut || realTime?.TimedOut == true,
            }
        );

    /// <summary>The market in whose steps energy physically moves.</summary>
    public ClearedGrid Delivery() => RealTime ?? DayAhead;

    /// <summary>What a quantity earns: its day-ahead amount at day-ahead prices, and its change in real time at real-time prices.</summary>
    public double Settle(Func<GridInterval, double> mwOf, Func<GridInterval, double> priceOf)
    {
        var dayAhead = DayAhead.Intervals.Sum(interval => mwOf(interval) * priceOf(interval)) * DayAhead.StepHours;
        if (RealTime is not { Intervals: var intervals })
            return dayAhead;
        var perStep = intervals.Length / DayAhead.Intervals.Length;
        return dayAhead
            + (
                intervals
                    .Select(
                        (interval, step) =>
                            (mwOf(interval) - mwOf(DayAhead.Intervals[step / perStep])) * priceOf(interval)
                    )
                    .Sum() * RealTime.StepHours
            );
    }
}
