using StorageEval.Markets.Beliefs;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Participants;

/// <summary>An asset's bid in the day-ahead auction.</summary>
/// <param name="FirmMw">Net power at any price, in each step.</param>
/// <param name="ServiceMw">Each service offered at any price, by step.</param>
internal abstract record DayAheadBid(double[] FirmMw, double[][] ServiceMw)
{
    /// <summary>What is added to the firm power as an interval's price rises.</summary>
    public virtual ReadOnlySpan<BidStep> StepsIn(int interval) => [];

    /// <summary>Whether the store is known to be able to deliver this award.</summary>
    public virtual bool IsSureToDeliver(double[] awardMw) => false;
}

/// <summary>Quantities at any price, which the store can deliver.</summary>
internal sealed record SelfSchedule(double[] FirmMw, double[][] ServiceMw) : DayAheadBid(FirmMw, ServiceMw)
{
    public override bool IsSureToDeliver(double[] awardMw) => awardMw.SequenceEqual(FirmMw);
}

/// <summary>A curve of price and quantity for each interval.</summary>
internal sealed record CurveBid(double[] FirmMw, double[][] ServiceMw, StepCurves Curves)
    : DayAheadBid(FirmMw, ServiceMw)
{
    public override ReadOnlySpan<BidStep> StepsIn(int interval) => Curves.In(interval);
}

/// <summary>A store whose schedule the operator gives, besides its firm power.</summary>
internal sealed record StoreBid(double[] FirmMw, double[][] ServiceMw, StoreOffer Store)
    : DayAheadBid(FirmMw, ServiceMw)
{
    /// <summary>A bid that is all in its store's offer.</summary>
    public static StoreBid Of(StoreOffer store, MarketView view) =>
        new(new double[view.Steps], Array.ConvertAll(view.Services, _ => new double[view.Steps]), store);
}

/// <summary>The bid steps of a day's intervals, one interval after another.</summary>
/// <param name="Steps">All of them.</param>
/// <param name="Ends">For each interval, the index after its last step.</param>
internal sealed record StepCurves(BidStep[] Steps, int[] Ends)
{
    public ReadOnlySpan<BidStep> In(int interval)
    {
        var first = interval == 0 ? 0 : Ends[interval - 1];
        return Steps.AsSpan(first..Ends[interval]);
    }
}
