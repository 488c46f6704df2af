using StorageEval.Optimization.Planning;
using StorageEval.Optimization.Sites;

namespace StorageEval.Studies.Valuation;

/// <summary>
/// Assets and services to value, behind a meter if there is a site. It is plain data that any study can make and send
/// to a worker.
/// </summary>
internal sealed record ValuationCase(PlanningProblem Problem, PlanningOptions Options, Site? Site = null);

/// <summary>What a valuation finds.</summary>
/// <param name="Plan">The plan as solved, with everything that the connection earns.</param>
/// <param name="Without">The plan without storage.</param>
/// <param name="Site">The bills, if there is a site.</param>
/// <param name="AuditChecks">How many rules the audit tested.</param>
/// <param name="AuditViolations">Those broken.</param>
internal sealed record ValuationResult(
    PlanningResult Plan,
    PlanningResult Without,
    SiteResult? Site,
    long AuditChecks,
    string[] AuditViolations
)
{
    /// <summary>The expected profit that storage adds.</summary>
    public required double Profit { get; init; }

    /// <summary>Proven, as a share of what storage adds.</summary>
    public double Gap => PlanningResult.GapOf(Plan.Objective, Plan.Bound, Without.Objective);
}
