using StorageEval.Markets.Grid;

namespace StorageEval.Markets;

/// <summary>One day of one market at one node, as cleared.</summary>
internal sealed record ClearedMarket(double StepHours, double[] Prices, double[] BaselinePrices, double[] StorageMw);

/// <summary>A service as cleared, with prices per MW and hour.</summary>
internal sealed record ClearedService(ServiceTerms Terms, ClearedMarket Market);

/// <summary>The markets that ran on a day, at one node.</summary>
internal sealed record ClearedDay(
    string Date,
    ClearedMarket? DayAhead,
    ClearedMarket? RealTime,
    ClearedService[] Services,
    double[]? ImbalancePrices = null
)
{
    /// <summary>The market in whose steps energy physically moves.</summary>
    public ClearedMarket Delivery() => (RealTime ?? DayAhead)!;
}

/// <summary>A month's capacity auction, with prices per MW for the whole month.</summary>
internal sealed record ClearedCapacity(double Price, double BaselinePrice, double StorageMw);

/// <summary>What an asset, or several together, did in each delivery step of a day; services are by day-ahead step.</summary>
internal sealed record Dispatch(string Name, double[] DayAheadMw, double[] NetMw, double[] SocMwh, double[][] ServiceMw)
{
    public static Dispatch Sum(string name, IReadOnlyList<Dispatch> parts) =>
        new(
            name,
            Vectors.Sum(parts.Select(part => part.DayAheadMw)),
            Vectors.Sum(parts.Select(part => part.NetMw)),
            Vectors.Sum(parts.Select(part => part.SocMwh)),
            Vectors.SumRows([.. parts.Select(part => part.ServiceMw)])
        );
}

/// <summary>Money and grid-side energy over some span.</summary>
internal readonly record struct Ledger(
    double DayAheadRevenue,
    double RealTimeRevenue,
    double WearCost,
    double ChargedMwh,
    double DischargedMwh,
    double ServiceRevenue = 0,
    double ShortfallMwh = 0
)
{
    public static Ledger Sum(IEnumerable<Ledger> parts) =>
        parts.ToArray() is { Length: > 0 } ledgers
            ? Vectors.Sum<Ledger>(ledgers, (first, second) => first.Plus(second))
            : default;

    public double Profit() => DayAheadRevenue + RealTimeRevenue + ServiceRevenue - WearCost;

    public Ledger Plus(Ledger other) =>
        new(
            DayAheadRevenue + other.DayAheadRevenue,
            RealTimeRevenue + other.RealTimeRevenue,
            WearCost + other.WearCost,
            ChargedMwh + other.ChargedMwh,
            DischargedMwh + other.DischargedMwh,
            ServiceRevenue + other.ServiceRevenue,
            ShortfallMwh + other.ShortfallMwh
        );
}

/// <summary>A portfolio's settled day, with the power of its assets that charge in each step, and what the audit found in it.</summary>
internal sealed record PortfolioStatement(
    Dispatch Total,
    double[] ChargingMw,
    Dispatch[] EachAsset,
    Statement[] Watched,
    Ledger Day,
    long AuditChecks,
    string[] Violations
)
{
    public static PortfolioStatement Sum(IReadOnlyList<PortfolioStatement> parts) =>
        new(
            Dispatch.Sum(parts[0].Total.Name, [.. parts.Select(part => part.Total)]),
            Vectors.Sum(parts.Select(part => part.ChargingMw)),
            [.. parts.SelectMany(part => part.EachAsset)],
            [.. parts.SelectMany(part => part.Watched)],
            Ledger.Sum(parts.Select(part => part.Day)),
            parts.Sum(part => part.AuditChecks),
            [.. parts.SelectMany(part => part.Violations)]
        );
}

/// <summary>A finished day.</summary>
/// <param name="Nodes">Its markets at each node.</param>
/// <param name="Capacity">The auction held on a month's first day.</param>
/// <param name="Dispatch">Per asset or per aggregator, as the setup asks.</param>
/// <param name="ChargingMw">The power of the assets that charge, in each delivery step.</param>
/// <param name="Watched">The statements of the watched assets, each with its node.</param>
/// <param name="Equilibria">How each of the day's searches ended.</param>
/// <param name="AuditChecks">How many rules were tested.</param>
/// <param name="Violations">The ones that were broken.</param>
internal sealed record DayResult(
    ClearedDay[] Nodes,
    ClearedCapacity? Capacity,
    Dispatch[] Dispatch,
    double[] ChargingMw,
    WatchedDay[] Watched,
    Convergence[] Equilibria,
    long AuditChecks,
    string[] Violations
)
{
    public GridDayResult? Grid { get; init; }
}

internal sealed record WatchedDay(Statement Statement, int Node);

/// <summary>A run between two days.</summary>
/// <param name="Day">How many are done.</param>
/// <param name="Assets">In the order of the setup's portfolios.</param>
/// <param name="PastPrices">The prices cleared lately, which forecasts are made from.</param>
/// <param name="Capacity">The month's capacity auction.</param>
internal sealed record MarketState(int Day, AssetState[] Assets, double[][] PastPrices, ClearedCapacity? Capacity)
{
    /// <summary>By asset. The study makes these plans, and adds them to what the operator saves.</summary>
    public Dictionary<string, StandingPlan> Plans { get; init; } = [];

    public GridState? Grid { get; init; }
}
