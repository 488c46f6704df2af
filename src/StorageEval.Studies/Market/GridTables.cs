using StorageEval.Core.Grids;
using StorageEval.Core.Results;
using StorageEval.Core.Time;
using StorageEval.Markets;
using StorageEval.Markets.Supply.Grid;
using StorageEval.Studies.Common.Trading;

namespace StorageEval.Studies.Market;

/// <summary>Writes what a grid did, a day at a time.</summary>
internal sealed class GridTables : IDisposable
{
    private const long MaxDetailRowsUnasked = 3_000_000;

    private readonly IResultTables _tables;
    private readonly PowerGrid _grid;
    private readonly DispatchableLoads _loads;
    private readonly Timeline _delivery;
    private readonly (string Name, int Bus, string Category)[] _plants;
    private readonly LineTables _lines;
    private readonly IResultTable _system;
    private readonly IResultTable _mix;
    private readonly IResultTable _days;
    private readonly IResultTable? _reserves;
    private readonly IResultTable? _generation;

    public GridTables(IResultTables tables, MarketSetup setup, GridDetail detail)
    {
        (_tables, _grid, _delivery) = (tables, setup.Grid!.Grid, setup.DeliveryTimeline());
        _loads = new DispatchableLoads(_grid);
        _plants =
        [
            .. _grid.Generators.Select(unit => (unit.Name, unit.Bus, unit.Category)),
            .. _grid.Renewables.Select(plant => (plant.Name, plant.Bus, plant.Category)),
        ];
        _system = tables.Create(
            "system",
            "interval_start",
            "market",
            "load_mw",
            "generator_mw",
            "renewable_mw",
            "curtailed_mw",
            "storage_mw",
            "lost_load_mw",
            "surplus_mw"
        );
        _mix = tables.Create("generation_mix", "interval_start", "category", "mw");
        _days = tables.Create("commitment", "date", "production_cost", "starts", "mip_gap", "gap_cost", "timed_out");
        _reserves =
            _grid.Reserves.Length == 0
                ? null
                : tables.Create(
                    "reserves",
                    "interval_start",
                    "market",
                    "product",
                    "price",
                    "required_mw",
                    "storage_mw",
                    "shortage_mw",
                    "held_mw"
                );
        var detailRows = (long)_delivery.Count * (_plants.Length + _grid.Branches.Length + _grid.DcLines.Length);
        var hasDetail =
            detail == GridDetail.Intervals || (detail == GridDetail.Auto && detailRows <= MaxDetailRowsUnasked);
        if (hasDetail)
        {
            _generation = tables.Create(
                "generation",
                "interval_start",
                "market",
                "unit",
                "on",
                "mw",
                "reserve_up_mw",
                "reserve_down_mw"
            );
        }

        _lines = new LineTables(tables, setup.Grid!, hasDetail);
    }

    /// <summary>Takes a day, given as delivery steps.</summary>
    public void Add(StepRange day, GridDayResult result)
    {
        (string Name, ClearedGrid? Cleared)[] markets =
        [
            (MarketNames.DayAhead, result.DayAhead),
            (MarketNames.Reliability, result.Replacement),
            (MarketNames.RealTime, result.RealTime),
        ];
        foreach (var (market, cleared) in markets)
        {
            foreach (var (step, interval) in cleared?.Intervals.Index() ?? [])
                Add(_delivery.Stamp(day.First + (step * day.Count / cleared!.Intervals.Length)), market, interval);
        }

        foreach (var (step, interval) in result.Delivery().Intervals.Index())
        {
            foreach (
                var category in _plants
                    .Zip(interval.UnitMw.Concat(interval.RenewableMw))
                    .GroupBy(plant => plant.First.Category, plant => plant.Second)
            )
                _mix.Add(_delivery.Stamp(day.First + step), category.Key, category.Sum());
        }

        var accounts = GridAccounts.Of(_grid, result);
        _days.Add(
            $"{day.Date:uuuu-MM-dd}",
            accounts.ProductionCost(),
            accounts.Plants.Sum(plant => plant.Starts),
            result.Gap.Share(),
            result.Gap.Amount,
            result.Gap.TimedOut ? 1 : 0
        );
    }

