using StorageEval.Markets.Checkpoints;
using StorageEval.Markets.Participants.Assets;
using StorageEval.Markets.Participants.LongPlans;

namespace StorageEval.Markets.Operator;

/// <summary>The market operator as a run sees it.</summary>
internal interface IOperatorActor
{
    /// <summary>Starts a run, or takes one up from a saved state.</summary>
    Task OpenAsync(MarketSetup setup, MarketState? saved = null);

    /// <summary>What an aggregator that plans several days at once knows as the next day's auction closes.</summary>
    Task<LongView[]> ViewAsync(string aggregator, int days);

    /// <summary>Trades the next day. Assets named in <paramref name="targets"/> steer by their aggregator's long plan.</summary>
    Task<DayResult> RunNextDayAsync(Dictionary<string, DailyTarget> targets);

    /// <summary>All that the run has come to, between two days.</summary>
    Task<MarketState> StateAsync();

    /// <summary>Lets go of the run's actors.</summary>
    Task CloseAsync();
}

/// <summary>A run between two days.</summary>
/// <param name="Day">How many are done.</param>
/// <param name="Assets">In the order of the setup's portfolios.</param>
/// <param name="PastPrices">The prices cleared lately, which forecasts are made from.</param>
/// <param name="Capacity">The month's capacity auction.</param>
/// <param name="Supply">What the supply side remembers.</param>
internal sealed record MarketState(
    int Day,
    SavedAsset[] Assets,
    double[][] PastPrices,
    ClearedCapacity? Capacity,
    SavedValues Supply
)
{
    /// <summary>From long plans, by asset. The run makes those on workers, and adds them to what the operator saves.</summary>
    public Dictionary<string, DailyTargets> Targets { get; init; } = [];
}
