using StorageEval.Markets.Participants.Storage;

namespace StorageEval;

/// <summary>Power to sell or buy in one interval, at the grid side.</summary>
public sealed class Bid
{
    private const double Largest = 1e9;

    private Bid(int interval, bool sells, double mw, double? limitPrice)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(interval);
        if (mw is not (>= 0 and <= Largest))
            throw new ArgumentOutOfRangeException(nameof(mw), mw, "Expected a power from 0 to a billion MW.");
        if (limitPrice is not (null or (>= -Largest and <= Largest)))
            throw new ArgumentOutOfRangeException(
                nameof(limitPrice),
                limitPrice,
                "Expected a price of at most a billion either way, or null for any price."
            );
        Order = new LimitOrder(interval, sells, mw, limitPrice);
    }

    /// <summary>An index into <see cref="BiddingRequest.Intervals"/>.</summary>
    public int Interval => Order.Interval;

    /// <summary>Positive to sell, and negative to buy.</summary>
    public double NetMw => Order.Sells ? Order.Mw : -Order.Mw;

    /// <summary>Per MWh; null for any price.</summary>
    public double? LimitPrice => Order.LimitPrice;

    internal LimitOrder Order { get; }

    /// <summary>Offers to discharge.</summary>
    /// <param name="interval">An index into <see cref="BiddingRequest.Intervals"/>.</param>
    /// <param name="mw">Not below 0.</param>
    /// <param name="limitPrice">The price above which it sells; by default any.</param>
    /// <exception cref="ArgumentOutOfRangeException">A number is negative where it may not be, or is not finite.</exception>
    public static Bid Sell(int interval, double mw, double? limitPrice = null) =>
        new(interval, sells: true, mw, limitPrice);

    /// <summary>Bids to charge.</summary>
    /// <param name="interval">An index into <see cref="BiddingRequest.Intervals"/>.</param>
    /// <param name="mw">Not below 0.</param>
    /// <param name="limitPrice">The price up to which it buys; by default any.</param>
    /// <exception cref="ArgumentOutOfRangeException">A number is negative where it may not be, or is not finite.</exception>
    public static Bid Buy(int interval, double mw, double? limitPrice = null) =>
        new(interval, sells: false, mw, limitPrice);
}
