namespace StorageEval;

/// <summary>A way of one's own to bid an asset's energy, in place of the optimiser's.</summary>
public interface IBiddingStrategy
{
    /// <summary>Gives one asset's bids. An interval may have several, or none.</summary>
    /// <remarks>
    /// Use the request alone, and keep nothing from one call to the next: calls may come from several threads, and an
    /// interval may be asked about more than once.
    /// </remarks>
    /// <param name="request">The asset, the intervals to bid for, and the prices that its owner expects.</param>
    IEnumerable<Bid> MakeBids(BiddingRequest request);
}
