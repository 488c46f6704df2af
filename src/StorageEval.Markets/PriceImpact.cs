namespace StorageEval.Markets;

/// <summary>
/// How far a price drops as the fleet sells more: along a slope, or along a curve whose end pieces go on for ever.
/// </summary>
/// <param name="SlopePerMw">One for the whole run, or one for each step. Not used where there is a curve.</param>
/// <param name="Curve">Points in order of power, of which one is the origin; or none.</param>
internal sealed record PriceImpact(double[] SlopePerMw, ImpactPoint[] Curve)
{
    public static PriceImpact Of(double slopePerMw) => new([slopePerMw], []);

    public bool MovesPrices() =>
        Curve.Length > 0 ? Curve[0].PriceDrop < Curve[^1].PriceDrop : Array.Exists(SlopePerMw, slope => slope > 0);

    public double PriceDrop(int step, double soldMw)
    {
        if (Curve.Length == 0)
            return SlopePerMw[SlopePerMw.Length == 1 ? 0 : step] * soldMw;

        var upper = 1;
        while (upper < Curve.Length - 1 && Curve[upper].Mw <= soldMw)
            upper++;
        var from = Curve[upper - 1];
        var to = Curve[upper];
        return from.PriceDrop + ((to.PriceDrop - from.PriceDrop) * (soldMw - from.Mw) / (to.Mw - from.Mw));
    }

    /// <summary>The area under the price drop, from no power to this much.</summary>
    public double PriceDropIntegral(int step, double soldMw)
    {
        var cornersPassed = Curve.Select(point => point.Mw).Where(mw => mw / soldMw is > 0 and < 1).OrderBy(Math.Abs);
        var area = 0.0;
        var fromMw = 0.0;
        foreach (var toMw in cornersPassed.Append(soldMw))
        {
            area += (toMw - fromMw) * (PriceDrop(step, fromMw) + PriceDrop(step, toMw)) / 2;
            fromMw = toMw;
        }

        return area;
    }
}

internal readonly record struct ImpactPoint(double Mw, double PriceDrop);
