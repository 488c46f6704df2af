using StorageEval.Markets.Checkpoints;

namespace StorageEval.Markets.Supply.Grid;

/// <summary>A <see cref="GridBaseline"/> as it is stored.</summary>
/// <param name="Days">How many are done.</param>
/// <param name="Units">The state that they left the generators in.</param>
/// <param name="Accounts">Null before the first.</param>
/// <param name="DayAhead">By day.</param>
/// <param name="RealTime">Likewise.</param>
/// <param name="Reserves">By day-ahead step and product.</param>
internal sealed record SavedBaseline(
    int Days,
    SavedValues Units,
    GridAccounts? Accounts,
    PricedDay[] DayAhead,
    PricedDay[] RealTime,
    ReserveNeed[][] Reserves
);

/// <summary>Prices by step and bus, and the least-squares slope of their mean against the load that renewables leave.</summary>
internal sealed record PricedDay(double[][] Prices, double SlopePerMw)
{
    /// <summary>Net load that varies by less than this, in MW squared, is flat and gives no slope.</summary>
    private const double LeastVariation = 1e-6;

    public static PricedDay Of(ClearedGrid day)
    {
        var netLoadMw = Array.ConvertAll(day.Intervals, interval =>
            interval.Conditions.LoadMw.Sum() - interval.Conditions.RenewableMaxMw.Sum()
        );
        var meanMw = netLoadMw.Average();
        var variation = netLoadMw.Sum(mw => (mw - meanMw) * (mw - meanMw));
        var covariation = netLoadMw
            .Zip(day.Intervals, (mw, interval) => (mw - meanMw) * interval.Prices.Average())
            .Sum();
        var slope = variation > LeastVariation ? Math.Max(0, covariation / variation) : 0;
        return new PricedDay(Array.ConvertAll(day.Intervals, interval => interval.Prices), slope);
    }
}

/// <summary>A reserve's price and requirement in one step.</summary>
internal readonly record struct ReserveNeed(double Price, double NeededMw)
{
    public static ReserveNeed[] In(GridInterval interval) =>
        [.. interval.Reserves.Zip(interval.Conditions.ReserveMw, (reserve, mw) => new ReserveNeed(reserve.Price, mw))];
}
