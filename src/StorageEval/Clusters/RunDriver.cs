using Microsoft.Extensions.Logging;
using StorageEval.Core;
using StorageEval.Core.Input;
using StorageEval.Grains;
using StorageEval.Runs;

namespace StorageEval.Clusters;

/// <inheritdoc/>
internal sealed partial class RunDriver(
    ClusterStore store,
    SiloServices silo,
    RollCall rollCall,
    ILogger<RunDriver> log
) : IRunDriver
{
    public async Task QueueAsync(string id)
    {
        var known = await store.StatusAsync(id, CancellationToken.None) ?? await FirstStatusAsync(id);
        await store.ChangeAsync(id, Queued, CancellationToken.None);
        await store.EnqueueAsync(id, CancellationToken.None);

        OwnedStatus? Queued(OwnedStatus? stored)
        {
            var status = stored?.Status ?? known;
            if (status.State is RunState.Done or RunState.Running)
                return null;
            var queued = status with
            {
                State = RunState.Queued,
                Error = null,
                IsRefused = false,
                FruitlessAttempts = 0,
                Files = new Dictionary<string, string>(),
            };
            return new OwnedStatus(queued, OwnedStatus.Nobody);
        }
    }

    public async Task DriveAsync(string id, CancellationToken cancellation)
    {
        try
        {
            if (await RunClaim.TakeAsync(id, store, log, cancellation) is { } claim)
                await new DrivenRun(claim, store, silo, rollCall, log).DriveAsync(cancellation);
            await store.RetireAsync(id, cancellation);
        }
        catch (OperationCanceledException)
        {
            LogPaused(id, "It was cancelled, taken over, or this silo is stopping.");
        }
        catch (Exception fault)
        {
            LogPaused(id, fault.Message);
        }
    }

    public async Task CancelAsync(string id)
    {
        await store.ChangeAsync(id, Cancelled, CancellationToken.None);
        await store.RetireAsync(id, CancellationToken.None);

        // The silo that drove it may be gone, and have left grains behind.
        silo.ReleaseEverywhereAsync(id).Ignore();

        static OwnedStatus? Cancelled(OwnedStatus? stored) =>
            stored is { Status.HasEnded: false }
                ? new OwnedStatus(stored.Status with { State = RunState.Cancelled }, OwnedStatus.Nobody)
                : null;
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
