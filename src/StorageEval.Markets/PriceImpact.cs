namespace StorageEval.Markets;

/// <summary>
/// How far a price drops as the fleet sells more: along a slope, or along a curve whose end pieces go on for ever.
/// </summary>
/// <param name="SlopePerMw">One for the whole run, or one for each step. Not used where there is a curve.</param>
/// <param name="Curve">Points in order of power, of which one is the origin; or none.</param>
internal sealed record PriceImpact(double[] SlopePerMw, ImpactPoint[] Curve)
{
    /// <summary>
    /// A curve for each step in place of the one, where the impact depends on load. The slopes are theirs at 0.
    /// </summary>
    public ImpactPoint[][]? CurveOfStep { get; init; }

    public static PriceImpact Of(double slopePerMw) => new([slopePerMw], []);

    public bool MovesPrices() =>
        Curve.Length > 0 ? Curve[0].PriceDrop < Curve[^1].PriceDrop : Array.Exists(SlopePerMw, slope => slope > 0);

    public double PriceDrop(int step, double soldMw)
    {
        var curve = CurveAt(step);
        if (curve.Length == 0)
            return SlopePerMw[SlopePerMw.Length == 1 ? 0 : step] * soldMw;

        var upper = 1;
        while (upper < curve.Length - 1 && curve[upper].Mw <= soldMw)
            upper++;
        var from = curve[upper - 1];
        var to = curve[upper];

        // On the piece through the origin, measuring from there keeps a small drop clear of the ends' rounding.
        var passesOrigin = (upper == 1 || from.Mw <= 0) && (upper == curve.Length - 1 || to.Mw >= 0);
        if (passesOrigin)
            return (to.PriceDrop - from.PriceDrop) * soldMw / (to.Mw - from.Mw);
        return from.PriceDrop + ((to.PriceDrop - from.PriceDrop) * (soldMw - from.Mw) / (to.Mw - from.Mw));
    }

    /// <summary>The area under the price drop, from no power to this much.</summary>
    public double PriceDropIntegral(int step, double soldMw)
    {
        var cornersPassed = CurveAt(step)
            .Select(point => point.Mw)
            .Where(mw => mw / soldMw is > 0 and < 1)
            .OrderBy(Math.Abs);
        var area = 0.0;
        var fromMw = 0.0;
        foreach (var toMw in cornersPassed.Append(soldMw))
        {
            area += (toMw - fromMw) * (PriceDrop(step, fromMw) + PriceDrop(step, toMw)) / 2;
            fromMw = toMw;
        }

        return area;
    }

    private ImpactPoint[] CurveAt(int step) => CurveOfStep?[step] ?? Curve;
}

internal readonly record struct ImpactPoint(double Mw, double PriceDrop);
