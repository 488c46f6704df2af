using StorageEval.Core;
using StorageEval.Core.Input;
using StorageEval.Data.Results;
using StorageEval.Data.Runs;
using StorageEval.Grains;
using StorageEval.Runs;

namespace StorageEval.Clusters;

/// <summary>Starts and cancels runs through the silos. Status and results come straight from storage, so they need no silo.</summary>
internal sealed class ClusterClient(ClusterAccess access)
{
    private const int Retries = 3;

    private static readonly TimeSpan PollingInterval = TimeSpan.FromSeconds(0.25);
    private static readonly TimeSpan LongSilence = TimeSpan.FromMinutes(1);

    private readonly ClusterStore _store = new(new AzureBlobs(access.Connection, Retries));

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
            await access.CallAsync(id, run => run.StartAsync(), cancellation);
        }
        catch (Exception fault) when (fault is RunFailedException or OperationCanceledException)
        {
            // If a silo has it after all, and only the answer was lost, it is running.
            if (await _store.StatusAsync(id, CancellationToken.None) is not null)
                return id;
            await _store.DeleteAsync(id, CancellationToken.None);
            throw;
        }

        return id;
    }

    /// <summary>Finds the latest run of the same scenario and inputs, and starts it again if it had stopped short.</summary>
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
            await access.CallAsync(run.Id, grain => grain.StartAsync(), cancellation);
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
            await access.CallAsync(id, run => run.CancelAsync(), cancellation);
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
        CancellationToken cancellation
    )
    {
        var status = await FollowAsync(await StatusAsync(id, cancellation), options, cancellation);
        if (status.Files.Count == 0)
            throw new RunFailedException(status.Error ?? $"Run {id} was cancelled.");
        await _store.DownloadResultsAsync(status, results, cancellation);
        var summary = RunSummary.Read(results.PartialPath);
        RunFiles.Publish(results, summary, cancellation);
        return summary;
    }

    private async Task<RunStatus> FollowAsync(RunStatus status, RunOptions options, CancellationToken cancellation)
    {
        var (told, trouble) = (DateTimeOffset.MinValue, (string?)null);
        while (true)
        {
            foreach (var notice in status.Notices.Where(notice => notice.Time > told).ToList())
            {
                options.Notify(notice.Text);
                told = notice.Time;
            }

            options.Progress.Report(status.Progress);
            if (status.HasEnded)
                return status;
            await Task.Delay(PollingInterval, cancellation);
            var before = trouble;
            try
            {
                status = await StatusAsync(status.Id, cancellation);
                trouble =
                    DateTimeOffset.UtcNow - status.Updated > LongSilence
                        ? "No silo has reported on the run for a minute. It goes on when one is running."
                        : null;
            }
            catch (StorageUnavailableException fault)
            {
                trouble = $"{fault.Message} Still waiting.";
            }

            if (trouble is not null && trouble != before)
                options.Notify(trouble);
        }
    }
}
