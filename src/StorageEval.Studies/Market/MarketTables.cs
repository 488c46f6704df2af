using StorageEval.Core.Assets;
using StorageEval.Core.Results;
using StorageEval.Core.Time;
using StorageEval.Markets;
using StorageEval.Markets.Operator;
using StorageEval.Markets.Participants.Assets;
using StorageEval.Markets.Supply.Grid;
using StorageEval.Studies.Common.Trading;

namespace StorageEval.Studies.Market;

/// <summary>Writes a market run's tables, a day at a time.</summary>
internal sealed class MarketTables(IResultTables tables, MarketSetup setup) : IDisposable
{
    private static readonly (string Name, Func<StorageAsset, double> Of)[] Ratings =
    [
        ("power_mw", asset => asset.DischargeMw),
        ("energy_mwh", asset => asset.EnergyMwh),
        ("charge_efficiency", asset => asset.ChargeEfficiency),
        ("discharge_efficiency", asset => asset.DischargeEfficiency),
        ("initial_soc", asset => asset.InitialMwh / asset.EnergyMwh),
        ("degradation_cost_per_mwh", asset => asset.WearCostPerMwh),
    ];

    private readonly Timeline _delivery = setup.DeliveryTimeline();
    private readonly IResultTable _prices = tables.Create(
        "prices",
        [
            "interval_start",
            "market",
            "node",
            "price",
            "baseline_price",
            "storage_mw",
            .. setup.Grid is null ? [] : (string[])["energy_price", "congestion_price"],
        ]
    );

    private readonly IResultTable _dispatch = tables.Create(
        "dispatch",
        [
            "interval_start",
            "asset",
            "day_ahead_mw",
            "mw",
            "soc_mwh",
            .. MarketBooks.ServiceNames(setup).Select(name => $"{name}_mw"),
            .. ClearsServicesAgain(setup) ? MarketBooks.ServiceNames(setup).Select(name => $"{name}_day_ahead_mw") : [],
        ]
    );

    private readonly IResultTable? _servicePrices =
        setup.Services.Length == 0
            ? null
            : tables.Create(
                "service_prices",
                "interval_start",
                "service",
                "node",
                "price",
                "baseline_price",
                "storage_mw"
            );

    private readonly IResultTable? _capacity = setup.Capacity is null
        ? null
        : tables.Create("capacity", "month", "price", "baseline_price", "storage_mw");

    /// <summary>Earnings under the names that the summary and the tables share.</summary>
    public static IEnumerable<(string Name, double Value)> Totals(Earnings earned) =>
        [
            ("day_ahead_revenue", earned.DayAheadRevenue),
            ("real_time_revenue", earned.RealTimeRevenue),
            ("degradation_cost", earned.DegradationCost),
            ("profit", earned.Profit()),
            ("charged_mwh", earned.ChargedMwh),
            ("discharged_mwh", earned.DischargedMwh),
        ];

    /// <summary>The totals that only some runs have.</summary>
    public static IEnumerable<(string Name, double Value)> ExtraTotals(Earnings earned, MarketSetup setup)
    {
        if (setup.SellsServices())
            yield return ("service_revenue", earned.ServiceRevenue);
        if (setup.FurtherSettlementRules.Length > 0)
            yield return ("other_revenue", earned.OtherRevenue);
        if (setup.CanHaveShortfalls())
            yield return ("shortfall_mwh", earned.ShortfallMwh);
    }

    public void Add(StepRange day, DayResult result)
    {
        var stamps = AddPrices(day, result.Nodes);
        foreach (var (index, service) in setup.Services.Index())
            AddPrices(
                _servicePrices!,
                service.Terms.Name,
                Array.ConvertAll(result.Nodes, node => node.Services[index].Market),
                stamps
            );
        if (result.Capacity is { } capacity)
            _capacity!.Add($"{day.Date:uuuu-MM}", capacity.Price, capacity.BaselinePrice, capacity.StorageMw);
        for (var step = 0; step < stamps.Length; step++)
        {
            foreach (var unit in result.Dispatch)
            {
                var services = ServiceRows(unit).Select(mw => (Cell)mw[step * mw.Length / stamps.Length]);
                _dispatch.Add([
                    stamps[step],
                    unit.Name,
                    unit.DayAheadMw[step],
                    unit.NetMw[step],
                    unit.SocMwh[step],
                    .. services,
                ]);
            }
        }
    }

