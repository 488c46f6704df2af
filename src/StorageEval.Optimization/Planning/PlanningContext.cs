using StorageEval.Core;

namespace StorageEval.Optimization.Planning;

/// <summary>
/// What a running plan may use. The default runs in the calling thread, so its tasks are complete when returned.
/// </summary>
internal sealed record PlanningContext(CancellationToken Cancellation = default)
{
    public IWorkers Workers { get; init; } = LocalWorkers.Instance;

    /// <summary>A decomposition keeps its state here between rounds.</summary>
    public ICheckpoints Checkpoints { get; init; } = NoCheckpoints.Instance;

    /// <summary>Takes the share done, from 0 to 1.</summary>
    public IProgress<double>? Progress { get; init; }
}
