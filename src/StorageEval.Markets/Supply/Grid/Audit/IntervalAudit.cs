using StorageEval.Core.Auditing;
using StorageEval.Core.Grids;

namespace StorageEval.Markets.Supply.Grid.Audit;

/// <summary>
/// Checks one step of one market: Kirchhoff's laws, the line and price limits, the reserves and the renewable plants.
/// </summary>
internal sealed class IntervalAudit(PowerGrid grid, AuditedMarket market, int step, AuditLog log)
{
    /// <summary>The log allows a millionth of its scale, and so a cent.</summary>
    private const double PriceScale = 1e4;

    /// <summary>A reserve's price is compared with its demand curve this far to each side of what is held.</summary>
    private const double CurveReachMw = 0.01;

    private readonly GridInterval _interval = market.Cleared.Intervals[step];
    private readonly double _scaleMw = market.ScaleMw(step);

    public void Check()
    {
        CheckBuses();
        CheckLines();
        CheckPriceLimits();
        CheckReserveRequirements();
        for (var plant = 0; plant < grid.Renewables.Length; plant++)
            CheckRenewable(plant);
    }

    private void CheckMw(string who, string rule, double mw, double minMw, double maxMw) =>
        log.Within($"{market.Name}, {who}", rule, step, mw, minMw, maxMw, _scaleMw);

    private void CheckBuses()
    {
        var suppliedMw = new double[grid.Buses.Length];
        foreach (var (unit, mw) in grid.Generators.Zip(_interval.UnitMw))
            suppliedMw[unit.Bus] += mw;
        foreach (var (plant, mw) in grid.Renewables.Zip(_interval.RenewableMw))
            suppliedMw[plant.Bus] += mw;
        foreach (var (branch, mw) in grid.Branches.Zip(_interval.FlowMw))
            Carry(branch.From, branch.To, mw);
        foreach (var (line, mw) in grid.DcLines.Zip(_interval.DcFlowMw))
            Carry(line.From, line.To, mw);

        foreach (var (bus, loadMw) in _interval.Conditions.LoadMw.Index())
        {
            var who = $"bus {grid.Buses[bus].Name}";
            suppliedMw[bus] += _interval.StorageMw[bus] + _interval.LostLoadMw[bus] - _interval.SurplusMw[bus];
            CheckMw(who, "the power supplied", suppliedMw[bus], loadMw, loadMw);
            CheckMw(who, "the load lost", _interval.LostLoadMw[bus], 0, Math.Max(0, loadMw));
        }

        void Carry(int from, int to, double mw)
        {
            suppliedMw[from] -= mw;
            suppliedMw[to] += mw;
        }
    }

    private void CheckLines()
    {
        var angles = _interval.AngleRadians;
        foreach (var (branch, mw) in grid.Branches.Zip(_interval.FlowMw))
        {
            var who = $"line {branch.Name}";
            var byAnglesMw = branch.MwPerRadian * (angles[branch.From] - angles[branch.To] - branch.ShiftRadians);
            CheckMw(who, "the flow that its angles give", byAnglesMw, mw, mw);
            CheckMw(who, "the flow", mw, branch.MinMw, branch.MaxMw);
        }

        foreach (var (line, mw) in grid.DcLines.Zip(_interval.DcFlowMw))
            CheckMw($"line {line.Name}", "the flow", mw, line.MinMw, line.MaxMw);
    }

    private void CheckPriceLimits()
    {
        if (market.Limits is { Floor: null, Cap: null })
            return;
        foreach (var (bus, price) in grid.Buses.Zip(_interval.Prices))
            CheckPrice($"bus {bus.Name}", price, market.PriceFloor, market.PriceCap);
    }

    private void CheckPrice(string who, double price, double lowest, double highest) =>
        log.Within($"{market.Name}, {who}", "the price", step, price, lowest, highest, PriceScale);

    private void CheckReserveRequirements()
    {
        foreach (var (product, held, neededMw) in grid.Reserves.Zip(_interval.Reserves, _interval.Conditions.ReserveMw))
        {
            var curve = product.DemandCurve ?? [];
            var requiredMw = neededMw - curve.Sum(part => part.Mw);
            var heldMw = held.UnitMw.Sum() + held.RenewableMw.Sum() + held.StorageMw;
            var countedMw = heldMw + held.ShortageMw;
            CheckMw(product.Name, "the reserve held or counted short", countedMw, requiredMw, double.PositiveInfinity);
            if (market.SetsPrices && curve.Length > 0 && neededMw > 0)
                CheckDemandCurve(product.Name, curve, held.Price, beyondRequiredMw: heldMw - requiredMw);
        }
    }

    /// <summary>No step is bought above its worth, and none is left that is worth more than the price.</summary>
    private void CheckDemandCurve(string name, ReserveStep[] curve, double price, double beyondRequiredMw)
    {
        var startMw = 0.0;
        foreach (var part in curve)
        {
            var isBought = beyondRequiredMw > startMw + CurveReachMw;
            var isLeft = beyondRequiredMw < startMw + part.Mw - CurveReachMw;
            CheckPrice(name, price, isLeft ? part.Price : 0, isBought ? part.Price : double.PositiveInfinity);
            startMw += part.Mw;
        }
    }

    private void CheckRenewable(int index)
    {
        var plant = grid.Renewables[index];
        var leastMw = _interval.Conditions.RenewableMinMw[index] + HeldMw(product => !product.IsUp);
        var mostMw = _interval.Conditions.RenewableMaxMw[index] - HeldMw(product => product.IsUp);
        var ineligibleMw = HeldMw(product => !plant.Reserves.Contains(product.Name));
        CheckMw(plant.Name, "the output", _interval.RenewableMw[index], leastMw, mostMw);
        CheckMw(plant.Name, "the reserve that it may not supply", ineligibleMw, 0, 0);

        double HeldMw(Func<ReserveProduct, bool> counts) =>
            grid
                .Reserves.Zip(_interval.Reserves, (product, held) => counts(product) ? held.RenewableMw[index] : 0)
                .Sum();
    }
}
