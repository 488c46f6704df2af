namespace StorageEval.Core.Grids;

/// <summary>Arithmetic on cost curves that are straight between their points.</summary>
internal static class CostCurves
{
    /// <summary>
    /// A point this near an end is that end, rounded in its file. The slope between them would be noise.
    /// </summary>
    private const double SameMw = 1e-5;

    /// <summary>The point at an output; beyond the curve's ends, on its first or last segment.</summary>
    public static CostPoint At(CostPoint[] curve, double mw)
    {
        if (curve.Length == 1)
            return curve[0] with { Mw = mw };
        var upper = 1;
        while (upper < curve.Length - 1 && curve[upper].Mw < mw)
            upper++;
        var from = curve[upper - 1];
        var to = curve[upper];
        var share = (mw - from.Mw) / (to.Mw - from.Mw);
        return new CostPoint(
            mw,
            double.Lerp(from.CostPerHour, to.CostPerHour, share),
            double.Lerp(from.Co2TonnesPerHour, to.Co2TonnesPerHour, share)
        );
    }

    public static double Slope(CostPoint from, CostPoint to) => (to.CostPerHour - from.CostPerHour) / (to.Mw - from.Mw);

    /// <summary>The curve cut or extended to run from one output to another.</summary>
    public static CostPoint[] Between(CostPoint[] curve, double minMw, double maxMw)
    {
        if (maxMw == minMw)
            return [At(curve, minMw)];
        var inner = curve.Where(point => point.Mw > minMw + SameMw && point.Mw < maxMw - SameMw);
        return [At(curve, minMw), .. inner, At(curve, maxMw)];
    }

    /// <summary>The curve without the points that lie above a line between two others.</summary>
    public static CostPoint[] ConvexHull(CostPoint[] curve)
    {
        var hull = new List<CostPoint>();
        foreach (var point in curve)
        {
            while (hull.Count >= 2 && Slope(hull[^2], hull[^1]) > Slope(hull[^1], point))
                hull.RemoveAt(hull.Count - 1);
            hull.Add(point);
        }

        return [.. hull];
    }
}
