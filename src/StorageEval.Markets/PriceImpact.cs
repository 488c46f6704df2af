namespace StorageEval.Markets;

/// <summary>How far a price falls as the fleet sells more: along a slope, or along a curve whose end pieces go on for ever.</summary>
/// <param name="SlopePerMw">One for the whole run, or one for each step. Not used where there is a curve.</param>
/// <param name="Curve">Points in order of power, of which one is the origin; or none.</param>
internal sealed record PriceImpact(double[] SlopePerMw, ImpactPoint[] Curve)
{
    public static PriceImpact Of(double slopePerMw) => new([slopePerMw], []);

    public bool MovesPrices() =>
        Curve.Length > 0 ? Curve[0].Fall < Curve[^1].Fall : Array.Exists(SlopePerMw, slope => slope > 0);

    public double Fall(int step, double soldMw)
    {
        if (Curve.Length == 0)
            return SlopePerMw[SlopePerMw.Length == 1 ? 0 : step] * soldMw;
        var upper = 1;
        while (upper < Curve.Length - 1 && Curve[upper].Mw <= soldMw)
            upper++;
        var (from, to) = (Curve[upper - 1], Curve[upper]);
        return from.Fall + ((to.Fall - from.Fall) * (soldMw - from.Mw) / (to.Mw - from.Mw));
    }

    /// <summary>The area under the fall, from no power to this much.</summary>
    public double FallIntegral(int step, double soldMw)
    {
        double[] corners =
        [
            0,
            .. Curve.Select(point => point.Mw).Where(mw => mw / soldMw is > 0 and < 1).OrderBy(Math.Abs),
            soldMw,
        ];
        return corners.Zip(corners.Skip(1), (from, to) => (to - from) * (Fall(step, from) + Fall(step, to)) / 2).Sum();
    }

    /// <summary>The fall in a price that stops at zero, as that of a service does.</summary>
    public double FallToZero(int step, double soldMw, double price) => Math.Min(Fall(step, soldMw), Math.Max(price, 0));
}

internal readonly record struct ImpactPoint(double Mw, double Fall);
