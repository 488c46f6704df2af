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
internal sealed record ClearedService(ServiceTerms Terms, ClearedMarket Market)
{
    /// <summary>The service as it was held, where it is cleared again after the day-ahead auction.</summary>
    public ClearedMarket? Held { get; init; }

    /// <summary>What the fleet earns from it at this node.</summary>
    public double FleetRevenue() => Revenue(Market.StorageMw, Held?.StorageMw ?? []);

    /// <summary>What a dispatch earns from it, given its place among the day's services.</summary>
    public double Revenue(Dispatch dispatch, int service) =>
        Revenue(dispatch.ServiceMw[service], Held is null ? [] : dispatch.HeldServiceMw[service]);

    /// <summary>The award is paid the day-ahead price, and what is held beyond it the later one.</summary>
    private double Revenue(double[] awardMw, double[] heldMw)
    {
        var revenue = Market.Revenue(awardMw);
        return Held is null
            ? revenue
            : revenue + Held.Revenue(Vectors.Plus(heldMw, Vectors.Hold(awardMw, heldMw.Length), -1));
    }
}

/// <summary>A month's capacity auction, with prices per MW for the whole month.</summary>
internal sealed record ClearedCapacity(double Price, double BaselinePrice, double StorageMw);
