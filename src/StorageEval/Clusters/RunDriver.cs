using Microsoft.Extensions.Logging;
using StorageEval.Core;
using StorageEval.Core.Input;
using StorageEval.Grains;
using StorageEval.Runs;

namespace StorageEval.Clusters;

/// <inheritdoc/>
internal sealed partial class RunDriver(ClusterStore store, SiloServices silo, ILogger<RunDriver> log) : IRunDriver
{
    public async Task QueueAsync(string id)
    {
        var status = await store.StatusAsync(id, CancellationToken.None) ?? await FirstStatusAsync(id);
        if (status.State is RunState.Done or RunState.Running)
            return;
        await store.WriteAsync(
            status with
            {
                State = RunState.Queued,
                Error = null,
                FruitlessAttempts = 0,
                Files = new Dictionary<string, string>(),
            },
            CancellationToken.None
        );
        await store.EnqueueAsync(id, CancellationToken.None);
    }

    public async Task DriveAsync(string id, CancellationToken cancellation)
    {
        try
        {
            if (await store.StatusAsync(id, cancellation) is { HasEnded: false } status)
                await new DrivenRun(status, store, silo, log).DriveAsync(cancellation);
            else
                await store.DequeueAsync(id, cancellation);
        }
        catch (IOException fault)
        {
            LogPaused(id, fault.Message);
        }
        catch (OperationCanceledException)
        {
            LogPaused(id, "It was cancelled, taken over, or this silo is stopping.");
        }
    }

    public async Task MarkCancelledAsync(string id)
    {
        if (await store.StatusAsync(id, CancellationToken.None) is not { HasEnded: false } status)
            return;
        await store.ClaimAsync(id, "", CancellationToken.None);
        await store.WriteAsync(status with { State = RunState.Cancelled }, CancellationToken.None);
        await store.DequeueAsync(id, CancellationToken.None);
        await silo.ReleaseEverywhereAsync(id);
    }

    /// <summary>A new run must come from the silos' own version. One that has begun may outlive an upgrade.</summary>
    private async Task<RunStatus> FirstStatusAsync(string id)
    {
        string build;
        try
        {
            var status = await store.Of(id).LoadAsync<RunStatus>(ClusterStore.FirstStatusName, CancellationToken.None);
            build = status.Fingerprint.Build;
            if (Fingerprint.IsThisBuild(build))
                return status;
        }
        catch (InputException)
        {
            build = "of a newer version";
        }

        throw new RunFailedException(
            $"The run was submitted by StorageEval {build}, but the silos run {Fingerprint.ThisBuild}; use the same "
                + "version for both."
        );
    }

    [LoggerMessage(LogLevel.Warning, "This silo no longer drives run {RunId}: {Cause}")]
    private partial void LogPaused(string runId, string cause);
}
