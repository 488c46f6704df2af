using StorageEval.Core;
using StorageEval.Core.Input;
using StorageEval.Data.Results;
using StorageEval.Data.Runs;
using StorageEval.Grains;
using StorageEval.Runs;

namespace StorageEval.Clusters;

/// <summary>
/// Starts and cancels runs through the silos. Status and results come straight from storage, so they need no silo.
/// </summary>
internal sealed class ClusterClient(ClusterAccess access)
{
    private static readonly TimeSpan StoragePatience = TimeSpan.FromSeconds(5);

    private readonly ClusterStore _store = new(new AzureBlobs(access.Account, StoragePatience));

    /// <summary>Sends a scenario that was loaded for a cluster, and gives the run's id.</summary>
    public async Task<string> SubmitAsync(Scenario scenario, CancellationToken cancellation)
    {
        var (id, submission) = (ClusterStore.NewId(), scenario.Submission);
        await _store.CreateAsync(cancellation);
        try
        {
            var first = new RunStatus(
                id,
                submission.Name,
                submission.Description,
                DateTimeOffset.UtcNow,
                scenario.Identity.Fingerprint
            );
            await scenario.SaveInputsAsync(_store.Of(id), cancellation);
            await _store.Of(id).SaveAsync(ClusterStore.SubmissionName, submission, cancellation);
            await _store.Of(id).SaveAsync(ClusterStore.FirstStatusName, first, cancellation);
            await StartAsync(id, cancellation);
        }
        catch (Exception fault) when (fault is RunFailedException or OperationCanceledException)
        {
            // If a silo has it after all, and only the answer was lost, it is to run.
            if (await _store.StatusAsync(id, CancellationToken.None) is not null)
            {
                await _store.EnqueueAsync(id, CancellationToken.None);
                return id;
            }

            await _store.DeleteAsync(id, CancellationToken.None);
            throw;
        }

        return id;
    }

    /// <summary>
    /// Finds the latest run of the same scenario and inputs, and starts it again if it had stopped short.
    /// </summary>
    public async Task<string> ResumeAsync(Scenario scenario, CancellationToken cancellation)
    {
        var runs = await ListAsync(cancellation);
        var run = runs.LastOrDefault(one => scenario.Identity.DifferenceFrom(one.Fingerprint) is null);
        if (run is null)
        {
            throw new InputException(
                new Place("--resume"),
                "the cluster has no run of this scenario with these inputs. Undo any change, or leave out --resume "
                    + "to start again."
            );
        }

        if (run.State != RunState.Done)
            await StartAsync(run.Id, cancellation);
        return run.Id;
    }

    /// <summary>The oldest first.</summary>
    public async Task<List<RunStatus>> ListAsync(CancellationToken cancellation)
    {
        List<RunStatus?> runs = [];
        foreach (var ids in (await _store.AllAsync(cancellation)).Chunk(16))
            runs.AddRange(await Task.WhenAll(ids.Select(id => _store.StatusAsync(id, cancellation))));
        return [.. runs.OfType<RunStatus>().OrderBy(run => run.Submitted)];
    }

    public async Task<RunStatus> StatusAsync(string id, CancellationToken cancellation) =>
        (ClusterStore.IsId(id) ? await _store.StatusAsync(id, cancellation) : null)
        ?? throw new InputException(
            new Place("RUN"),
            $"the cluster has no run {Spelling.Quote(id)}; 'storageeval runs list' shows the ids."
        );

    public async Task<RunStatus> CancelAsync(string id, CancellationToken cancellation)
    {
        if (!(await StatusAsync(id, cancellation)).HasEnded)
            await new GatewayCall(access, id, run => run.CancelAsync()).SendAsync(cancellation);
        return await StatusAsync(id, cancellation);
    }

    public async Task DeleteAsync(string id, CancellationToken cancellation)
    {
        if (!(await StatusAsync(id, cancellation)).HasEnded)
            throw new InputException(new Place("RUN"), $"run {id} has not ended; cancel it first.");
        await _store.DeleteAsync(id, cancellation);
    }

    /// <summary>Waits for the run to end, then puts its results in the folder as a run in this process would.</summary>
    public async Task<RunSummary> DownloadAsync(
        string id,
        ResultFolder results,
        RunOptions options,
        TimeSpan maxSilence,
        CancellationToken cancellation
    )
    {
        var follower = new RunFollower(_store, id, options, maxSilence);
        var status = await follower.UntilEndedAsync(cancellation);
        if (status is { IsRefused: true, Error: { } cause })
            throw new InputException(new Place($"Run {id}"), cause);
        if (status.Files.Count == 0)
            throw new RunFailedException(status.Error ?? $"Run {id} was cancelled.");
        var summary = await follower.DespiteOutagesAsync(
            () => _store.DownloadResultsAsync(status, results, cancellation),
            cancellation
        );
        RunFiles.Publish(results, summary, cancellation);
        return summary;
    }

    private Task StartAsync(string id, CancellationToken cancellation) =>
        new GatewayCall(access, id, run => run.StartAsync()).SendAsync(cancellation);
}
