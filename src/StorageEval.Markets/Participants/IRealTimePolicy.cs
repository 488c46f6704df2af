using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Participants;

/// <summary>
/// An asset's rule for bidding until its next rebid. The aggregator evaluates it, so that no interval costs a call to
/// each asset.
/// </summary>
internal interface IRealTimePolicy
{
    /// <summary>
    /// Returns the net power at the low end of a band of prices, and appends what is added to it as the price rises.
    /// The store must be able to deliver any point of that curve.
    /// </summary>
    double Offer(in IntervalState now, PriceBand band, List<BidStep> steps);

    /// <summary>The energy that the store expects to hold at midnight. The next day-ahead bid starts from it.</summary>
    double ExpectedEndMwh(in IntervalState now);
}

/// <summary>A policy that bids a quantity at any price, so that many intervals can be gathered in one call.</summary>
internal interface IQuantityPolicy : IRealTimePolicy
{
    double NetMw(in IntervalState now);

    double IRealTimePolicy.Offer(in IntervalState now, PriceBand band, List<BidStep> steps) => NetMw(now);
}

/// <summary>What an asset knows as an interval opens.</summary>
/// <param name="Interval">Counted from the policy's first.</param>
/// <param name="SocMwh">What the store holds.</param>
/// <param name="Quote">The interval's price without the fleet, with any carbon price.</param>
internal readonly record struct IntervalState(int Interval, double SocMwh, double Quote);
