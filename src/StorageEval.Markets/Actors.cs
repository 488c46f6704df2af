using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets;

// Messages are shared between actors without being copied, so an array in one must not change while its receiver may use it.

/// <summary>A storage asset as its aggregator sees it.</summary>
internal interface IAssetActor
{
    ValueTask AssignAsync(AssetAssignment assignment);

    ValueTask<BidStep[]> OfferCapacityAsync(CapacityCall call);

    ValueTask<AssetBid> BidDayAheadAsync(BidRequest request);

    ValueTask<BidPolicy> BidRealTimeAsync(BidRequest request);

    ValueTask<Statement> SettleAsync(Delivery delivery);
}

/// <summary>An aggregator, or a shard of one, as the operator sees it.</summary>
internal interface IAggregatorActor
{
    Task AssignAsync(PortfolioAssignment assignment);

    Task<TAnswer> AskAsync<TCall, TAnswer>(TCall call)
        where TCall : IAggregatorCall<TAnswer>;
}

/// <summary>A message to an aggregator, which names the method that answers it.</summary>
internal interface IAggregatorCall<TAnswer>
{
    Task<TAnswer> SendTo(Bidding.Aggregator aggregator);
}

/// <summary>The market operator as a study sees it.</summary>
internal interface IOperatorActor
{
    /// <summary>Starts a run, or takes one up from a saved state.</summary>
    Task OpenAsync(MarketSetup setup, MarketState? saved = null);

    /// <summary>What an aggregator that plans several days at once knows as the next day's auction closes.</summary>
    Task<PlanningView[]> ViewAsync(string aggregator, int days);

    /// <summary>Trades the next day. Assets named in <paramref name="guidance"/> steer by their aggregator's longer plan.</summary>
    Task<DayResult> RunNextDayAsync(Dictionary<string, Guidance> guidance);

    /// <summary>All that the run has come to, between two days.</summary>
    Task<MarketState> StateAsync();

    /// <summary>Lets go of the run's actors.</summary>
    Task CloseAsync();
}
