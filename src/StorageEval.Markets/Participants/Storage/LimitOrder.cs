using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Participants.Storage;

/// <summary>Power for sale from a price upwards, or wanted up to it; without a limit, at any price.</summary>
internal readonly record struct LimitOrder(int Interval, bool Sells, double Mw, double? LimitPrice)
{
    /// <summary>The net power of this order at the lowest of prices.</summary>
    private double BaseMw =>
        this switch
        {
            { Sells: false } => -Mw,
            { LimitPrice: null } => Mw,
            _ => 0,
        };

    /// <summary>
    /// Appends one interval's orders as steps, and returns the power that they start from. Net power rises with the
    /// price, so the limits cut off the lowest offers to buy and the highest to sell.
    /// </summary>
    public static double AddCurve(IEnumerable<LimitOrder> orders, double minMw, double maxMw, List<BidStep> steps)
    {
        var netMw = orders.Sum(order => order.BaseMw);
        var baseMw = StoreStep.Clamp(netMw, minMw, maxMw);
        foreach (var order in orders.Where(order => order.LimitPrice is not null).OrderBy(order => order.LimitPrice))
        {
            var addedMw = StoreStep.Clamp(netMw + order.Mw, minMw, maxMw) - StoreStep.Clamp(netMw, minMw, maxMw);
            if (addedMw > 0)
                steps.Add(new BidStep(order.LimitPrice!.Value, addedMw));
            netMw += order.Mw;
        }

        return baseMw;
    }
}
