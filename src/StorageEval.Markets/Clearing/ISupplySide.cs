using StorageEval.Core.Assets;
using StorageEval.Markets.Auditing;
using StorageEval.Optimization;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Clearing;

/// <summary>The rest of the market, which the fleet's bids clear against. Arrays are by node; a step counts from the day's start.</summary>
internal interface ISupplySide
{
    /// <summary>Whether it has a price without the fleet to quote in real time, and takes any quantity bid there. If not, all bid curves.</summary>
    bool TakesQuantities { get; }

    /// <summary>The prices at which an interval can clear, whatever the fleet bids.</summary>
    PriceBand Band(bool isRealTime, int day, int step);

    Task<DayAheadClearing> ClearDayAheadAsync(int day, DayAheadBids[] bids);

    /// <summary>Called for every interval of the day in turn.</summary>
    Task<IntervalClearing[]> ClearRealTimeAsync(int day, int step, BidCurve[] bids);

    /// <summary>Checks the supply side's own part of a cleared day.</summary>
    void Audit(int day, ClearedDay[] nodes, AuditLog log);
}

/// <summary>A store for the operator to schedule over the day, within a frame.</summary>
internal sealed record StoreOffer(StorageAsset Asset, PlanFrame Frame, SolverOptions Solver);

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

    public static DayAheadBids Sum(IReadOnlyList<DayAheadBids> parts) =>
        new(
            [.. parts[0].Energy.Select((_, step) => BidCurve.Sum([.. parts.Select(part => part.Energy[step])]))],
            [.. parts.SelectMany(part => part.Stores)],
            Vectors.SumRows([.. parts.Select(part => part.ServiceMw)])
        );
}

/// <summary>One interval at one node: its price, all the net power awarded to storage, and where that cuts the curves.</summary>
internal readonly record struct IntervalClearing(double Price, double StorageMw, Cut Cut);

/// <summary>A day-ahead auction at one node.</summary>
/// <param name="Energy">By step.</param>
/// <param name="StoreMw">Each offered store's schedule.</param>
/// <param name="ServicePrices">Per MW and hour, for each of the setup's services and each step.</param>
/// <param name="ServiceShares">The share of the offers taken, likewise. It is 1 for a service that deploys energy.</param>
/// <param name="StoreServiceMw">By store, service and step, where the operator chooses the stores' services too.</param>
internal sealed record NodeClearing(
    IntervalClearing[] Energy,
    double[][] StoreMw,
    double[][] ServicePrices,
    double[][] ServiceShares,
    double[][][]? StoreServiceMw = null
);

/// <summary>A day-ahead auction, and how the search for the stores' schedules ended if there was one.</summary>
internal sealed record DayAheadClearing(NodeClearing[] Nodes, Convergence? Convergence = null);
