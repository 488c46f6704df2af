using StorageEval.Markets.Participants.Generators;
using StorageEval.Markets.Supply.Grid.Model;
using StorageEval.Optimization.Programs;

namespace StorageEval.Markets.Supply.Grid.Pricing;

/// <summary>What one generator does over a run of steps, or a weighted mean of several such schedules.</summary>
/// <param name="On">By step: 1 if it is on and 0 if it is off, or the share for which a mean is on.</param>
/// <param name="Mw">By step.</param>
/// <param name="ReserveMw">By step, then product.</param>
/// <param name="OfferedCost">What its offer asks for all of it.</param>
internal sealed record UnitSchedule(double[] On, double[] Mw, double[][] ReserveMw, double OfferedCost)
{
    public static UnitSchedule At(ProgramPoint point, UnitModel model, int products) =>
        new(
            Array.ConvertAll(model.On, on => point[on]),
            Array.ConvertAll(model.OutputMw, mw => point[mw]),
            Array.ConvertAll(model.Reserves, held => held.MwByProductAt(point, products)),
            point[model.OfferedCost]
        );

    public static UnitSchedule AsCleared(ClearedGrid cleared, int unit, GeneratorOffer offer) =>
        new(
            Array.ConvertAll(cleared.Intervals, interval => interval.IsOn[unit] ? 1.0 : 0.0),
            Array.ConvertAll(cleared.Intervals, interval => interval.UnitMw[unit]),
            Array.ConvertAll(cleared.Intervals, interval =>
                Array.ConvertAll(interval.Reserves, reserve => reserve.UnitMw[unit])
            ),
            UnitOperation.Of(cleared, unit).OfferedCost(offer)
        );

    /// <summary>Adds up the weighted parts of a mean.</summary>
    public static UnitSchedule Sum(UnitSchedule[] parts) =>
        new(
            Vectors.Sum(parts.Select(part => part.On)),
            Vectors.Sum(parts.Select(part => part.Mw)),
            [.. parts[0].ReserveMw.Select((_, step) => Vectors.Sum(parts.Select(part => part.ReserveMw[step])))],
            parts.Sum(part => part.OfferedCost)
        );

    /// <summary>Its revenue from energy and reserves, less its offered cost.</summary>
    public double ProfitAt(StepPrices[] prices, int bus, double stepHours)
    {
        var revenuePerHour = 0.0;
        for (var step = 0; step < Mw.Length; step++)
        {
            revenuePerHour += Mw[step] * prices[step].Energy[bus];
            for (var product = 0; product < ReserveMw[step].Length; product++)
                revenuePerHour += ReserveMw[step][product] * prices[step].Reserves[product];
        }

        return (revenuePerHour * stepHours) - OfferedCost;
    }
}
