using StorageEval.Core.Grids;
using StorageEval.Markets.Auditing;

namespace StorageEval.Markets.Grid;

/// <summary>Checks a cleared grid against physics, its reserve rules and its books, without the model that cleared it.</summary>
internal static class GridAudit
{
    private delegate void Rule(string who, string rule, double found, double min, double max);

    public static void Check(GridMarket market, GridDayResult day, AuditLog log)
    {
        var grid = market.Setup.Grid;
        foreach (var (name, cleared) in new[] { ("day-ahead", day.DayAhead), ("real time", day.RealTime) })
        {
            if (cleared is null)
                continue;
            for (var unit = 0; unit < grid.Generators.Length; unit++)
                new UnitAudit(grid, unit, name, log).Check(cleared, isRealTime: ReferenceEquals(cleared, day.RealTime));
            foreach (var (step, interval) in cleared.Intervals.Index())
            {
                var scaleMw = 10 + interval.Conditions.LoadMw.Max(Math.Abs);
                CheckBuses(grid, interval, (bus, rule, found, min, max) =>
                    log.Within($"{name}, bus {bus}", rule, step, found, min, max, scaleMw)
                );
                CheckLines(market, interval, (line, rule, found, min, max) =>
                    log.Within($"{name}, line {line}", rule, step, found, min, max, scaleMw)
                );
                CheckReserves(grid, interval, (who, rule, found, min, max) =>
                    log.Within($"{name}, {who}", rule, step, found, min, max, scaleMw)
                );
            }
        }

        CheckMoney(grid, day, log);
    }

    private static void CheckBuses(PowerGrid grid, GridInterval interval, Rule check)
    {
        double[] suppliedMw =
        [
            .. grid.Buses.Select(
                (_, bus) => interval.StorageMw[bus] + interval.LostLoadMw[bus] - interval.SurplusMw[bus]
            ),
        ];
        foreach (
            var (bus, mw) in grid
                .Generators.Select(unit => unit.Bus)
                .Zip(interval.UnitMw)
                .Concat(grid.Renewables.Select(plant => plant.Bus).Zip(interval.RenewableMw))
        )
            suppliedMw[bus] += mw;
        foreach (
            var ((from, to), mw) in grid
                .Branches.Select(line => (line.From, line.To))
                .Zip(interval.FlowMw)
                .Concat(grid.DcLines.Select(line => (line.From, line.To)).Zip(interval.DcFlowMw))
        )
            (suppliedMw[from], suppliedMw[to]) = (suppliedMw[from] - mw, suppliedMw[to] + mw);
        foreach (var (bus, loadMw) in interval.Conditions.LoadMw.Index())
        {
            check(grid.Buses[bus].Name, "the power supplied", suppliedMw[bus], loadMw, loadMw);
            check(grid.Buses[bus].Name, "the load lost", interval.LostLoadMw[bus], 0, Math.Max(0, loadMw));
        }
    }

    private static void CheckLines(GridMarket market, GridInterval interval, Rule check)
    {
        var grid = market.Setup.Grid;
        foreach (var (branch, mw) in grid.Branches.Zip(interval.FlowMw))
        {
            var byAnglesMw =
                branch.MwPerRadian
                * (interval.AngleRadians[branch.From] - interval.AngleRadians[branch.To] - branch.ShiftRadians);
            check(branch.Name, "the flow that its angles give", byAnglesMw, mw, mw);
            check(branch.Name, "the flow", mw, branch.MinMw, branch.MaxMw);
        }

        foreach (var (line, mw) in grid.DcLines.Zip(interval.DcFlowMw))
            check(line.Name, "the flow", mw, line.MinMw, line.MaxMw);
        foreach (
            var (branch, (_, mw)) in grid.Branches.Zip(
                market.Setup.Rules.SurvivesOutages ? market.Flow.WorstOutages(interval.FlowMw) : []
            )
        )
            check(branch.Name, "the flow after the worst outage", mw, -branch.EmergencyMw, branch.EmergencyMw);
    }

    private static void CheckReserves(PowerGrid grid, GridInterval interval, Rule check)
    {
        var (reserves, conditions) = (grid.Reserves.Zip(interval.Reserves).ToList(), interval.Conditions);
        foreach (var ((product, held), neededMw) in reserves.Zip(conditions.ReserveMw))
            check(
                product.Name,
                "the reserve held or counted short",
                held.UnitMw.Sum() + held.RenewableMw.Sum() + held.StorageMw + held.ShortageMw,
                neededMw,
                double.PositiveInfinity
            );
        foreach (var (index, plant) in grid.Renewables.Index())
        {
            check(
                plant.Name,
                "the output",
                interval.RenewableMw[index],
                conditions.RenewableMinMw[index] + Held(product => !product.IsUp),
                conditions.RenewableMaxMw[index] - Held(product => product.IsUp)
            );
            check(
                plant.Name,
                "the reserve that it may not supply",
                Held(product => !plant.Reserves.Contains(product.Name)),
                0,
                0
            );

            double Held(Func<ReserveProduct, bool> counts) =>
                reserves.Where(reserve => counts(reserve.First)).Sum(reserve => reserve.Second.RenewableMw[index]);
        }
    }

    /// <summary>What load pays goes to plants, to storage and to the lines, less what is paid for energy that is dumped.</summary>
    private static void CheckMoney(PowerGrid grid, GridDayResult day, AuditLog log)
    {
        var accounts = GridAccounts.Of(grid, day);
        double[] receipts =
        [
            .. accounts.Plants.Select(plant => plant.EnergyRevenue),
            .. accounts.Lines.Select(line => line.CongestionRent),
            .. grid.Buses.Select(
                (_, bus) =>
                    day.Settle(
                        interval => interval.StorageMw[bus] - interval.SurplusMw[bus],
                        interval => interval.Prices[bus]
                    )
            ),
        ];
        var highestPrice = day
            .DayAhead.Intervals.Concat(day.Delivery().Intervals)
            .Max(interval => interval.Prices.Max(Math.Abs));
        log.Equal(
            "the grid",
            "what load pays for energy",
            null,
            accounts.Buses.Sum(bus => bus.LoadPayments),
            receipts.Sum(),
            receipts.Sum(Math.Abs) + (highestPrice * accounts.Hours)
        );
    }
}