    /// <summary>Returns the stamps of the day's delivery steps.</summary>
    public string[] AddPrices(StepRange day, ClearedDay[] nodes)
    {
        string[] stamps = [.. Enumerable.Range(day.First, day.Count).Select(_delivery.Stamp)];
        AddPrices(
            _prices,
            MarketNames.DayAhead,
            Array.ConvertAll(nodes, node => node.DayAhead),
            stamps,
            setup.Grid?.Grid.ReferenceBus
        );
        AddPrices(
            _prices,
            MarketNames.RealTime,
            Array.ConvertAll(nodes, node => node.RealTime),
            stamps,
            setup.Grid?.Grid.ReferenceBus
        );
        return stamps;
    }

    /// <summary>Ratings are listed where the user did not write them all. The accounts are null without a grid.</summary>
    public void AddAssets(SavedAsset[] states, bool listsRatings, GridAccounts? grid)
    {
        var ratings = listsRatings ? Ratings : [];
        string[] gridColumns = setup.Grid is null ? [] : ["bus", "lost_opportunity", "stored_energy_value"];
        using var table = tables.Create(
            "assets",
            [
                "asset",
                "aggregator",
                .. Names(Totals(default)),
                "final_soc_mwh",
                .. Names(ExtraTotals(default, setup)),
                .. ratings.Select(rating => rating.Name),
                .. gridColumns,
            ]
        );
        var hasExtras = ExtraTotals(default, setup).Any();
        foreach (
            var ((owner, asset), state) in setup
                .Portfolios.SelectMany(portfolio => portfolio.Assets.Select(asset => (portfolio, asset)))
                .Zip(states)
        )
        {
            var extras = hasExtras ? Cells(ExtraTotals(state.Earned, setup)) : [];
            Cell[] onGrid =
                gridColumns.Length == 0
                    ? []
                    :
                    [
                        setup.Nodes[owner.Node],
                        state.Earned.KnownLostOpportunity(),
                        StoredEnergy.Value(asset, state, owner.Node, grid),
                    ];
            table.Add([
                asset.Name,
                owner.Aggregator,
                .. Cells(Totals(state.Earned)),
                state.Opening.SocMwh,
                .. extras,
                .. ratings.Select(rating => (Cell)rating.Of(asset)),
                .. onGrid,
            ]);
        }
    }

    public void AddDraws(List<Earnings> draws)
    {
        if (draws.Count == 1)
            return;
        using var table = tables.Create(
            "draws",
            ["draw", .. Names(Totals(default)), .. Names(ExtraTotals(default, setup))]
        );
        foreach (var (index, earned) in draws.Index())
            table.Add([index + 1, .. Cells(Totals(earned)), .. Cells(ExtraTotals(earned, setup))]);
    }

    public void Dispose()
    {
        foreach (var table in new[] { _prices, _dispatch, _servicePrices, _capacity })
            table?.Dispose();
    }

    private static bool ClearsServicesAgain(MarketSetup setup) => setup is { Grid: not null, RealTime: not null };

    /// <summary>Each service as held, and then as awarded if real time clears it again.</summary>
    private double[][] ServiceRows(Dispatch unit)
    {
        var heldMw = unit.HeldServiceMw.Length > 0 ? unit.HeldServiceMw : unit.ServiceMw;
        return ClearsServicesAgain(setup) ? [.. heldMw, .. unit.ServiceMw] : heldMw;
    }

    private static IEnumerable<string> Names(IEnumerable<(string Name, double Value)> totals) =>
        totals.Select(total => total.Name);

    private static IEnumerable<Cell> Cells(IEnumerable<(string Name, double Value)> totals) =>
        totals.Select(total => (Cell)total.Value);

    private void AddPrices(
        IResultTable table,
        string name,
        ClearedMarket?[] nodes,
        string[] deliveryStamps,
        int? referenceNode = null
    )
    {
        for (var step = 0; step < nodes[0]?.Prices.Length; step++)
        {
            foreach (var (node, market) in setup.Nodes.Zip(nodes))
            {
                var (stamp, price) = (
                    deliveryStamps[step * deliveryStamps.Length / market!.Prices.Length],
                    market.Prices[step]
                );
                if (referenceNode is { } reference && nodes[reference]!.Prices[step] is var energyPrice)
                    table.Add(
                        stamp,
                        name,
                        node,
                        price,
                        market.BaselinePrices[step],
                        market.StorageMw[step],
                        energyPrice,
                        price - energyPrice
                    );
                else
                    table.Add(stamp, name, node, price, market.BaselinePrices[step], market.StorageMw[step]);
            }
        }
    }
}
