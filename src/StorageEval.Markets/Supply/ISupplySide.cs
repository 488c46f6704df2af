using StorageEval.Core.Auditing;
using StorageEval.Markets.Beliefs;
using StorageEval.Markets.Beliefs.Equilibrium;
using StorageEval.Markets.Checkpoints;
using StorageEval.Markets.Participants;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Supply;

/// <summary>The rest of the market as plain data, from which each run opens a supply side of its own.</summary>
internal interface ISupplyModel
{
    AuctionDesign Design { get; }

    /// <summary>Whether each asset's settlement also finds its lost opportunity.</summary>
    bool ReportsLostOpportunity => false;

    ISupplySide Open(MarketSetup setup);

    /// <summary>Checks its own account of a closed day against what the assets did and were paid.</summary>
    void AuditEconomics(ISupplyReport? report, PortfolioDay[] storage, AuditLog log) { }
}

/// <summary>What one owner's assets at one node did on a day, and earned.</summary>
internal sealed record PortfolioDay(int Node, Dispatch Total, Earnings Earned);

/// <summary>
/// The rest of the market, which the fleet's bids clear against. Arrays are by node, and a step counts from the start
/// of its day.
/// </summary>
internal interface ISupplySide
{
    /// <summary>The prices at which a day-ahead step can clear, whatever the fleet bids.</summary>
    PriceBand DayAheadBand(int day, int step) => PriceBand.Any;

    /// <summary>The same in real time.</summary>
    PriceBand RealTimeBand(int day, int step) => PriceBand.Any;

    Task<DayAheadClearing> ClearDayAheadAsync(int day, DayAheadBids[] bids);

    /// <summary>Called for every interval of the day in turn.</summary>
    Task<IntervalClearing[]> ClearRealTimeAsync(int day, int step, BidCurve[] bids);

    /// <summary>Audits its own part of a cleared day, and moves on to the next. Returns what it has to report, if anything.</summary>
    ISupplyReport? CloseDay(int day, ClearedDay[] nodes, AuditLog log);

    /// <summary>All that one day leaves to the next.</summary>
    SavedValues Save() => SavedValues.None;

    void Restore(SavedValues saved) { }
}

/// <summary>What a supply side did on a day. The market passes it unread to a study that knows that supply side.</summary>
internal interface ISupplyReport;

/// <summary>One interval at one node: its price, all the net power awarded to storage, and where the curves cleared.</summary>
internal readonly record struct IntervalClearing(double Price, double StorageMw, ClearingPoint Point);

/// <summary>A day-ahead auction at one node.</summary>
/// <param name="Energy">By step.</param>
/// <param name="Stores">The schedule of each store that was offered.</param>
/// <param name="ServicePrices">Per MW and hour, for each of the setup's services and each step.</param>
/// <param name="ServiceShares">The share of the offers taken, likewise. It is 1 for a service that deploys energy.</param>
internal sealed record NodeClearing(
    IntervalClearing[] Energy,
    StoreSchedule[] Stores,
    double[][] ServicePrices,
    double[][] ServiceShares
);

/// <summary>A day-ahead auction, and how the search for the stores' schedules ended if there was one.</summary>
internal sealed record DayAheadClearing(NodeClearing[] Nodes, Convergence? Convergence = null);
