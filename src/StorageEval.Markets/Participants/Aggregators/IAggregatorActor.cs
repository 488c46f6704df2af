using StorageEval.Markets.Beliefs;
using StorageEval.Markets.Participants.Assets;
using StorageEval.Markets.Rules;

namespace StorageEval.Markets.Participants.Aggregators;

/// <summary>An aggregator, or a shard of one, as the operator sees it.</summary>
internal interface IAggregatorActor
{
    Task AssignAsync(ShardAssignment assignment);

    Task<TAnswer> AskAsync<TCall, TAnswer>(TCall call)
        where TCall : IAggregatorCall<TAnswer>;
}

/// <summary>A message to an aggregator, which names the method that answers it.</summary>
internal interface IAggregatorCall<TAnswer>
{
    Task<TAnswer> SendTo(Aggregator aggregator);
}

/// <summary>What an aggregator is given when a run begins or is taken up again.</summary>
internal sealed record ShardAssignment(Portfolio Portfolio, SavedAsset[] Saved, SettlementRules Rules)
{
    public bool ReportEachAsset { get; init; }

    public string[] WatchedAssets { get; init; } = [];

    /// <summary>The shard's share of the solver models that a run may keep, in steps.</summary>
    public int MostModelStepsKept { get; init; }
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
)
{
    public AuctionDesign Design { get; init; }
}
