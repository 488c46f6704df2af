using StorageEval.Markets.Beliefs.Equilibrium;
using StorageEval.Markets.Beliefs.Forecasts;
using StorageEval.Markets.Participants;

namespace StorageEval.Markets.Beliefs.Trials;

/// <summary>A market that owners can clear in their heads, with the whole fleet inside, to learn what to expect of it.</summary>
internal interface ITrialMarket
{
    /// <summary>Null if the owners know too little yet.</summary>
    Task<TrialOutcome?> TryAsync(Trial trial);
}

/// <summary>A day-ahead auction as one group of owners imagines it.</summary>
/// <param name="Day">The day that is bid for.</param>
/// <param name="Steps">How many steps it covers from that day's start, with any days that the owners look ahead.</param>
/// <param name="Forecast">Sets what they know of the conditions.</param>
/// <param name="Bidders">The whole fleet.</param>
internal sealed record Trial(int Day, int Steps, Forecast Forecast, TrialBidder[] Bidders);

/// <summary>A portfolio in a trial. Price-takers offer their schedules, and the others their costs.</summary>
internal sealed record TrialBidder(string Owner, int Node, bool IsStrategic, StoreOffer[] Offers);

/// <summary>How a trial came out.</summary>
/// <param name="Schedules">For each bidder, those of its stores.</param>
/// <param name="Prices">By node, then for energy and each service, by step.</param>
/// <param name="Convergence">How the search for strategic owners' replies ended, if there are any.</param>
internal sealed record TrialOutcome(StoreSchedule[][] Schedules, double[][][] Prices, Convergence? Convergence);
