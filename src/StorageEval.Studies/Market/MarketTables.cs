using StorageEval.Core.Results;
using StorageEval.Core.Time;
using StorageEval.Markets;

namespace StorageEval.Studies.Market;

/// <summary>Writes a market run's tables, a day at a time.</summary>
internal sealed class MarketTables(IResultTables tables, Timeline delivery) : IDisposable
{
    /// <summary>A price history has one price for the whole fleet.</summary>
    private const string Node = "system";

    private static readonly (string Name, Func<Ledger, double> Of)[] LedgerColumns =
    [
        ("day_ahead_revenue", ledger => ledger.DayAheadRevenue),
        ("real_time_revenue", ledger => ledger.RealTimeRevenue),
        ("degradation_cost", ledger => ledger.WearCost),
        ("profit", ledger => ledger.Profit()),
        ("charged_mwh", ledger => ledger.ChargedMwh),
        ("discharged_mwh", ledger => ledger.DischargedMwh),
    ];

    private readonly IResultTable _prices = tables.Create("prices", "interval_start", "market", "node", "price", "baseline_price", "storage_mw");
    private readonly IResultTable _dispatch = tables.Create("dispatch", "interval_start", "asset", "day_ahead_mw", "mw", "soc_mwh");

    /// <summary>A ledger under the names that the summary and the asset table share.</summary>
    public static IEnumerable<(string Name, double Value)> Totals(Ledger ledger) => LedgerColumns.Select(column => (column.Name, column.Of(ledger)));

    public void Add(StepRange day, DayResult result)
    {
        string[] stamps = [.. Enumerable.Range(day.First, day.Count).Select(delivery.Stamp)];
        AddPrices("day_ahead", result.Cleared.DayAhead, stamps);
        AddPrices("real_time", result.Cleared.RealTime, stamps);
        for (var step = 0; step < stamps.Length; step++)
        {
            foreach (var unit in result.Dispatch)
                _dispatch.Add(stamps[step], unit.Name, unit.DayAheadMw[step], unit.NetMw[step], unit.SocMwh[step]);
        }
    }

    public void Add(IEnumerable<AssetAccount> accounts)
    {
        using var assets = tables.Create("assets", ["asset", "aggregator", .. LedgerColumns.Select(column => column.Name), "final_soc_mwh"]);
        foreach (var account in accounts)
            assets.Add([account.Asset, account.Aggregator, .. Totals(account.Ledger).Select(total => (Cell)total.Value), account.SocMwh]);
    }

    public void Dispose()
    {
        _prices.Dispose();
        _dispatch.Dispose();
    }

    private void AddPrices(string name, ClearedMarket? market, string[] deliveryStamps)
    {
        for (var step = 0; step < market?.Prices.Length; step++)
        {
            var stamp = deliveryStamps[step * deliveryStamps.Length / market.Prices.Length];
            _prices.Add(stamp, name, Node, market.Prices[step], market.BaselinePrices[step], market.StorageMw[step]);
        }
    }
}
