namespace StorageEval.Markets.Beliefs.Equilibrium;

/// <summary>How the prices that a search runs on answer to what is sold.</summary>
/// <param name="Prices">The expected prices if the owners stayed idle.</param>
/// <param name="PriceDrop">How far an entry of them drops if the owners sell so many MW of it.</param>
/// <param name="ScaleMw">The fleet's size, against which a kink is near or far.</param>
internal sealed record PriceResponse(double[] Prices, Func<int, double, double> PriceDrop, double ScaleMw)
{
    /// <summary>A slope is measured over this share of the fleet's size either side: far above rounding, and no more.</summary>
    private const double SlopeSpanShare = 1e-6;

    /// <summary>A kink within this share of the fleet's size counts as reached.</summary>
    private const double KinkShare = 1e-4;

    public double Slope(int entry, double soldMw)
    {
        var fromMw = soldMw - (SlopeSpanShare * ScaleMw);
        var toMw = soldMw + (SlopeSpanShare * ScaleMw);
        return Math.Max(0, (PriceDrop(entry, toMw) - PriceDrop(entry, fromMw)) / (toMw - fromMw));
    }

    /// <summary>The slope nearest to a believed one that holds there. At a kink, any between those of its two sides does.</summary>
    public double NearestSlope(int entry, double soldMw, double believed)
    {
        var below = Slope(entry, soldMw - (KinkShare * ScaleMw));
        var above = Slope(entry, soldMw + (KinkShare * ScaleMw));
        return Math.Clamp(believed, Math.Min(below, above), Math.Max(below, above));
    }
}
