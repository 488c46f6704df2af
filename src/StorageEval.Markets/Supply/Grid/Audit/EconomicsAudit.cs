using StorageEval.Core.Auditing;
using StorageEval.Core.Grids;

namespace StorageEval.Markets.Supply.Grid.Audit;

/// <summary>
/// Checks that a day's money is neither made nor lost: what consumers pay is what generators and lines receive, and
/// what the storage assets themselves were paid. <see cref="AccountsAudit"/> checks each plant's and line's part.
/// </summary>
internal sealed class EconomicsAudit(PowerGrid grid, GridDayResult day, PortfolioDay[] storage, AuditLog log)
{
    private readonly AuditedPayments _payments = new(grid, day);

    /// <summary>Storage's bids cancel out at a bus, and leave rounding in proportion to all the energy moved.</summary>
    private readonly double _movedMwh = storage.Sum(one => one.Earned.ChargedMwh + one.Earned.DischargedMwh);

    public void Check(GridAccounts claimed)
    {
        var atBus = storage.ToLookup(portfolio => portfolio.Node);
        var imbalanceCharges = 0.0;
        for (var bus = 0; bus < grid.Buses.Length; bus++)
            imbalanceCharges += CheckEnergy(bus, [.. atBus[bus]]);

        var forReserves = _payments.ForReserves(reserve => reserve.StorageMw);
        var paidForReserves = storage.Sum(one => one.Earned.ServiceRevenue);
        CheckMoney("storage", "what its assets were paid for reserves", paidForReserves, forReserves);
        CheckMoney("consumers", "what they pay for storage's reserves", claimed.StorageReservePayments, forReserves);

        var forDumpedEnergy = Enumerable
            .Range(0, grid.Buses.Length)
            .Sum(bus => _payments.For(interval => interval.SurplusMw[bus], interval => interval.Prices[bus]));
        var other = forDumpedEnergy - imbalanceCharges + storage.Sum(one => one.Earned.OtherRevenue);
        CheckMoney("consumers", "what they pay for dumped energy and imbalances", claimed.OtherPayments, other);
        CheckSurplusesAddUp(claimed);
    }

    /// <summary>
    /// Returns the bus's imbalance charges: without real time, what missed awards cost its assets beyond what they cost
    /// the grid.
    /// </summary>
    private double CheckEnergy(int bus, PortfolioDay[] portfolios)
    {
        var who = $"storage at bus {grid.Buses[bus].Name}";
        CheckDelivery(who, bus, portfolios);
        var forAwards = day.DayAhead.Intervals.Sum(interval =>
            interval.StorageMw[bus] * day.DayAhead.StepHours * interval.Prices[bus]
        );
        var paidForAwards = portfolios.Sum(one => one.Earned.DayAheadRevenue);
        CheckMoney(who, "what its assets were paid a day ahead", paidForAwards, forAwards);

        var forEnergy = _payments.For(interval => interval.StorageMw[bus], interval => interval.Prices[bus]);
        var forDeviations = forEnergy - forAwards;
        var paidForDeviations = portfolios.Sum(one => one.Earned.RealTimeRevenue);
        if (day.RealTime is null)
            return forDeviations - paidForDeviations;
        CheckMoney(who, "what its assets were paid in real time", paidForDeviations, forDeviations);
        return 0;
    }

    /// <summary>The grid's totals count only the energy that the assets moved.</summary>
    private void CheckDelivery(string who, int bus, PortfolioDay[] portfolios)
    {
        if (portfolios.Length == 0)
            return;
        foreach (var (step, interval) in day.Delivery().Intervals.Index())
        {
            var movedMw = portfolios.Sum(one => one.Total.NetMw[step]);
            var scaleMw = 1 + interval.Conditions.LoadMw.Max(Math.Abs) + _movedMwh;
            log.Equal(who, "the power that the grid counts", step, interval.StorageMw[bus], movedMw, scaleMw);
        }
    }

    /// <summary>Payments cancel out among the parties, which leaves only the true costs.</summary>
    private void CheckSurplusesAddUp(GridAccounts claimed)
    {
        double[] surpluses =
        [
            -claimed.ConsumerPayments(),
            claimed.ProducerSurplus(),
            claimed.CongestionRent(),
            .. storage.Select(one => one.Earned.Profit()),
        ];
        var costs = claimed.Plants.Sum(plant => plant.Cost) + storage.Sum(one => one.Earned.DegradationCost);
        var turnover = surpluses.Sum(Math.Abs) + claimed.Plants.Sum(plant => Math.Abs(plant.EnergyRevenue));
        log.Equal("the grid", "the sum of all surpluses", null, surpluses.Sum(), -costs, Scale(turnover));
    }

    private void CheckMoney(string who, string rule, double found, double expected) =>
        log.Equal(who, rule, null, found, expected, Scale(Math.Abs(expected)));

    private double Scale(double amount)
    {
        var dayHours = day.DayAhead.Intervals.Length * day.DayAhead.StepHours;
        return 1 + amount + (_payments.ValueOfOneMw * (1 + (_movedMwh / dayHours)));
    }
}
