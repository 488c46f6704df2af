using StorageEval.Core.Results;
using StorageEval.Data.Runs;
using StorageEval.Grains;
using StorageEval.Studies.Common;

namespace StorageEval.Runs;

/// <summary>What a scenario asks for: one study, or a sweep of many.</summary>
internal interface IJob
{
    /// <summary>The <c>study</c> of the summary.</summary>
    string Kind { get; }

    string Currency { get; }

    ResultFormat Format { get; }

    Task<StudyOutcome> RunAsync(IResultTables tables, Attempt attempt);
}

/// <summary>One try at a job. Attempts share nothing but the run store.</summary>
internal sealed record Attempt(GrainCluster Cluster, RunStore Store, RunOptions Options, CancellationToken Cancellation)
{
    public const string WorkFolder = "work";

    /// <summary>Where checkpoints and finished cases are kept.</summary>
    public RunStore Work { get; init; } = Store.At(WorkFolder);

    /// <summary>False where the tables are thrown away, so that checkpoints need not hold their rows.</summary>
    public bool KeepsRows { get; init; } = true;
}

/// <summary>Ends an attempt at a checkpoint, so that the next can use silos that have joined.</summary>
internal sealed class SiloJoinedException() : Exception("A silo has joined, so the work is dealt out afresh.");
