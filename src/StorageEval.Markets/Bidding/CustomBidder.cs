using System.Runtime.Serialization;
using StorageEval.Core;
using StorageEval.Core.Assets;
using StorageEval.Core.Time;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Bidding;

/// <summary>Power for sale from a price upwards, or wanted up to it; without a limit, at any price.</summary>
internal readonly record struct LimitOrder(int Interval, bool Sells, double Mw, double? LimitPrice);

/// <summary>Asks for an asset's orders in some intervals.</summary>
internal sealed record OrderCall(
    string Market,
    StorageAsset Asset,
    double SocMwh,
    Timeline Intervals,
    ArraySegment<double> ExpectedPrices,
    double DayAheadMw
);

internal delegate IEnumerable<LimitOrder> OrderMaker(OrderCall call);

/// <summary>Bids in one market by a library user's own code. It cannot be stored or sent, so it runs only in their process.</summary>
internal sealed class CustomBidder(string name, string market, Timeline timeline, OrderMaker makeOrders)
{
    [IgnoreDataMember]
    private readonly OrderMaker _makeOrders = makeOrders;

    public string Name { get; } = name;

    /// <summary>An award that the store cannot meet is a shortfall, as with any other curve.</summary>
    public AssetBid BidDayAhead(StorageAsset asset, double socMwh, Outlook outlook)
    {
        var orders = OrdersFor(
                new OrderCall(
                    market,
                    asset,
                    socMwh,
                    timeline.Slice(outlook.FirstStep, outlook.Steps),
                    outlook.ExpectedPrices() ?? [],
                    0
                )
            )
            .ToLookup(order => order.Interval);
        var (baseMw, ends, steps) = (new double[outlook.Steps], new int[outlook.Steps], new List<BidStep>());
        for (var interval = 0; interval < baseMw.Length; interval++)
            (baseMw[interval], ends[interval]) = (
                AddCurve(orders[interval], -asset.ChargeMw, asset.DischargeMw, steps),
                steps.Count
            );
        return new AssetBid(baseMw, [], new StepCurves([.. steps], ends));
    }

    /// <summary>Adds the steps of the run's interval <paramref name="step"/>, cut to what the store can do, and returns the power that they start from.</summary>
    public double OfferRealTime(
        StorageAsset asset,
        double socMwh,
        int step,
        ArraySegment<double> expectedPrices,
        double dayAheadMw,
        List<BidStep> steps
    )
    {
        var (hours, idleMwh) = (timeline.StepHours, socMwh * asset.KeptOver(timeline.StepHours));
        return AddCurve(
            OrdersFor(new OrderCall(market, asset, socMwh, timeline.Slice(step, 1), expectedPrices, dayAheadMw)),
            Math.Max(-asset.ChargeMw, asset.NetMwToStore(asset.MaxMwh - idleMwh, hours)),
            Math.Min(asset.DischargeMw, asset.NetMwToStore(asset.MinMwh - idleMwh, hours)),
            steps
        );
    }

    /// <summary>Net power rises with the price, so the limits cut off the lowest offers to buy and the highest to sell.</summary>
    private static double AddCurve(IEnumerable<LimitOrder> orders, double minMw, double maxMw, List<BidStep> steps)
    {
        var netMw = orders.Sum(order =>
            !order.Sells ? -order.Mw
            : order.LimitPrice is null ? order.Mw
            : 0
        );
        var baseMw = Within(netMw);
        foreach (var order in orders.Where(order => order.LimitPrice is not null).OrderBy(order => order.LimitPrice))
        {
            if (Within(netMw + order.Mw) - Within(netMw) is > 0 and var mw)
                steps.Add(new BidStep(order.LimitPrice!.Value, mw));
            netMw += order.Mw;
        }

        return baseMw;

        double Within(double mw) => StoreStep.Clamp(mw, minMw, maxMw);
    }

    private LimitOrder[] OrdersFor(OrderCall call)
    {
        LimitOrder[] orders;
        try
        {
            orders = [.. _makeOrders(call)];
        }
        catch (Exception fault)
        {
            throw Failure($"it threw {fault}");
        }

        foreach (var order in orders.Where(order => order.Interval >= call.Intervals.Count))
            throw Failure($"it bid for interval {order.Interval}; expected from 0 to {call.Intervals.Count - 1}.");
        return orders;

        RunFailedException Failure(string cause) =>
            new(
                $"The strategy '{Name}' of asset '{call.Asset.Name}' in {market} from {call.Intervals.Stamp(0)} failed: {cause}"
            );
    }
}
