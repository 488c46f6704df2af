using StorageEval.Markets.Auditing;
using StorageEval.Markets.Beliefs.Equilibrium;

namespace StorageEval.Markets.Checkpoints;

/// <summary><see cref="RunChecks"/> as they are stored.</summary>
internal sealed record SavedChecks(long Checks, string[] Violations, Convergence[] Searches, LongPlanGap[] LongPlans)
{
    public static SavedChecks Of(RunChecks checks) =>
        new(checks.Checks, [.. checks.Violations], [.. checks.Searches], [.. checks.LongPlans]);

    public void AddTo(RunChecks checks)
    {
        checks.Add(Checks, Violations);
        checks.Searches.AddRange(Searches);
        checks.LongPlans.AddRange(LongPlans);
    }
}
