using StorageEval.Core.Grids;
using StorageEval.Markets.Auditing;

namespace StorageEval.Markets.Grid;

/// <summary>Follows one generator through a day, and checks its commitment, output, reserves and price.</summary>
internal sealed class UnitAudit(PowerGrid grid, int index, string market, AuditLog log)
{
    /// <summary>Prices are compared with the marginal cost this far either side of the output.</summary>
    private const double PriceReachMw = 0.5;
    private const double PriceScale = 1e4;

    private readonly Generator _unit = grid.Generators[index];
    private readonly string _who = $"{market}, unit {grid.Generators[index].Name}";

    /// <summary>In real time a stop can be decided, or called off, after the interval before it has cleared.</summary>
    public void Check(ClearedGrid day, bool isRealTime)
    {
        var (state, hours) = (day.Before.Units[index], day.StepHours);
        foreach (var (step, interval) in day.Intervals.Index())
        {
            var (isOn, mw) = (interval.IsOn[index], interval.UnitMw[index]);
            var (upMw, downMw) = (Held(interval, product => product.IsUp), Held(interval, product => !product.IsUp));
            var knowsNext = !isRealTime && step + 1 < day.Intervals.Length;
            var stopsNext = knowsNext && !day.Intervals[step + 1].IsOn[index];
            var mostMw = Math.Min(
                _unit.MaxMw(),
                Math.Min(
                    state is { IsOn: false } ? _unit.StartLimitMw : double.MaxValue,
                    stopsNext ? _unit.StopLimitMw : double.MaxValue
                )
            );
            Within(
                step,
                "the output beside its reserves",
                mw,
                (isOn ? _unit.MinMw() : 0) + downMw,
                (isOn ? mostMw : 0) - upMw
            );
            if (_unit.MustRun)
                log.Equal(_who, "being on", step, isOn ? 1 : 0, 1, 1);
            CheckChange(step, state, interval, hours);
            CheckResponse(step, interval);
            if (isOn && IsFreeToMove(hours, knowsNext))
                CheckPrice(step, interval.Prices[_unit.Bus], mw, _unit.MinMw() + downMw, mostMw - upMw);
            state = UnitState.After(state, isOn, mw, hours);
        }
    }

    private double Held(GridInterval interval, Func<ReserveProduct, bool> counts) =>
        grid.Reserves.Select((product, at) => counts(product) ? interval.Reserves[at].UnitMw[index] : 0).Sum();

    private void Within(int step, string rule, double mw, double minMw, double maxMw) =>
        log.Within(_who, rule, step, mw, minMw, maxMw, 20 + Math.Abs(_unit.MaxMw()));

    private void CheckChange(int step, UnitState? before, GridInterval interval, double hours)
    {
        if (before is null)
            return;
        var isOn = interval.IsOn[index];
        if (before.IsOn != isOn)
            log.Within(
                _who,
                isOn ? "the time off before a start" : "the time on before a stop",
                step,
                before.Hours,
                isOn ? _unit.MinDownHours : _unit.MinUpHours,
                double.PositiveInfinity,
                20
            );
        if (before.IsOn && !isOn)
            Within(step, "the output before a stop", before.Mw, _unit.MinMw(), _unit.StopLimitMw);
        if (before.IsOn && isOn)
        {
            var sharedMw = Held(interval, product => product is { IsUp: true, ResponseMinutes: null });
            Within(
                step,
                "the change in output",
                interval.UnitMw[index] - before.Mw,
                -_unit.RampDownMwPerHour * hours,
                (_unit.RampUpMwPerHour * hours) - sharedMw
            );
        }
    }

    private void CheckResponse(int step, GridInterval interval)
    {
        Within(
            step,
            "the reserve that it may not supply",
            Held(interval, product => !_unit.Reserves.Contains(product.Name)),
            0,
            0
        );
        foreach (var slowest in grid.Reserves.Where(product => product.ResponseMinutes is not null))
        {
            var heldMw = Held(interval, product =>
                product.IsUp == slowest.IsUp && product.ResponseMinutes <= slowest.ResponseMinutes
            );
            Within(
                step,
                "the reserve that must answer in time",
                heldMw,
                0,
                (slowest.IsUp ? _unit.RampUpMwPerHour : _unit.RampDownMwPerHour) * slowest.ResponseMinutes!.Value / 60
            );
        }
    }

    /// <summary>Whether neither a ramp nor a stop that is not seen here can be what holds the unit where it is.</summary>
    private bool IsFreeToMove(double hours, bool knowsNext) =>
        Math.Min(_unit.RampUpMwPerHour, _unit.RampDownMwPerHour) * hours >= _unit.MaxMw() - _unit.MinMw()
        && (knowsNext || _unit.StopLimitMw >= _unit.MaxMw());

    /// <summary>At the right price, a unit gains nothing by making more or less.</summary>
    private void CheckPrice(int step, double price, double mw, double leastMw, double mostMw)
    {
        var least =
            mw - (2 * PriceReachMw) >= leastMw ? MarginalCost(mw - (2 * PriceReachMw)) : double.NegativeInfinity;
        var most = mw + (2 * PriceReachMw) <= mostMw ? MarginalCost(mw + PriceReachMw) : double.PositiveInfinity;
        log.Within(_who, "the price at its bus", step, price, least, most, PriceScale + Math.Abs(price));

        double MarginalCost(double fromMw) =>
            (_unit.CostPerHourAt(fromMw + PriceReachMw) - _unit.CostPerHourAt(fromMw)) / PriceReachMw;
    }
}
