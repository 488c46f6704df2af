using System.Collections.ObjectModel;
using StorageEval.Markets.Participants.Storage;

namespace StorageEval;

/// <summary>One asset to bid for, and what its owner knows at the time.</summary>
public sealed class BiddingRequest
{
    internal BiddingRequest(OrderCall call)
    {
        var timeline = call.Intervals;
        (Market, Asset, SocMwh, StepHours, DayAheadMw) = (
            call.Market,
            new AssetRatings(call.Asset),
            call.SocMwh,
            timeline.StepHours,
            call.DayAheadMw
        );
        Intervals = [.. Enumerable.Range(0, timeline.Count).Select(timeline.StartOf).Select(timeline.WithOffset)];
        ExpectedPrices = new ReadOnlyCollection<double>(call.ExpectedPrices);
    }

    /// <summary><c>day_ahead</c> or <c>real_time</c>.</summary>
    public string Market { get; }

    /// <summary>Its name and ratings.</summary>
    public AssetRatings Asset { get; }

    /// <summary>The energy stored as the first interval opens. A day ahead, it is what is expected at gate closure.</summary>
    public double SocMwh { get; }

    /// <summary>The start of each interval to bid for, in the scenario's local time: a day's, or in real time the next one alone.</summary>
    public IReadOnlyList<DateTimeOffset> Intervals { get; }

    /// <summary>The length of an interval.</summary>
    public double StepHours { get; }

    /// <summary>By the aggregator's forecast and conduct, from the first interval to the end of the day and any look-ahead. Empty while it has no forecast.</summary>
    public IReadOnlyList<double> ExpectedPrices { get; }

    /// <summary>In real time, the net power that the asset sold for this interval a day ahead. Otherwise 0.</summary>
    public double DayAheadMw { get; }
}
