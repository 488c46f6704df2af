using StorageEval.Markets.Participants.Assets;

namespace StorageEval.Markets.Participants;

/// <summary>Day-ahead bids at one node, added up.</summary>
/// <param name="Energy">Schedules and curves, by step.</param>
/// <param name="Stores">In the order of their assets.</param>
/// <param name="ServiceMw">Offered at any price, by service and step; capacity comes last.</param>
internal sealed record DayAheadBids(BidCurve[] Energy, StoreOffer[] Stores, double[][] ServiceMw)
{
    public static DayAheadBids None(int steps, int services) =>
        new(
            [.. Enumerable.Repeat(BidCurve.Empty, steps)],
            [],
            [.. Enumerable.Range(0, services).Select(_ => new double[steps])]
        );

    public static DayAheadBids Sum(IReadOnlyList<DayAheadBids> parts)
    {
        var energy = parts[0].Energy.Select((_, step) => BidCurve.Sum([.. parts.Select(part => part.Energy[step])]));
        var stores = parts.SelectMany(part => part.Stores);
        return new DayAheadBids([.. energy], [.. stores], Vectors.SumRows([.. parts.Select(part => part.ServiceMw)]));
    }
}

/// <summary>How the day-ahead bids at one node fared.</summary>
/// <param name="Energy">Where each step's curves cleared.</param>
/// <param name="Stores">The operator's schedule for each store that was offered.</param>
/// <param name="ServiceShares">The share of the offers taken, by service and step.</param>
internal sealed record NodeAwards(ClearingPoint[] Energy, StoreSchedule[] Stores, double[][] ServiceShares)
{
    /// <summary>What is taken of some offers of each service.</summary>
    public double[][] TakenOf(double[][] offeredMw)
    {
        if (offeredMw.Length == 0)
            return [];
        return
        [
            .. offeredMw.Zip(ServiceShares, (offers, shares) =>
                offers.Zip(shares, (mw, share) => mw * share).ToArray()
            ),
        ];
    }
}

/// <summary>What the operator scheduled for one store.</summary>
/// <param name="NetMw">By step.</param>
/// <param name="ServiceMw">By service and step; empty unless the operator chooses the store's services too.</param>
internal sealed record StoreSchedule(double[] NetMw, double[][] ServiceMw)
{
    /// <summary>In a co-optimised market without real time, what the store delivers where that is not its award.</summary>
    public StoreSchedule? Replacement { get; init; }

    /// <summary>In a co-optimised market with real time, where the day is to end and what missing that costs.</summary>
    public PlanTarget Midnight { get; init; }
}
