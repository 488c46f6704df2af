using StorageEval.Core.Auditing;
using StorageEval.Core.Grids;

namespace StorageEval.Markets.Supply.Grid.Audit;

/// <summary>Works out a day's energy, costs and payments afresh, and checks the accounts against them.</summary>
internal sealed class AccountsAudit(PowerGrid grid, GridDayResult day, AuditLog log)
{
    private readonly ClearedGrid _delivery = day.Delivery();
    private readonly AuditedPayments _payments = new(grid, day);

    private readonly ILookup<int, int> _dispatchableLoadsByBus = grid
        .Generators.Index()
        .Where(unit => unit.Item.IsLoad())
        .ToLookup(unit => unit.Item.Bus, unit => unit.Index);

    public void Check(GridAccounts claimed)
    {
        for (var unit = 0; unit < grid.Generators.Length; unit++)
            CheckGenerator(unit, claimed.Plants[unit]);
        for (var plant = 0; plant < grid.Renewables.Length; plant++)
            CheckRenewable(plant, claimed.Plants[grid.Generators.Length + plant]);
        for (var bus = 0; bus < grid.Buses.Length; bus++)
            CheckBus(bus, claimed.Buses[bus]);
        foreach (var (index, line) in grid.Branches.Index())
            CheckLine(line.Name, line.From, line.To, interval => interval.FlowMw[index], claimed.Lines[index]);
        foreach (var (index, line) in grid.DcLines.Index())
        {
            var account = claimed.Lines[grid.Branches.Length + index];
            CheckLine(line.Name, line.From, line.To, interval => interval.DcFlowMw[index], account);
        }

        var shortageMwh = DeliveredMwh(interval => interval.Reserves.Sum(reserve => reserve.ShortageMw));
        CheckTotal("the grid", "the shortage of reserve", claimed.ReserveShortageMwh, shortageMwh);
        var benefit = _dispatchableLoadsByBus
            .SelectMany(units => units)
            .Sum(unit => -OverDay(unit, AuditedCurve.CostOf(grid.Generators[unit])));
        CheckMoney("the grid", "the benefit of dispatchable load", claimed.DispatchableLoadBenefit, benefit);
        CheckMoneyAddsUp(claimed);
    }

    private void CheckTotal(string who, string rule, double claimed, double expected) =>
        log.Equal(who, rule, null, claimed, expected, 1 + Math.Abs(expected));

    private void CheckMoney(string who, string rule, double claimed, double expected) =>
        log.Equal(who, rule, null, claimed, expected, 1 + _payments.ValueOfOneMw + Math.Abs(expected));

    private void CheckGenerator(int index, PlantAccount claimed)
    {
        var unit = grid.Generators[index];
        var who = $"unit {unit.Name}";
        var history = UnitHistory.BeforeEachStep(_delivery, index);
        var starts = _delivery.Intervals.Where(
            (interval, step) => interval.IsOn[index] && history[step] is { WasOn: false }
        );
        var madeMwh = DeliveredMwh(interval => interval.UnitMw[index]);
        CheckTotal(who, "the energy made", claimed.Mwh, unit.IsLoad() ? 0 : madeMwh);
        CheckTotal(who, "the number of starts", claimed.Starts, starts.Count());
        CheckTotal(who, "the CO2 emitted", claimed.Co2Tonnes, OverDay(index, AuditedCurve.Co2Of(unit)));
        CheckMoney(
            who,
            "the production cost",
            claimed.Cost,
            unit.IsLoad() ? 0 : OverDay(index, AuditedCurve.CostOf(unit))
        );

        var energyRevenue = _payments.For(interval => interval.UnitMw[index], interval => interval.Prices[unit.Bus]);
        var reserveRevenue = _payments.ForReserves(reserve => reserve.UnitMw[index]);
        var unpaidOffer = OverDay(index, AuditedCurve.Of(day.Offers[index])) - energyRevenue - reserveRevenue;
        CheckMoney(who, "the revenue from energy", claimed.EnergyRevenue, unit.IsLoad() ? 0 : energyRevenue);
        CheckMoney(who, "the revenue from reserves", claimed.ReserveRevenue, reserveRevenue);
        CheckMoney(who, "the uplift", claimed.Uplift, Math.Max(0, unpaidOffer));
    }

