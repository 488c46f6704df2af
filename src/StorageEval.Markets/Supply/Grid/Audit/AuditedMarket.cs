using StorageEval.Markets.Rules;

namespace StorageEval.Markets.Supply.Grid.Audit;

/// <summary>One market's day, as the audit sees it.</summary>
/// <param name="Name">What a violation calls the market.</param>
/// <param name="Cleared">Its results.</param>
/// <param name="Limits">Its floor and cap.</param>
/// <param name="ForeseesStops">
/// Whether each step was cleared knowing which units are off in the next. In real time a stop can be decided, or called
/// off, after the interval before it has cleared.
/// </param>
internal sealed record AuditedMarket(string Name, ClearedGrid Cleared, PriceLimits Limits, bool ForeseesStops)
{
    /// <summary>Keeps a tolerance on power above the solver's where there is little or no load.</summary>
    private const double LeastScaleMw = 10;

    public double PriceFloor => Limits.Floor ?? double.NegativeInfinity;

    public double PriceCap => Limits.Cap ?? double.PositiveInfinity;

    /// <summary>Whether its prices came out of its own dispatch.</summary>
    public bool SetsPrices { get; init; } = true;

    public static AuditedMarket Reliability(ClearedGrid cleared) =>
        new("reliability", cleared, PriceLimits.None, ForeseesStops: true) { SetsPrices = false };

    public static AuditedMarket DayAhead(ClearedGrid cleared, PriceLimits limits) =>
        new("day-ahead", cleared, limits, ForeseesStops: true);

    public static AuditedMarket RealTime(ClearedGrid cleared, PriceLimits limits) =>
        new("real time", cleared, limits, ForeseesStops: false);

    /// <summary>The size of which a step's tolerance on power is a share.</summary>
    public double ScaleMw(int step) => LeastScaleMw + Cleared.Intervals[step].Conditions.LoadMw.Max(Math.Abs);
}
