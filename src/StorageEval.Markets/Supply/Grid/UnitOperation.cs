using StorageEval.Core.Grids;
using StorageEval.Markets.Participants.Generators;

namespace StorageEval.Markets.Supply.Grid;

/// <summary>
/// How one generator ran over a day, which can be valued by its true costs, its offer or its emissions.
/// </summary>
internal sealed class UnitOperation
{
    private readonly double _stepHours;
    private readonly List<Step> _steps = [];

    private UnitOperation(double stepHours) => _stepHours = stepHours;

    public int Starts => _steps.Count(step => step.IsStart);

    public static UnitOperation Of(ClearedGrid day, int unit)
    {
        var operation = new UnitOperation(day.StepHours);
        var state = day.Before.Units[unit];
        foreach (var interval in day.Intervals)
        {
            var step = new Step(state, interval.IsOn[unit], interval.UnitMw[unit]);
            operation._steps.Add(step);
            state = UnitState.After(state, step.IsOn, step.Mw, day.StepHours);
        }

        return operation;
    }

    public double TrueCost(Generator unit) =>
        Total(unit.CostPerHourAt, hoursOff => unit.StartAfter(hoursOff).Cost, unit.StopCost);

    public double OfferedCost(GeneratorOffer offer) =>
        Total(offer.AmountPerHourAt, offer.StartAmountAfter, offer.StopAmount);

    public double Co2Tonnes(Generator unit) =>
        Total(
            mw => CostCurves.At(unit.Curve, mw).Co2TonnesPerHour,
            hoursOff => unit.StartAfter(hoursOff).Co2Tonnes,
            perStop: 0
        );

    private double Total(Func<double, double> perHourAtMw, Func<double, double> perStartAfterHours, double perStop)
    {
        var total = 0.0;
        foreach (var step in _steps)
        {
            if (step.IsStart)
                total += perStartAfterHours(step.Before!.Hours);
            if (step.IsOn)
                total += perHourAtMw(step.Mw) * _stepHours;
            if (step.IsStop)
                total += perStop;
        }

        return total;
    }

    /// <summary>A unit whose earlier state is unknown neither starts nor stops.</summary>
    private readonly record struct Step(UnitState? Before, bool IsOn, double Mw)
    {
        public bool IsStart => IsOn && Before is { IsOn: false };

        public bool IsStop => !IsOn && Before is { IsOn: true };
    }
}
