using StorageEval.Core;
using StorageEval.Core.Records;
using StorageEval.Optimization.Planning;
using StorageEval.Optimization.Sites;
using StorageEval.Studies.Common.Auditing;

namespace StorageEval.Studies.Valuation;

/// <summary>
/// The calculation of a valuation, which plans with and without storage and audits the plan. As work, it solves each
/// case in one thread.
/// </summary>
[StoredName("valuation")]
internal sealed class Valuer : IWork<ValuationCase, ValuationResult>
{
    public static async Task<ValuationResult> ValueAsync(ValuationCase valued, PlanningContext context)
    {
        var problem = valued.Problem;
        var without = await PlanWithoutStorageAsync(valued, context);
        var (plan, site) = await PlanAsync(
            valued with
            {
                Options = valued.Options with { Baseline = without.Objective },
            },
            context
        );
        plan = plan with { Bound = problem.BoundWithoutDust(plan.Objective, plan.Bound, without.Objective) };
        var isRolling = valued.Site?.Terms.Persistence is not null;
        var audits = problem
            .Scenarios.Select(
                (_, scenario) => new ScheduleAudit(problem, plan.Schedules, scenario) { IsRolling = isRolling }.Run()
            )
            .ToList();
        string[] violations = [.. audits.SelectMany(audit => audit.Violations)];
        return new(plan, without, site, audits.Sum(audit => audit.Checks) + (site?.AuditChecks ?? 0), violations)
        {
            Profit = problem
                .Scenarios.Index()
                .Sum(scenario =>
                    scenario.Item.Probability
                    * (plan.Schedules[scenario.Index].Profit - without.Schedules[scenario.Index].Profit)
                ),
        };
    }

    /// <summary>The plan alone, without baseline or audit.</summary>
    public static async Task<(PlanningResult Plan, SiteResult? Site)> PlanAsync(
        ValuationCase valued,
        PlanningContext context
    ) =>
        valued.Site is null
            ? (await HorizonPlanner.PlanAsync(valued.Problem, valued.Options, context), null)
            : SitePlanner.Plan(valued.Problem, valued.Site, valued.Options, context);

    /// <summary>Throws if the audit finds a violation, since nobody will read its details.</summary>
    public ValuationResult Solve(ValuationCase item, CancellationToken cancellation) =>
        Trusted(ValueAsync(item, new(cancellation)).GetAwaiter().GetResult());

    /// <summary>The result, unless it failed its audit.</summary>
    public static ValuationResult Trusted(ValuationResult result) =>
        result.AuditViolations.Concat(result.Site?.AuditViolations ?? []).FirstOrDefault() is { } violation
            ? throw new RunFailedException($"a plan failed its audit: {violation}")
            : result;

    private static Task<PlanningResult> PlanWithoutStorageAsync(ValuationCase valued, PlanningContext context)
    {
        var problem = valued.Problem;
        return problem.Services.Any(service => service.ActsWithoutStorage)
            ? HorizonPlanner.PlanAsync(
                problem with
                {
                    Assets = [],
                    Horizon = Horizon.Day,
                },
                valued.Options with
                {
                    Method = SolveMethod.Direct,
                },
                context with
                {
                    Progress = null,
                }
            )
            : Task.FromResult(
                new PlanningResult([.. problem.Scenarios.Select(_ => new Schedule(problem.Timeline.Count))], 0, 0)
            );
    }
}
