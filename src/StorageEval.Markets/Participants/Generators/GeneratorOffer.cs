using StorageEval.Core.Grids;

namespace StorageEval.Markets.Participants.Generators;

/// <summary>
/// What a generator asks to be paid for running, starting and stopping on one day, in both markets. It need not be what
/// these cost. The unit's limits, ramps and minimum times are not part of it.
/// </summary>
/// <param name="Curve">Convex, from the unit's minimum output to its maximum; straight between its points.</param>
internal sealed record GeneratorOffer(OfferPoint[] Curve)
{
    /// <summary>
    /// A price that a floor or cap has moved keeps this share of the difference, so that offers at the limit still
    /// clear in their own order.
    /// </summary>
    public const double ShareKeptBeyondLimit = 1e-6;

    /// <summary>Scaling a straight curve can lower a slope by this share through rounding alone.</summary>
    private const double SlopeRoundingShare = 1e-6;

    /// <summary>Times the output squared, added to the curve's amount per hour.</summary>
    public double QuadraticTerm { get; init; }

    /// <summary>Below this output a price floor has made the quadratic term straight.</summary>
    public double QuadraticFromMw { get; init; } = double.NegativeInfinity;

    /// <summary>Above this output a price cap has made the quadratic term straight.</summary>
    public double QuadraticToMw { get; init; } = double.PositiveInfinity;

    public bool HasStraightenedQuadratic => QuadraticTerm != 0 && double.IsFinite(QuadraticToMw);

    /// <summary>From hot to cold. The first also applies to any shorter time off.</summary>
    public StartOffer[] Starts { get; init; } = [];

    public double StopAmount { get; init; }

    /// <summary>The price per MWh between a point of the curve and the next.</summary>
    public double SegmentPrice(int segment)
    {
        var from = Curve[segment];
        var to = Curve[segment + 1];
        return (to.AmountPerHour - from.AmountPerHour) / (to.Mw - from.Mw);
    }

    /// <summary>The most, in size, that a MWh costs: at the margin, or on average over an hour at full output after a cold start.</summary>
    public double LargestPrice()
    {
        var fullMw = Curve.Max(point => Math.Abs(point.Mw));
        var marginal = Enumerable
            .Range(0, Curve.Length - 1)
            .Select(segment => Math.Abs(SegmentPrice(segment)))
            .DefaultIfEmpty()
            .Max();
        var average =
            fullMw == 0 ? 0 : (Math.Abs(AmountPerHourAt(Curve[^1].Mw)) + Starts.LastOrDefault().Amount) / fullMw;
        return Math.Max(marginal + (2 * QuadraticTerm * fullMw), average);
    }

    public double AmountPerHourAt(double mw) => CurveAt(mw) + QuadraticAt(mw);

    public double QuadraticAt(double mw)
    {
        var (slope, deduction) = QuadraticTangentAt(mw);
        return (slope * mw) - deduction;
    }

    /// <summary>The quadratic term's tangent at an output: the slope times any output, less the deduction.</summary>
    public (double Slope, double Deduction) QuadraticTangentAt(double mw)
    {
        var withinMw = Math.Clamp(mw, QuadraticFromMw, QuadraticToMw);
        var slope = 2 * QuadraticTerm * (withinMw + (ShareKeptBeyondLimit * (mw - withinMw)));
        var keptBeyond = ShareKeptBeyondLimit * QuadraticTerm * ((mw * mw) - (withinMw * withinMw));
        return (slope, (QuadraticTerm * withinMw * withinMw) + keptBeyond);
    }

    public double StartAmountAfter(double hoursOff)
    {
        var reached = Starts.Where(start => start.HoursOff <= hoursOff + UnitState.HoursTolerance);
        return reached.LastOrDefault(Starts.FirstOrDefault()).Amount;
    }

    /// <summary>Why the clearing could not take this offer for a unit, or null if it can.</summary>
    public string? ProblemFor(Generator unit)
    {
        var spansRange = Curve.Length > 0 && Curve[0].Mw == unit.MinMw() && Curve[^1].Mw == unit.MaxMw();
        var outputRises = Curve.Zip(Curve.Skip(1)).All(pair => pair.First.Mw < pair.Second.Mw);
        if (!spansRange || !outputRises)
            return $"its curve must run from {unit.MinMw()} to {unit.MaxMw()} MW in order of rising output";

        double[] amounts =
        [
            QuadraticTerm,
            StopAmount,
            .. Curve.Select(point => point.AmountPerHour),
            .. Starts.Select(start => start.Amount),
        ];
        if (!amounts.All(double.IsFinite))
            return "its amounts must be finite";

        double[] prices = [.. Enumerable.Range(0, Curve.Length - 1).Select(SegmentPrice)];
        var priceFalls = prices
            .Zip(prices.Skip(1))
            .Any(pair => pair.Second < pair.First - (SlopeRoundingShare * (1 + Math.Abs(pair.First))));
        if (priceFalls || QuadraticTerm < 0)
            return "its price must not fall as its output rises";

        var startsRise = Starts
            .Zip(Starts.Skip(1))
            .All(pair => pair.First.HoursOff < pair.Second.HoursOff && pair.First.Amount <= pair.Second.Amount);
        return startsRise ? null : "its start offers must rise with the time off";
    }

    private double CurveAt(double mw)
    {
        if (Curve.Length == 1)
            return Curve[0].AmountPerHour;
        var upper = 1;
        while (upper < Curve.Length - 1 && Curve[upper].Mw < mw)
            upper++;
        var from = Curve[upper - 1];
        var to = Curve[upper];
        return double.Lerp(from.AmountPerHour, to.AmountPerHour, (mw - from.Mw) / (to.Mw - from.Mw));
    }
}

/// <summary>What is asked for an hour at this output.</summary>
internal readonly record struct OfferPoint(double Mw, double AmountPerHour);

/// <summary>What is asked for a start after at least this long off.</summary>
internal readonly record struct StartOffer(double HoursOff, double Amount);
