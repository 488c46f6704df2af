using StorageEval.Core.Auditing;
using StorageEval.Core.Grids;
using StorageEval.Markets.Participants.Generators;

namespace StorageEval.Markets.Supply.Grid.Audit;

/// <summary>
/// Follows one generator through a market's day, and checks its commitment, output, reserves and price.
/// </summary>
internal sealed class UnitAudit(PowerGrid grid, int index, GeneratorOffer offer, AuditedMarket market, AuditLog log)
{
    /// <summary>
    /// A price is compared with the offer over a stretch this wide, and this far from the output. That steps over a
    /// corner of the curve at the output, and over the error of the tangents to a quadratic term.
    /// </summary>
    private const double PriceReachMw = 0.5;

    // The log allows a millionth of each scale: a cent per MWh, and twice the model's own tolerances on power and time.
    private const double PriceScale = 1e4;
    private const double LeastScaleMw = 20;
    private const double ScaleHours = 20;

    private readonly Generator _unit = grid.Generators[index];
    private readonly double _minMw = grid.Generators[index].Curve[0].Mw;
    private readonly double _maxMw = grid.Generators[index].Curve[^1].Mw;
    private readonly AuditedCurve _offer = AuditedCurve.Of(offer);
    private readonly GridInterval[] _intervals = market.Cleared.Intervals;
    private readonly double _stepHours = market.Cleared.StepHours;
    private readonly string _who = $"{market.Name}, unit {grid.Generators[index].Name}";

    public void Check()
    {
        foreach (var (step, earlier) in UnitHistory.BeforeEachStep(market.Cleared, index).Index())
        {
            var isOn = _intervals[step].IsOn[index];
            var (leastMw, mostMw) = RangeBesideReserves(step, earlier);
            CheckMw(step, "the output beside its reserves", _intervals[step].UnitMw[index], leastMw, mostMw);
            if (_unit.MustRun)
                log.Equal(_who, "being on", step, found: isOn ? 1 : 0, expected: 1, scale: 1);
            if (earlier is not null)
                CheckChange(step, earlier.Value);
            CheckReserves(step);
            if (isOn && market.SetsPrices && IsFreeToMove(step))
                CheckPrice(step, leastMw, mostMw);
        }
    }

    private bool KnowsNextStep(int step) => market.ForeseesStops && step + 1 < _intervals.Length;

    private double HeldMw(int step, Func<ReserveProduct, bool> counts) =>
        grid.Reserves.Zip(_intervals[step].Reserves, (product, held) => counts(product) ? held.UnitMw[index] : 0).Sum();

    private void CheckMw(int step, string rule, double mw, double minMw, double maxMw) =>
        log.Within(_who, rule, step, mw, minMw, maxMw, LeastScaleMw + Math.Abs(_maxMw));

    private (double LeastMw, double MostMw) RangeBesideReserves(int step, EarlierState? earlier)
    {
        var upMw = HeldMw(step, product => product.IsUp);
        var downMw = HeldMw(step, product => !product.IsUp);
        if (!_intervals[step].IsOn[index])
            return (downMw, -upMw);

        var limitMw = _maxMw;
        var starts = earlier is { WasOn: false };
        if (starts)
            limitMw = Math.Min(limitMw, _unit.StartLimitMw);
        var stopsNext = KnowsNextStep(step) && !_intervals[step + 1].IsOn[index];
        if (stopsNext)
            limitMw = Math.Min(limitMw, _unit.StopLimitMw);
        return (_minMw + downMw, limitMw - upMw);
    }

    private void CheckChange(int step, EarlierState earlier)
    {
        var isOn = _intervals[step].IsOn[index];
        if (!earlier.WasOn && isOn)
        {
            CheckHours("the time off before a start", _unit.MinDownHours);
        }
        else if (earlier.WasOn && !isOn)
        {
            CheckHours("the time on before a stop", _unit.MinUpHours);
            CheckMw(step, "the output before a stop", earlier.Mw, _minMw, _unit.StopLimitMw);
        }
        else if (earlier.WasOn && isOn)
        {
            var reserveOnRampMw = HeldMw(step, product => product is { IsUp: true, ResponseMinutes: null });
            var mostRiseMw = (_unit.RampUpMwPerHour * _stepHours) - reserveOnRampMw;
            var mostFallMw = _unit.RampDownMwPerHour * _stepHours;
            var changeMw = _intervals[step].UnitMw[index] - earlier.Mw;
            CheckMw(step, "the change in output", changeMw, -mostFallMw, mostRiseMw);
        }

        void CheckHours(string rule, double leastHours) =>
            log.Within(_who, rule, step, earlier.Hours, leastHours, double.PositiveInfinity, ScaleHours);
    }

    private void CheckReserves(int step)
    {
        var ineligibleMw = HeldMw(step, product => !_unit.Reserves.Contains(product.Name));
        CheckMw(step, "the reserve that it may not supply", ineligibleMw, 0, 0);
        foreach (var slowest in grid.Reserves)
        {
            if (slowest.ResponseMinutes is not { } minutes)
                continue;
            var heldMw = HeldMw(step, product => product.IsUp == slowest.IsUp && product.ResponseMinutes <= minutes);
            var rampMwPerHour = slowest.IsUp ? _unit.RampUpMwPerHour : _unit.RampDownMwPerHour;
            CheckMw(step, "the reserve that must answer in time", heldMw, 0, rampMwPerHour * minutes / 60);
        }
    }

    /// <summary>
    /// Whether neither a ramp nor a stop that is not seen here can be what holds the unit where it is.
    /// </summary>
    private bool IsFreeToMove(int step)
    {
        var rampMw = Math.Min(_unit.RampUpMwPerHour, _unit.RampDownMwPerHour) * _stepHours;
        var mayBeHeldForStop = !KnowsNextStep(step) && _unit.StopLimitMw < _maxMw;
        return rampMw >= _maxMw - _minMw && !mayBeHeldForStop;
    }

    /// <summary>At the right price, a unit that is paid as it offered gains nothing by making more or less.</summary>
    private void CheckPrice(int step, double leastMw, double mostMw)
    {
        var mw = _intervals[step].UnitMw[index];
        var price = _intervals[step].Prices[_unit.Bus];
        var canFall = mw - (2 * PriceReachMw) >= leastMw;
        var canRise = mw + (2 * PriceReachMw) <= mostMw;
        var lowestPrice = canFall ? OfferPriceFrom(mw - (2 * PriceReachMw)) : double.NegativeInfinity;
        var highestPrice = canRise ? OfferPriceFrom(mw + PriceReachMw) : double.PositiveInfinity;
        log.Within(_who, "the price at its bus", step, price, lowestPrice, highestPrice, PriceScale + Math.Abs(price));
    }

    private double OfferPriceFrom(double mw)
    {
        var price = (_offer.PerHour(mw + PriceReachMw) - _offer.PerHour(mw)) / PriceReachMw;
        return Math.Clamp(price, market.PriceFloor, market.PriceCap);
    }
}
