namespace StorageEval.Markets;

/// <summary>A storage asset as its aggregator sees it. Bids are net MW for each step of the day.</summary>
internal interface IAssetActor
{
    ValueTask AssignAsync(AssetAssignment assignment);

    ValueTask<double[]> BidDayAheadAsync(Outlook outlook);

    ValueTask<double[]> BidRealTimeAsync(RealTimeDay day);

    ValueTask<Statement> SettleAsync(ClearedDay day);
}

/// <summary>An aggregator, or a shard of one, as the operator sees it. Bids are its assets' bids added up.</summary>
internal interface IAggregatorActor
{
    Task AssignAsync(PortfolioAssignment assignment);

    Task<Reply> ReplyAsync(Trial trial);

    Task<double[]> BidDayAheadAsync(Outlook outlook);

    Task<double[]> BidRealTimeAsync(RealTimeDay day);

    Task<PortfolioStatement> SettleAsync(ClearedDay day);

    Task<AssetAccount[]> AccountsAsync();
}

/// <summary>The market operator as a study sees it.</summary>
internal interface IOperatorActor
{
    Task OpenAsync(MarketSetup setup);

    Task<DayResult> RunNextDayAsync();

    Task<AssetAccount[]> AccountsAsync();
}
