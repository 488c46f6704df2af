using StorageEval.Core.Auditing;
using StorageEval.Core.Grids;
using StorageEval.Markets.Supply.Grid.Pricing;

namespace StorageEval.Markets.Supply.Grid.Audit;

/// <summary>
/// Checks relaxed and convex-hull prices. They need not support the dispatch, but they must support the run that gave
/// them: at these prices, no generator could do better than its part in that run, beyond the run's gap.
/// </summary>
internal sealed class PricingAudit(PowerGrid grid, Repricing repricing, AuditLog log)
{
    /// <summary>A part is compared with one this much higher and one this much lower.</summary>
    private const double ShiftMw = 1;

    /// <summary>Below this share of commitment, the output while on is too inexact to test a price against.</summary>
    private const double LeastCommitment = 0.1;

    /// <summary>The log allows a millionth of its scale, and so a cent.</summary>
    private const double MoneyScale = 1e4;

    private readonly PricingRun _run = repricing.Run;
    private readonly DayAheadResult _cleared = repricing.AtFixedCommitment;
    private readonly double _stepHours = repricing.AtFixedCommitment.Day.StepHours;

    public void Check(ClearedGrid published)
    {
        foreach (var (step, interval) in published.Intervals.Index())
            CheckPublishedPrices(step, interval);
        for (var unit = 0; unit < grid.Generators.Length; unit++)
            CheckUnit(unit);
    }

    private void CheckPublishedPrices(int step, GridInterval interval)
    {
        var limits = _cleared.Window.Rules.PriceLimits;
        foreach (var (bus, price, runPrice) in grid.Buses.Zip(interval.Prices, _run.Prices[step].Energy))
        {
            var expected = Math.Min(Math.Max(runPrice, limits.Floor ?? runPrice), limits.Cap ?? double.MaxValue);
            log.Equal($"day-ahead, bus {bus.Name}", "the price", step, price, expected, MoneyScale);
        }

        foreach (var (product, held, runPrice) in grid.Reserves.Zip(interval.Reserves, _run.Prices[step].Reserves))
            log.Equal($"day-ahead, {product.Name}", "the price", step, held.Price, Math.Max(0, runPrice), MoneyScale);
    }

    private void CheckUnit(int index)
    {
        var unit = grid.Generators[index];
        var who = $"day-ahead pricing, unit {unit.Name}";
        var offer = AuditedCurve.Of(_cleared.Window.ForUnit(index).Offer);
        var part = _run.Units[index];
        var revenue = Revenue(unit, step => part.Mw[step], (step, product) => part.ReserveMw[step][product]);
        var mostProfit = revenue - part.OfferedCost + _run.Gap.Amount;
        var scale = MoneyScale + Math.Abs(revenue) + Math.Abs(part.OfferedCost);

        CheckNoBetter("the profit of its dispatch", DispatchProfit(index, offer));
        var mayStayOff = !unit.MustRun && _cleared.Day.Before.Units[index] is not { IsOn: true };
        if (mayStayOff)
            CheckNoBetter("the profit of staying off", 0);
        if (!MovesFreely(unit))
            return;
        for (var step = 0; step < part.Mw.Length; step++)
            CheckShifts(who, unit, offer, part, step);

        void CheckNoBetter(string rule, double profit) =>
            log.Within(who, rule, null, profit, double.NegativeInfinity, mostProfit, scale);
    }

    private bool MovesFreely(Generator unit)
    {
        var maxMw = unit.Curve[^1].Mw;
        var rampMw = Math.Min(unit.RampUpMwPerHour, unit.RampDownMwPerHour) * _stepHours;
        return rampMw >= maxMw - unit.Curve[0].Mw && Math.Min(unit.StartLimitMw, unit.StopLimitMw) >= maxMw;
    }

    /// <summary>The unit gains nothing by making a little more or less, where it holds no reserve in the way.</summary>
    private void CheckShifts(string who, Generator unit, AuditedCurve offer, UnitSchedule part, int step)
    {
        if (part.On[step] < LeastCommitment || part.ReserveMw[step].Any(mw => mw > 0))
            return;

        var price = _run.Prices[step].Energy[unit.Bus];
        var fromMw = part.Mw[step] / part.On[step];
        foreach (var toMw in new[] { fromMw - ShiftMw, fromMw + ShiftMw })
        {
            if (toMw < unit.Curve[0].Mw || toMw > unit.Curve[^1].Mw)
                continue;
            var gainPerHour = (price * (toMw - fromMw)) - (offer.PerHour(toMw) - offer.PerHour(fromMw));
            var gain = gainPerHour * _stepHours * part.On[step];
            var scale = MoneyScale + Math.Abs(price);
            log.Within(
                who,
                "the gain from another output",
                step,
                gain,
                double.NegativeInfinity,
                _run.Gap.Amount,
                scale
            );
        }
    }

    private double DispatchProfit(int index, AuditedCurve offer)
    {
        var window = _cleared.WithLookahead();
        var intervals = window.Intervals;
        var profit = Revenue(
            grid.Generators[index],
            step => intervals[step].UnitMw[index],
            (step, product) => intervals[step].Reserves[product].UnitMw[index]
        );
        foreach (var (interval, earlier) in intervals.Zip(UnitHistory.BeforeEachStep(window, index)))
        {
            var isOn = interval.IsOn[index];
            if (isOn)
                profit -= offer.PerHour(interval.UnitMw[index]) * _stepHours;
            if (earlier is { } before && before.WasOn != isOn)
                profit -= isOn ? offer.PerStart(before.Hours) : offer.PerStop;
        }

        return profit;
    }

    private double Revenue(Generator unit, Func<int, double> mwAt, Func<int, int, double> reserveMwAt)
    {
        var perHour = 0.0;
        foreach (var (step, prices) in _run.Prices.Index())
        {
            perHour += mwAt(step) * prices.Energy[unit.Bus];
            perHour += prices.Reserves.Select((price, product) => price * reserveMwAt(step, product)).Sum();
        }

        return perHour * _stepHours;
    }
}
