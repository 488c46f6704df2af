namespace StorageEval.Markets;

/// <summary>The markets that ran on a day, at one node.</summary>
internal sealed record ClearedDay(
    string Date,
    ClearedMarket? DayAhead,
    ClearedMarket? RealTime,
    ClearedService[] Services,
    double[]? ImbalancePrices = null
)
{
    /// <summary>The market in whose steps energy physically moves.</summary>
    public ClearedMarket Delivery() => (RealTime ?? DayAhead)!;
}

/// <summary>One day of one market at one node, as cleared.</summary>
internal sealed record ClearedMarket(double StepHours, double[] Prices, double[] BaselinePrices, double[] StorageMw)
{
    /// <summary>What selling so much in each step earns.</summary>
    public double Revenue(double[] soldMw) => StepHours * Vectors.Dot(soldMw, Prices);
}

/// <summary>A service as cleared, with prices per MW and hour.</summary>
internal sealed record ClearedService(ServiceTerms Terms, ClearedMarket Market);

/// <summary>A month's capacity auction, with prices per MW for the whole month.</summary>
internal sealed record ClearedCapacity(double Price, double BaselinePrice, double StorageMw);
