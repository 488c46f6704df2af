namespace StorageEval.Studies.Sizing;

/// <summary>One technology in cases that share their site, prices and losses.</summary>
internal sealed record SizingJob(Candidate Candidate, Sensitivity[] Cases);

/// <summary>A job's cases, or why the technology turned out not to suit.</summary>
internal sealed record JobResult(Sized[] Cases, Exclusion[] Exclusions);

/// <summary>The revenues that sizing adds to those of market services and the bill.</summary>
internal static class SizingAccounts
{
    public const string Carbon = "carbon";
}
