using StorageEval.Markets.Beliefs.Equilibrium;

namespace StorageEval.Markets.Auditing;

/// <summary>What the audit, the searches for equilibria and the long plans have found, over one run or several.</summary>
internal sealed class RunChecks
{
    public long Checks { get; private set; }

    public List<string> Violations { get; } = [];

    public List<Convergence> Searches { get; } = [];

    public List<LongPlanGap> LongPlans { get; } = [];

    public void Add(long checks, IEnumerable<string> violations)
    {
        Checks += checks;
        Violations.AddRange(violations);
    }

    public void Add(RunChecks other)
    {
        Add(other.Checks, other.Violations);
        Searches.AddRange(other.Searches);
        LongPlans.AddRange(other.LongPlans);
    }
}

/// <summary>A long plan's gap, and whether that met the one asked for.</summary>
internal readonly record struct LongPlanGap(double Gap, bool HasConverged);
