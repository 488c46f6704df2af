using StorageEval.Markets.Beliefs;
using StorageEval.Markets.Beliefs.Equilibrium;
using StorageEval.Markets.Participants.Assets;
using StorageEval.Markets.Participants.LongPlans;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Participants.Aggregators;

// The operator's calls to an aggregator, in the order of a day. One that has nothing to report answers true.

/// <summary>Starts a day, with each asset's target if the aggregator has a longer plan.</summary>
internal sealed record OpenDay(DayTerms Terms, DailyTarget?[]? Targets) : IAggregatorCall<bool>
{
    public Task<bool> SendTo(Aggregator aggregator)
    {
        aggregator.OpenDay(Terms, Targets);
        return Task.FromResult(true);
    }
}

/// <summary>Asks for the month's capacity offers, in money per MW and hour.</summary>
internal sealed record OfferCapacity(CapacityMonth Month) : IAggregatorCall<BidCurve>
{
    public Task<BidCurve> SendTo(Aggregator aggregator) => aggregator.OfferCapacityAsync(Month);
}

internal sealed record AwardCapacity(ProRataClearing Cleared) : IAggregatorCall<bool>
{
    public Task<bool> SendTo(Aggregator aggregator)
    {
        aggregator.AwardCapacity(Cleared);
        return Task.FromResult(true);
    }
}

/// <summary>Asks for the day's offers of reserves and regulation, by service and step.</summary>
internal sealed record OfferServices(MarketView View) : IAggregatorCall<BidCurve[][]>
{
    public Task<BidCurve[][]> SendTo(Aggregator aggregator) => aggregator.OfferServicesAsync(View);
}

/// <summary>Tells how those cleared, and answers whether every asset won just what it had planned to.</summary>
internal sealed record AwardServices(ProRataClearing[][] Cleared) : IAggregatorCall<bool>
{
    public Task<bool> SendTo(Aggregator aggregator) => Task.FromResult(aggregator.AwardServices(Cleared));
}

/// <summary>Asks what assets would sell in both markets at a blend of prices, without committing them.</summary>
internal sealed record BestTwoMarketReply(MarketView View, WeightedPrices[] Blend) : IAggregatorCall<PlannedSales>
{
    public Task<PlannedSales> SendTo(Aggregator aggregator) =>
        Task.Run(() => aggregator.BestTwoMarketReply(View, Blend));
}

/// <summary>Asks what assets would sell at a blend of prices, without committing them.</summary>
internal sealed record BestReply(MarketView View, WeightedPrices[] Blend, bool IsRealTime)
    : IAggregatorCall<PlannedSales>
{
    public Task<PlannedSales> SendTo(Aggregator aggregator) =>
        Task.Run(() => aggregator.BestReply(View, Blend, IsRealTime));
}

/// <summary>Asks how assets would bid in a trial of a co-optimised auction, without committing them.</summary>
internal sealed record OfferInTrial(MarketView View) : IAggregatorCall<StoreOffer[]>
{
    public Task<StoreOffer[]> SendTo(Aggregator aggregator) => Task.Run(() => aggregator.OfferInTrial(View));
}

/// <summary>Asks for day-ahead bids. The bands serve only to merge them, and assets never see them.</summary>
internal sealed record BidDayAhead(MarketView View, PriceBand[] Bands) : IAggregatorCall<DayAheadBids>
{
    public Task<DayAheadBids> SendTo(Aggregator aggregator) => aggregator.BidDayAheadAsync(View, Bands);
}

/// <summary>Tells how the day-ahead bids fared, and answers with the energy awarded.</summary>
internal sealed record AwardDayAhead(NodeAwards Awards, ServiceTerms[] Services) : IAggregatorCall<double[]>
{
    public Task<double[]> SendTo(Aggregator aggregator) => Task.FromResult(aggregator.Award(Awards, Services));
}

/// <summary>Asks for new real-time policies.</summary>
/// <param name="Session">What the owner expects, and the intervals to bid for.</param>
/// <param name="Quotes">The prices without the fleet. A policy is shown each only as its interval opens.</param>
internal sealed record Rebid(RealTimeSession Session, double[] Quotes) : IAggregatorCall<RealTimeBids>
{
    public Task<RealTimeBids> SendTo(Aggregator aggregator) => aggregator.RebidAsync(Session, Quotes);
}

/// <summary>The form of a shard's real-time policies.</summary>
/// <param name="AreQuantities">Whether they all bid quantities.</param>
/// <param name="Stores">Each asset's offer, if they all leave their dispatch to the operator; else empty.</param>
internal sealed record RealTimeBids(bool AreQuantities, RealTimeStoreOffer[] Stores);

/// <summary>Tells what the operator had each asset do since the last such call.</summary>
internal sealed record FollowDispatch(StoreInterval[][] Dispatched) : IAggregatorCall<bool>
{
    public Task<bool> SendTo(Aggregator aggregator)
    {
        aggregator.Follow(Dispatched);
        return Task.FromResult(true);
    }
}

/// <summary>Has assets that bid quantities go through so many intervals, and answers with their net power.</summary>
internal sealed record TradeQuantities(int Intervals) : IAggregatorCall<double[]>
{
    public Task<double[]> SendTo(Aggregator aggregator) =>
        aggregator.InRealTimeAsync(bidding => bidding.TradeQuantities(Intervals));
}

/// <summary>Asks for the next interval's curves. To save a call, it also tells how the last interval's cleared, if any.</summary>
internal sealed record OfferInterval(ClearingPoint? LastCleared, PriceBand Band) : IAggregatorCall<BidCurve>
{
    public Task<BidCurve> SendTo(Aggregator aggregator) =>
        aggregator.InRealTimeAsync(bidding =>
        {
            if (LastCleared is { } cleared)
                bidding.Trade(cleared);
            return bidding.Offer(Band);
        });
}

/// <summary>Tells how the last interval before a rebid, or of the day, cleared.</summary>
internal sealed record CloseInterval(ClearingPoint Cleared) : IAggregatorCall<bool>
{
    public Task<bool> SendTo(Aggregator aggregator) =>
        aggregator.InRealTimeAsync(bidding =>
        {
            bidding.Trade(Cleared);
            return true;
        });
}

/// <summary>Has the assets commit to the state in which they now expect to end the day.</summary>
internal sealed record CommitToEnd : IAggregatorCall<bool>
{
    public Task<bool> SendTo(Aggregator aggregator) =>
        aggregator.InRealTimeAsync(bidding =>
        {
            bidding.CommitToEnd();
            return true;
        });
}

internal sealed record Settle(ClearedDay Day) : IAggregatorCall<PortfolioStatement>
{
    public Task<PortfolioStatement> SendTo(Aggregator aggregator) => aggregator.SettleAsync(Day);
}

/// <summary>Asks each asset for its state after the last settled day.</summary>
internal sealed record SaveAssets : IAggregatorCall<SavedAsset[]>
{
    public Task<SavedAsset[]> SendTo(Aggregator aggregator) => aggregator.SaveAsync();
}
