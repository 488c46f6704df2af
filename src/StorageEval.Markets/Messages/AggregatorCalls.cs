using StorageEval.Markets.Bidding;
using StorageEval.Markets.Clearing;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets;

/// <summary>What an aggregator is given when a run begins or is taken up again.</summary>
internal sealed record PortfolioAssignment(
    Portfolio Portfolio,
    AssetState[] States,
    bool ReportEachAsset,
    string[] WatchedAssets
);

/// <summary>Asks for each asset's state after the last settled day.</summary>
internal sealed record ReportStates : IAggregatorCall<AssetState[]>
{
    public Task<AssetState[]> SendTo(Aggregator aggregator) => Task.FromResult(aggregator.States());
}

/// <summary>Starts a day.</summary>
/// <param name="Terms">Its steps and rules.</param>
/// <param name="Guidance">For each asset, if the aggregator has a longer plan.</param>
internal sealed record OpenDay(DayTerms Terms, Guidance?[]? Guidance) : IAggregatorCall<bool>
{
    public Task<bool> SendTo(Aggregator aggregator) => Task.FromResult(aggregator.Open(this));
}

/// <summary>The steps and rules of a day's delivery.</summary>
/// <param name="Steps">How many it has.</param>
/// <param name="StepHours">The length of each.</param>
/// <param name="HasRealTime">If not, assets deliver what they can of their awards.</param>
/// <param name="GateClosureStep">The first step after the next day's auction has closed; null if no plan depends on that.</param>
/// <param name="AwardsBind">See <see cref="MarketSetup.AwardsBind"/>.</param>
/// <param name="OnlyAdds">See <see cref="MarketSetup.RealTimeOnlyAdds"/>.</param>
internal sealed record DayTerms(
    int Steps,
    double StepHours,
    bool HasRealTime,
    int? GateClosureStep,
    bool AwardsBind,
    bool OnlyAdds
);

/// <summary>Asks for the month's capacity offers, in money per MW and hour.</summary>
internal sealed record OfferCapacity(CapacityCall Call) : IAggregatorCall<BidCurve>
{
    public Task<BidCurve> SendTo(Aggregator aggregator) => aggregator.OfferCapacityAsync(Call);
}

internal sealed record AwardCapacity(Cut Cut) : IAggregatorCall<bool>
{
    public Task<bool> SendTo(Aggregator aggregator) => Task.FromResult(aggregator.AwardCapacity(Cut));
}

/// <summary>Asks what assets would plan by a blend of prices, or else by the forecast, without committing them.</summary>
internal sealed record Trial(Outlook Outlook, WeightedPrices[]? Blend, bool IsRealTime) : IAggregatorCall<Reply>
{
    public Task<Reply> SendTo(Aggregator aggregator) => aggregator.ReplyAsync(this);
}

/// <summary>Asks for day-ahead bids. The bands serve only to merge them, and assets never see them.</summary>
internal sealed record BidDayAhead(Outlook Outlook, PriceBand[] Bands) : IAggregatorCall<DayAheadBids>
{
    public Task<DayAheadBids> SendTo(Aggregator aggregator) => aggregator.BidDayAheadAsync(this);
}

/// <summary>Tells how the day-ahead bids fared, and answers with the awards added up.</summary>
/// <param name="Cuts">Where each interval's curves were cut.</param>
/// <param name="StoreMw">The operator's schedule for each store that was offered.</param>
/// <param name="Services">Each service's terms for the day.</param>
/// <param name="ServiceShares">The share of the offers taken, by service and step.</param>
internal sealed record AwardDayAhead(Cut[] Cuts, double[][] StoreMw, ServiceTerms[] Services, double[][] ServiceShares)
    : IAggregatorCall<double[]>
{
    /// <inheritdoc cref="NodeClearing.StoreServiceMw"/>
    public double[][][]? StoreServiceMw { get; init; }

    public Task<double[]> SendTo(Aggregator aggregator) => Task.FromResult(aggregator.Award(this));
}

/// <summary>Asks for new real-time bid policies.</summary>
/// <param name="Outlook">From the next interval on.</param>
/// <param name="Quotes">The prices without the fleet until the next rebid; a bid may use its own interval's, but no later one.</param>
/// <param name="IsFirm">Whether assets keep to their plans whatever the price.</param>
internal sealed record Rebid(Outlook Outlook, double[] Quotes, bool IsFirm) : IAggregatorCall<bool>
{
    public Task<bool> SendTo(Aggregator aggregator) => aggregator.RebidAsync(this);
}

/// <summary>Has assets that bid quantities go through so many intervals, and answers with their net power.</summary>
internal sealed record Deliver(int Steps) : IAggregatorCall<double[]>
{
    public Task<double[]> SendTo(Aggregator aggregator) => aggregator.AtDeskAsync(desk => desk.Deliver(Steps));
}

/// <summary>Tells how the last interval's curves were cut, if any, and asks for the next interval's, if any.</summary>
internal sealed record NextInterval(Cut? Last, PriceBand? Band) : IAggregatorCall<BidCurve>
{
    public Task<BidCurve> SendTo(Aggregator aggregator) => aggregator.AtDeskAsync(desk => desk.Next(Last, Band));
}

internal sealed record Settle(ClearedDay Day) : IAggregatorCall<PortfolioStatement>
{
    public Task<PortfolioStatement> SendTo(Aggregator aggregator) => aggregator.SettleAsync(Day);
}
