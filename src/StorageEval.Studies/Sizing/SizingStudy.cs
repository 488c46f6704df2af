using StorageEval.Core.Settings;
using StorageEval.Studies.Common;

namespace StorageEval.Studies.Sizing;

/// <summary>What a sizing study finds.</summary>
/// <param name="Cases">The base case and then each sensitivity, with their technologies from the best.</param>
/// <param name="Exclusions">Why others were not sized.</param>
internal sealed record SizingResult(List<(string Name, Sized[] Ranked)> Cases, List<Exclusion> Exclusions)
{
    public Sized[] Ranked => Cases[0].Ranked;

    /// <summary>Null if nothing should be built.</summary>
    public Sized? Winner => Ranked is [{ Builds: true } first, ..] ? first : null;

    public IEnumerable<Sized> All => Cases.SelectMany(one => one.Ranked);
}

/// <summary>The power and energy with the highest NPV, for each technology.</summary>
internal sealed class SizingStudy(SizingInput input) : IStudy
{
    public string Description =>
        $"sizing by {SettingKey.NameOf(input.Scenario.Method)}: "
        + $"{input.Screening.Candidates.Count} technologies after screening, "
        + $"{input.Scenario.Sensitivities.Count} sensitivities, {input.Timeline.Days().Count:N0} days";

    public async Task<StudyOutcome> RunAsync(StudyContext context)
    {
        List<Sensitivity> cases = [Sensitivity.Base, .. input.Scenario.Sensitivities];
        var jobs = cases
            .GroupBy(one => one.Operation())
            .SelectMany(_ => input.Screening.Candidates, (alike, candidate) => new SizingJob(candidate, [.. alike]))
            .ToList();
        List<JobResult> done = [];
        await foreach (var job in context.Cluster.MapAsync(input.Work, jobs, context.Cancellation))
        {
            done.Add(job);
            context.Progress.Report((double)done.Count / jobs.Count);
        }

        var byCase = done.SelectMany(job => job.Cases).ToLookup(sized => sized.Case);
        var result = new SizingResult(
            cases.ConvertAll(one => (one.Name, Rank(byCase[one.Name]))),
            [.. input.Screening.Exclusions, .. done.SelectMany(job => job.Exclusions)]
        );
        SizingTables.Write(context.Tables, input, result);
        return new SizingReport(input, result).ToOutcome(context.Tables);
    }

    /// <summary>By NPV; those that do not pay follow, from the nearest to paying.</summary>
    private static Sized[] Rank(IEnumerable<Sized> technologies) =>
        [
            .. technologies.OrderByDescending(sized =>
                (sized.Builds, sized.Builds ? sized.Best.Npv : sized.BreakEvenCostShare ?? 0)
            ),
        ];
}
