using StorageEval.Markets.Beliefs.Equilibrium;

namespace StorageEval.Markets.Auditing;

/// <summary>What the audit, the searches for equilibria and the long plans have found, over one run or several.</summary>
internal sealed class RunChecks
{
    public long Checks { get; private set; }

    public List<string> Violations { get; } = [];

    public List<Convergence> Searches { get; } = [];

    public List<LongPlanGap> LongPlans { get; } = [];

    /// <inheritdoc cref="Participants.Storage.PlanSolvers.LargestGap"/>
    public double LargestPlanGap { get; private set; }

    /// <summary>Whether release 0.1.0 or 0.2.0 ran some of the days.</summary>
    public bool HasDaysOfVersion1 { get; set; }

    public void NotePlanGap(double gap) => LargestPlanGap = Math.Max(LargestPlanGap, gap);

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
        NotePlanGap(other.LargestPlanGap);
        HasDaysOfVersion1 |= other.HasDaysOfVersion1;
    }
}

/// <summary>A long plan's gap, and whether that met the one asked for.</summary>
internal readonly record struct LongPlanGap(double Gap, bool HasConverged);
