using System.Runtime.Serialization;
using StorageEval.Core;
using StorageEval.Core.Assets;
using StorageEval.Core.Time;
using StorageEval.Markets.Rules;

namespace StorageEval.Markets.Participants.Storage;

/// <summary>A library user's bidding code for one market. It cannot be stored or sent, so it runs only in their process.</summary>
internal sealed class UserStrategy(string name, string market, Timeline timeline, OrderMaker makeOrders)
{
    [IgnoreDataMember]
    private readonly OrderMaker _makeOrders = makeOrders;

    public string Name { get; } = name;

    /// <summary>The market's cap and floor, to which a limit price beyond them is moved.</summary>
    public PriceLimits Limits { get; init; } = PriceLimits.None;

    /// <summary>The orders for so many of the run's steps, from <paramref name="firstStep"/> on.</summary>
    public LimitOrder[] Orders(
        StorageAsset asset,
        double socMwh,
        int firstStep,
        int steps,
        ArraySegment<double> expectedPrices,
        double dayAheadMw
    )
    {
        var call = new OrderCall(market, asset, socMwh, timeline.Slice(firstStep, steps), expectedPrices, dayAheadMw);
        LimitOrder[] orders;
        try
        {
            orders = [.. _makeOrders(call)];
        }
        catch (Exception fault)
        {
            throw Failure(call, $"it threw {fault}");
        }

        foreach (var order in orders)
        {
            if (order.Interval >= steps)
                throw Failure(call, $"it bid for interval {order.Interval}; expected from 0 to {steps - 1}.");
        }

        return Array.ConvertAll(orders, WithinLimits);
    }

    /// <summary>An auction refuses a step at its price, so one at the cap is set a hair lower, and clears in scarcity.</summary>
    private LimitOrder WithinLimits(LimitOrder order)
    {
        if (order.LimitPrice is not { } price)
            return order;
        var limited = Limits.Clamp(price);
        return order with { LimitPrice = limited == Limits.Cap ? Math.BitDecrement(limited) : limited };
    }

    private RunFailedException Failure(OrderCall call, string cause)
    {
        var from = call.Intervals.Stamp(0);
        return new($"The strategy '{Name}' of asset '{call.Asset.Name}' in {market} from {from} failed: {cause}");
    }
}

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
