using StorageEval.Core.Auditing;
using StorageEval.Studies.Common;

namespace StorageEval.Studies.RenewableMix;

/// <summary>Finds the cheapest mix for each store and each coverage target.</summary>
internal sealed class MixStudy(MixScenario scenario, MixInput input) : IStudy
{
    public string Description =>
        $"The cheapest mix of {string.Join(", ", input.Problems[0].Sources.Select(source => source.Name))} that "
        + $"covers {MixResult.Percent(scenario.Coverage)} of the time "
        + $"from {input.Scored.LocalStartOf(0).Date:uuuu-MM-dd} to "
        + $"{input.Scored.LocalStartOf(input.Scored.Count - 1).Date:uuuu-MM-dd}";

    public async Task<StudyOutcome> RunAsync(StudyContext context)
    {
        // The highest target comes first, since its answer meets the next one too and so bounds its cost.
        var targets = scenario.CoverageCurve.Append(scenario.Coverage).Distinct().OrderDescending().ToList();
        var searches = input
            .Problems.SelectMany(problem => targets.Select(target => (Problem: problem, Target: target)))
            .ToList();
        var found = new List<MixFinding>();
        foreach (var (problem, target) in searches)
        {
            var known = target == targets[0] ? null : found[^1].Mix;
            found.Add(
                await new MixSearch(problem).CheapestAsync(
                    target,
                    scenario.Solve.Gap,
                    known,
                    context.Cluster,
                    context.Cancellation
                )
            );
            context.Progress.Report((double)found.Count / searches.Count);
        }

        var results = searches
            .Zip(found, (search, finding) =>
                finding.Mix is null
                    ? null
                    : new MixResult(search.Problem, search.Target, finding.Mix, input.Scored, scenario.Costs)
            )
            .OfType<MixResult>()
            .OrderBy(result => result.Target)
            .ToList();
        var best = results.Where(result => result.Target == scenario.Coverage).MinBy(result => result.NetPresentCost)!;
        var audit = new AuditLog("The period");
        results.ForEach(result => MixAudit.Check(result, MixDispatch.Steps(result.Problem, result.Mix), audit));
        MixTables.Write(context.Tables, results, best, input.Scored);
        var unmet = searches
            .Where((_, index) => found[index].Mix is null)
            .Select(search => $"{MixResult.Percent(search.Target)} with storage '{search.Problem.Store.Power.Name}'");
        return new MixSummary(scenario, input, best).Outcome(
            [.. unmet],
            found.Sum(finding => finding.Simulations),
            audit
        );
    }
}
