using StorageEval.Core.Assets;

namespace StorageEval.Markets;

// Messages are shared between actors without being copied, so nothing changes an array once it is in one.

/// <summary>What a bidder expects of one market.</summary>
/// <param name="Forecast">From the day's start to the horizon's end; null when there is nothing yet to forecast from.</param>
/// <param name="Steps">How many of those steps belong to the day being traded.</param>
/// <param name="StepHours">The length of each.</param>
/// <param name="Blend">In an equilibrium, the bidder plans the weighted mean of its best replies to these prices instead.</param>
internal sealed record Outlook(double[]? Forecast, int Steps, double StepHours, WeightedPrices[]? Blend = null);

internal sealed record WeightedPrices(double[] Prices, double Weight);

/// <summary>Asks what assets would plan, without committing them.</summary>
internal sealed record Trial(Outlook Outlook, bool IsRealTime);

/// <summary>Several assets' plans added up, over the whole horizon.</summary>
internal sealed record Reply(double[] NetMw, double WearCost)
{
    public static Reply Sum(IReadOnlyList<Reply> parts) => new(Vectors.Sum(parts.Select(part => part.NetMw)), parts.Sum(part => part.WearCost));
}

/// <summary>How a search for an equilibrium ended.</summary>
internal sealed record Convergence(double Gap, int Iterations);

/// <summary>A day of real time, which a bidder goes through interval by interval.</summary>
/// <param name="Outlook">The forecast made before the day.</param>
/// <param name="Quotes">The price without the fleet; a bid may use its own interval's quote, but no later one.</param>
/// <param name="GateClosureStep">The first interval after the next day's day-ahead auction has closed.</param>
internal sealed record RealTimeDay(Outlook Outlook, double[] Quotes, int GateClosureStep);

/// <summary>One day of one market, as cleared.</summary>
internal sealed record ClearedMarket(double StepHours, double[] Prices, double[] BaselinePrices, double[] StorageMw);

/// <summary>The markets that ran on a day.</summary>
internal sealed record ClearedDay(string Date, ClearedMarket? DayAhead, ClearedMarket? RealTime)
{
    /// <summary>The market in whose steps energy physically moves.</summary>
    public ClearedMarket Delivery() => (RealTime ?? DayAhead)!;
}

/// <summary>What an asset, or several together, did in each delivery step of a day.</summary>
internal sealed record Dispatch(string Name, double[] DayAheadMw, double[] NetMw, double[] SocMwh)
{
    public static Dispatch Sum(string name, IReadOnlyList<Dispatch> parts) => new(
        name,
        Vectors.Sum(parts.Select(part => part.DayAheadMw)),
        Vectors.Sum(parts.Select(part => part.NetMw)),
        Vectors.Sum(parts.Select(part => part.SocMwh)));
}

/// <summary>Money and grid-side energy over some span.</summary>
internal readonly record struct Ledger(double DayAheadRevenue, double RealTimeRevenue, double WearCost, double ChargedMwh, double DischargedMwh)
{
    public double Profit() => DayAheadRevenue + RealTimeRevenue - WearCost;

    public Ledger Plus(Ledger other) => new(
        DayAheadRevenue + other.DayAheadRevenue,
        RealTimeRevenue + other.RealTimeRevenue,
        WearCost + other.WearCost,
        ChargedMwh + other.ChargedMwh,
        DischargedMwh + other.DischargedMwh);
}

/// <summary>An asset's settled day, its ledger since the run began, and the state that its next day-ahead plan starts from.</summary>
internal sealed record Statement(Dispatch Dispatch, Ledger Day, Ledger ToDate, double ExpectedSocMwh);

/// <summary>A portfolio's settled day, with what the audit found in it.</summary>
internal sealed record PortfolioStatement(Dispatch Total, Dispatch[] EachAsset, Ledger Day, long AuditChecks, string[] Violations);

/// <summary>A finished day: dispatch is per asset or per aggregator, as the setup asks.</summary>
internal sealed record DayResult(ClearedDay Cleared, Dispatch[] Dispatch, Convergence[] Equilibria, long AuditChecks, string[] Violations);

/// <summary>An asset's ledger and state after the last settled day.</summary>
internal sealed record AssetAccount(string Asset, string Aggregator, Ledger Ledger, double SocMwh);

/// <summary>What an asset is given when a run begins.</summary>
internal sealed record AssetAssignment(StorageAsset Asset, Strategy Strategy);

/// <summary>What an aggregator is given when a run begins.</summary>
internal sealed record PortfolioAssignment(Portfolio Portfolio, bool ReportEachAsset);
