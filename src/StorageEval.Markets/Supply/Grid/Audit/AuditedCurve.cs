using StorageEval.Core.Grids;
using StorageEval.Markets.Participants.Generators;

namespace StorageEval.Markets.Supply.Grid.Audit;

/// <summary>The audit's own reading of a generator's true costs, its offer or its emissions.</summary>
/// <param name="Points">The amount per hour at rising outputs.</param>
/// <param name="Quadratic">Times the output squared, added to that.</param>
/// <param name="Starts">The amount for a start after rising times off.</param>
/// <param name="PerStop">The amount for a stop.</param>
internal sealed record AuditedCurve(
    (double Mw, double PerHour)[] Points,
    double Quadratic,
    (double HoursOff, double Amount)[] Starts,
    double PerStop
)
{
    /// <summary>
    /// A time off that is made of steps such as five minutes may fall short of a whole hour by rounding.
    /// </summary>
    private const double RoundingHours = 1e-5;

    /// <summary>Outside these outputs, a floor or cap has made the quadratic term all but straight.</summary>
    public (double FromMw, double ToMw) QuadraticRange { get; init; } =
        (double.NegativeInfinity, double.PositiveInfinity);

    public static AuditedCurve CostOf(Generator unit) =>
        new(
            [.. unit.Curve.Select(point => (point.Mw, point.CostPerHour))],
            unit.QuadraticCost,
            [.. unit.Starts.Select(start => (start.HoursOff, start.Cost))],
            unit.StopCost
        );

    public static AuditedCurve Co2Of(Generator unit) =>
        new(
            [.. unit.Curve.Select(point => (point.Mw, point.Co2TonnesPerHour))],
            Quadratic: 0,
            [.. unit.Starts.Select(start => (start.HoursOff, start.Co2Tonnes))],
            PerStop: 0
        );

    public static AuditedCurve Of(GeneratorOffer offer) =>
        new(
            [.. offer.Curve.Select(point => (point.Mw, point.AmountPerHour))],
            offer.QuadraticTerm,
            [.. offer.Starts.Select(start => (start.HoursOff, start.Amount))],
            offer.StopAmount
        )
        {
            QuadraticRange = (offer.QuadraticFromMw, offer.QuadraticToMw),
        };

    /// <summary>Fills the segments from the minimum up.</summary>
    public double PerHour(double mw)
    {
        var beyondMw = mw - Math.Clamp(mw, QuadraticRange.FromMw, QuadraticRange.ToMw);
        var straightenedAway = (1 - GeneratorOffer.ShareKeptBeyondLimit) * beyondMw * beyondMw;
        var amount = Points[0].PerHour + (Quadratic * ((mw * mw) - straightenedAway));
        foreach (var (lower, upper) in Points.Zip(Points.Skip(1)))
        {
            var filledShare = Math.Clamp((mw - lower.Mw) / (upper.Mw - lower.Mw), 0, 1);
            amount += filledShare * (upper.PerHour - lower.PerHour);
        }

        return amount;
    }

    public double PerStart(double hoursOff)
    {
        var amount = 0.0;
        foreach (var (index, start) in Starts.Index())
        {
            if (index == 0 || hoursOff >= start.HoursOff - RoundingHours)
                amount = start.Amount;
        }

        return amount;
    }
}
