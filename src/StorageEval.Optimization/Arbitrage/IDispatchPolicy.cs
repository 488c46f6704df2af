namespace StorageEval.Optimization.Arbitrage;

/// <summary>
/// A store's best response to the price of a step, given a view of the later ones.
/// Any thread may call it, one at a time.
/// </summary>
internal interface IDispatchPolicy
{
    /// <summary>
    /// The first step of the best plan from <paramref name="step"/>, which opens holding <paramref name="socMwh"/>.
    /// </summary>
    double NetMw(int step, double socMwh, double price);

    /// <summary>
    /// The same for every price in a band: returns the net power at its low end, and appends what is added to that as
    /// the price rises. Steps outside the band may or may not be given.
    /// </summary>
    double Offer(int step, double socMwh, PriceBand band, List<BidStep> steps);
}

/// <summary>So much more is sold, or so much less bought, from this price upwards.</summary>
internal readonly record struct BidStep(double Price, double Mw);

/// <summary>The prices at which an interval can clear.</summary>
internal readonly record struct PriceBand(double Low, double High)
{
    public static PriceBand Any => new(double.NegativeInfinity, double.PositiveInfinity);
}
