namespace StorageEval.Markets.Equilibrium;

/// <summary>How the prices that a search runs on answer to what is sold.</summary>
/// <param name="Prices">The expected prices if the blocs stayed idle.</param>
/// <param name="Fall">How far an entry of them falls if the blocs sell so many MW of it.</param>
/// <param name="ScaleMw">The fleet's size, against which a kink is near or far.</param>
internal sealed record PriceResponse(double[] Prices, Func<int, double, double> Fall, double ScaleMw)
{
    public double Slope(int entry, double soldMw) =>
        Between(entry, soldMw - (1e-6 * ScaleMw), soldMw + (1e-6 * ScaleMw));

    /// <summary>The slope nearest to <paramref name="believed"/> that holds there. At a kink, any between those of its two sides does.</summary>
    public double NearestSlope(int entry, double soldMw, double believed)
    {
        var (below, above) = (Slope(entry, soldMw - (1e-4 * ScaleMw)), Slope(entry, soldMw + (1e-4 * ScaleMw)));
        return Math.Clamp(believed, Math.Min(below, above), Math.Max(below, above));
    }

    private double Between(int entry, double fromMw, double toMw) =>
        Math.Max(0, (Fall(entry, toMw) - Fall(entry, fromMw)) / (toMw - fromMw));
}
