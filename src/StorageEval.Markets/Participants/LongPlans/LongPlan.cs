using StorageEval.Markets.Beliefs;
using StorageEval.Optimization.Arbitrage;
using StorageEval.Optimization.Planning;

namespace StorageEval.Markets.Participants.LongPlans;

/// <summary>A plan over so many days, made afresh after so many, on price scenarios drawn around the forecast.</summary>
internal sealed record LongPlan(
    int Days,
    int RenewDays,
    int Scenarios,
    double DailyVolatility,
    PlanningOptions Options
);

/// <summary>What a portfolio knows as it plans several days.</summary>
/// <param name="View">Its forecast.</param>
/// <param name="StartMwh">The state that each asset expects to start them in.</param>
/// <param name="CapacitySoldMw">
/// What each has sold for the month under way; null if its auction is still to come.
/// </param>
internal sealed record LongView(MarketView View, double[] StartMwh, double[]? CapacitySoldMw);

/// <summary>What a long plan asks of an asset's day.</summary>
/// <param name="EndMwh">The state to end near.</param>
/// <param name="EndValue">What missing it costs or earns; null if it must be met.</param>
/// <param name="CapacityMw">The offer for a new month, where capacity is sold.</param>
internal sealed record DailyTarget(double EndMwh, EndValue? EndValue, double? CapacityMw);

/// <summary>An asset's target for each day, from the one on which its plan was made.</summary>
internal sealed record DailyTargets(int FirstDay, DailyTarget[] Days)
{
    public bool Covers(int day) => day - FirstDay < Days.Length;

    public DailyTarget On(int day) => Days[day - FirstDay];
}