    private double OverDay(int index, AuditedCurve curve)
    {
        var total = 0.0;
        foreach (var (interval, earlier) in _delivery.Intervals.Zip(UnitHistory.BeforeEachStep(_delivery, index)))
        {
            var isOn = interval.IsOn[index];
            if (isOn)
                total += curve.PerHour(interval.UnitMw[index]) * _delivery.StepHours;
            if (earlier is { } before && before.WasOn != isOn)
                total += isOn ? curve.PerStart(before.Hours) : curve.PerStop;
        }

        return total;
    }

    private void CheckRenewable(int index, PlantAccount claimed)
    {
        var plant = grid.Renewables[index];
        var who = $"plant {plant.Name}";
        var madeMwh = DeliveredMwh(interval => interval.RenewableMw[index]);
        var availableMwh = DeliveredMwh(interval => interval.Conditions.RenewableMaxMw[index]);
        var energyRevenue = _payments.For(
            interval => interval.RenewableMw[index],
            interval => interval.Prices[plant.Bus]
        );
        var reserveRevenue = _payments.ForReserves(reserve => reserve.RenewableMw[index]);
        CheckTotal(who, "the energy made", claimed.Mwh, madeMwh);
        CheckTotal(who, "the energy curtailed", claimed.CurtailedMwh, availableMwh - madeMwh);
        CheckMoney(who, "the production cost", claimed.Cost, 0);
        CheckMoney(who, "the revenue from energy", claimed.EnergyRevenue, energyRevenue);
        CheckMoney(who, "the revenue from reserves", claimed.ReserveRevenue, reserveRevenue);
        CheckMoney(who, "the uplift", claimed.Uplift, 0);
    }

    private void CheckBus(int bus, BusAccount claimed)
    {
        var who = $"bus {grid.Buses[bus].Name}";
        var payments = _payments.For(
            interval => LoadMw(interval) - interval.LostLoadMw[bus],
            interval => interval.Prices[bus]
        );
        CheckTotal(who, "the day's load", claimed.LoadMwh, DeliveredMwh(LoadMw));
        CheckTotal(who, "the day's lost load", claimed.LostLoadMwh, DeliveredMwh(interval => interval.LostLoadMw[bus]));
        CheckTotal(who, "the day's surplus", claimed.SurplusMwh, DeliveredMwh(interval => interval.SurplusMw[bus]));
        CheckMoney(who, "what its load pays", claimed.LoadPayments, payments);

        double LoadMw(GridInterval interval) =>
            interval.Conditions.LoadMw[bus] - _dispatchableLoadsByBus[bus].Sum(unit => interval.UnitMw[unit]);
    }

    private void CheckLine(string name, int from, int to, Func<GridInterval, double> flowMwOf, LineAccount claimed)
    {
        var soldFor = _payments.For(flowMwOf, interval => interval.Prices[to]);
        var boughtFor = _payments.For(flowMwOf, interval => interval.Prices[from]);
        CheckMoney($"line {name}", "the congestion rent", claimed.CongestionRent, soldFor - boughtFor);
    }

    /// <summary>
    /// What load pays goes to plants, to storage and to the lines, less what is paid for energy that is dumped.
    /// </summary>
    private void CheckMoneyAddsUp(GridAccounts claimed)
    {
        double[] receipts =
        [
            .. claimed.Plants.Select(plant => plant.EnergyRevenue),
            .. claimed.Lines.Select(line => line.CongestionRent),
            .. Enumerable.Range(0, grid.Buses.Length).Select(PaidForStorageLessSurplus),
        ];
        var paid = claimed.Buses.Sum(bus => bus.LoadPayments);
        var scale = receipts.Sum(Math.Abs) + _payments.ValueOfOneMw;
        log.Equal("the grid", "what load pays for energy", null, paid, receipts.Sum(), scale);

        double PaidForStorageLessSurplus(int bus) =>
            _payments.For(
                interval => interval.StorageMw[bus] - interval.SurplusMw[bus],
                interval => interval.Prices[bus]
            );
    }

    private double DeliveredMwh(Func<GridInterval, double> mwOf) =>
        _delivery.Intervals.Sum(interval => mwOf(interval) * _delivery.StepHours);
}