    /// <summary>The baseline is the run without storage; null if this is that run.</summary>
    public void AddTotals(GridAccounts accounts, GridAccounts? baseline)
    {
        using var plants = _tables.Create(
            "generators",
            "unit",
            "bus",
            "category",
            "mwh",
            "curtailed_mwh",
            "starts",
            "cost",
            "co2_tonnes",
            "energy_revenue",
            "reserve_revenue",
            "uplift",
            "lost_opportunity"
        );
        var countsCo2 = GridSummary.KnowsEmissions(_grid);
        foreach (var (index, ((name, bus, category), plant)) in _plants.Zip(accounts.Plants).Index())
            plants.Add(
                name,
                BusName(bus),
                category,
                plant.Mwh,
                plant.CurtailedMwh,
                plant.Starts,
                plant.Cost,
                countsCo2 ? plant.Co2Tonnes : default(Cell),
                plant.EnergyRevenue,
                plant.ReserveRevenue,
                plant.Uplift,
                accounts.LostOpportunities is { } lost ? lost[index] : default(Cell)
            );

        using var buses = _tables.Create(
            "buses",
            "bus",
            "mean_price",
            "baseline_mean_price",
            "load_mwh",
            "load_payments",
            "lost_load_mwh",
            "surplus_mwh"
        );
        foreach (var (index, bus) in accounts.Buses.Index())
            buses.Add(
                BusName(index),
                accounts.MeanPrice(index),
                (baseline ?? accounts).MeanPrice(index),
                bus.LoadMwh,
                bus.LoadPayments,
                bus.LostLoadMwh,
                bus.SurplusMwh
            );

        _lines.AddTotals(accounts);
    }

    public void AddChanges(GridComparison comparison, GridSummary summary)
    {
        using var changes = _tables.Create("grid_changes", ["measure", "unit", .. GridChangeColumns.Names, "label"]);
        foreach (var measure in summary.Measures())
            changes.Add([
                measure.Name,
                summary.UnitOf(measure),
                .. GridChangeColumns.Cells(comparison, measure),
                measure.Label,
            ]);
    }

    public void Dispose()
    {
        foreach (var table in new[] { _system, _mix, _days, _reserves, _generation })
            table?.Dispose();
        _lines.Dispose();
    }

    private string BusName(int bus) => _grid.Buses[bus].Name;

    private void Add(string stamp, string market, GridInterval interval)
    {
        var (conditions, renewableMw) = (interval.Conditions, interval.RenewableMw.Sum());
        var dispatchableLoadMw = _loads.TakenMw(interval);
        _system.Add(
            stamp,
            market,
            conditions.LoadMw.Sum() + dispatchableLoadMw,
            interval.UnitMw.Sum() + dispatchableLoadMw,
            renewableMw,
            conditions.RenewableMaxMw.Sum() - renewableMw,
            interval.StorageMw.Sum(),
            interval.LostLoadMw.Sum(),
            interval.SurplusMw.Sum()
        );
        foreach (
            var (index, (product, reserve)) in _grid
                .Reserves.Zip(interval.Reserves)
                .Index()
                .Where(one => market != MarketNames.RealTime || one.Item.First.IsHeldInRealTime)
        )
            _reserves!.Add(
                stamp,
                market,
                product.Name,
                reserve.Price,
                product.RequiredMwOf(conditions.ReserveMw[index]),
                reserve.StorageMw,
                reserve.ShortageMw,
                reserve.HeldMw()
            );
        if (_generation is null)
            return;

        foreach (var (index, unit) in _grid.Generators.Index())
            _generation.Add(
                stamp,
                market,
                unit.Name,
                interval.IsOn[index] ? 1 : 0,
                interval.UnitMw[index],
                Held(true, held => held.UnitMw[index]),
                Held(false, held => held.UnitMw[index])
            );
        foreach (var (index, plant) in _grid.Renewables.Index())
            _generation.Add(
                stamp,
                market,
                plant.Name,
                default,
                interval.RenewableMw[index],
                Held(true, held => held.RenewableMw[index]),
                Held(false, held => held.RenewableMw[index])
            );
        _lines.Add(stamp, market, interval);

        double Held(bool isUp, Func<ClearedReserve, double> mwOf) =>
            interval.Reserves.Where((_, product) => _grid.Reserves[product].IsUp == isUp).Sum(mwOf);
    }
}
