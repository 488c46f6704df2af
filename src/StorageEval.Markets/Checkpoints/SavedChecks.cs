using StorageEval.Markets.Auditing;
using StorageEval.Markets.Beliefs.Equilibrium;

namespace StorageEval.Markets.Checkpoints;

/// <summary><see cref="RunChecks"/> as they are stored.</summary>
internal sealed record SavedChecks(
    long Checks,
    string[] Violations,
    Convergence[] Searches,
    LongPlanGap[] LongPlans,
    double LargestPlanGap,
    bool HasDaysOfVersion1
)
{
    public static SavedChecks Of(RunChecks checks) =>
        new(
            checks.Checks,
            [.. checks.Violations],
            [.. checks.Searches],
            [.. checks.LongPlans],
            checks.LargestPlanGap,
            checks.HasDaysOfVersion1
        );

    public void AddTo(RunChecks checks)
    {
        checks.Add(Checks, Violations);
        checks.Searches.AddRange(Searches);
        checks.LongPlans.AddRange(LongPlans);
        checks.NotePlanGap(LargestPlanGap);
        checks.HasDaysOfVersion1 |= HasDaysOfVersion1;
    }
}
