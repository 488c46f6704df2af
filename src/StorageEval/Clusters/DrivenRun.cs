using Microsoft.Extensions.Logging;
using StorageEval.Core;
using StorageEval.Core.Input;
using StorageEval.Data.Results;
using StorageEval.Data.Runs;
using StorageEval.Grains;
using StorageEval.Runs;

namespace StorageEval.Clusters;

/// <summary>One silo's turn at driving a run: attempt after attempt, each from the last checkpoint on the silos there are.</summary>
internal sealed partial class DrivenRun(RunStatus status, ClusterStore store, SiloServices silo, ILogger log)
    : IProgress<double>
{
    private const int MaxFruitlessAttempts = 10;
    private const int MaxNotices = 50;

    private static readonly TimeSpan ReportingInterval = TimeSpan.FromSeconds(1);

    private readonly string _id = status.Id;
    private readonly string _owner = $"{Guid.NewGuid():N}";
    private readonly Lock _gate = new();
    private RunStatus _status = status;

    public void Report(double value) =>
        Change(now => value > now.Progress ? now with { Progress = Math.Min(value, 1), FruitlessAttempts = 0 } : now);

    public async Task DriveAsync(CancellationToken cancellation)
    {
        await store.ClaimAsync(_id, _owner, cancellation);
        CountAttempt();
        await store.WriteAsync(_status, cancellation);
        using var driving = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var reporting = ReportWhileOwnerAsync(driving);
        try
        {
            await RunToEndAsync(driving.Token);
        }
        finally
        {
            await driving.CancelAsync();
            await reporting.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        if (!await store.IsOwnerAsync(_id, _owner, cancellation))
            return;
        await store.WriteAsync(_status, cancellation);
        await store.DequeueAsync(_id, cancellation);
        LogEnded(log, _id, _status.State, _status.Error);
        if (_status.State == RunState.Done)
            await store.Of(_id).ClearAsync(cancellation);
    }

    private async Task RunToEndAsync(CancellationToken cancellation)
    {
        while (!_status.HasEnded)
        {
            try
            {
                await AttemptAsync(cancellation);
            }
            catch (Exception) when (cancellation.IsCancellationRequested)
            {
                throw new OperationCanceledException(cancellation);
            }
            catch (SiloJoinedException joined)
            {
                Notify(joined.Message);
                Change(now => now with { FruitlessAttempts = 0 });
                CountAttempt();
            }
            catch (Exception fault) when (LostGrainFilter.IsClusterFault(fault))
            {
                Notify("A silo was lost, so the run goes back to its last checkpoint.");
                LogRestart(log, _id, fault.Message);
                CountAttempt();
            }
            catch (Exception fault) when (fault is not StorageUnavailableException)
            {
                var error = fault is RunFailedException or InputException or IOException
                    ? fault.Message
                    : $"StorageEval met a fault of its own. Please report it with the scenario and this text:\n{fault}";
                Change(now => now with { State = RunState.Failed, Error = error });
            }
        }
    }

    private async Task AttemptAsync(CancellationToken cancellation)
    {
        if (_status.FruitlessAttempts > MaxFruitlessAttempts)
            throw new RunFailedException(
                $"The run was started {MaxFruitlessAttempts} times without getting any further. It may need more memory than a silo has; see the silos' logs."
            );
        var silos = await silo.SettledSilosAsync(cancellation);
        await silo.ReleaseEverywhereAsync(_id);
        Notify($"Attempt {_status.Attempts} runs on {(silos.Count == 1 ? "1 silo" : $"{silos.Count} silos")}.");

        var runStore = store.Of(_id);
        var submission = await runStore.LoadAsync<Submission>(ClusterStore.SubmissionName, cancellation);
        var job = await submission.PrepareAsync(runStore, cancellation);
        var cluster = new GrainCluster(silo, $"{_id}.{Guid.NewGuid():N}");
        var scratch = Directory.CreateTempSubdirectory("storageeval-").FullName;
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        try
        {
            using var results = new ResultFolder(scratch, overwrite: false, new ProtectedInputs([]))
            {
                Format = job.Format,
            };
            var options = new RunOptions(scratch, false) { Progress = this, Notify = Notify };
            await UploadAsync(
                await RunFiles.WriteAsync(
                    job,
                    submission,
                    results,
                    new Attempt(cluster, runStore, options, ending.Token)
                ),
                results,
                cancellation
            );
        }
        finally
        {
            await ending.CancelAsync();
            Directory.Delete(scratch, recursive: true);
            await silo.ReleaseEverywhereAsync(cluster.Scope);
        }
    }

    private async Task UploadAsync(RunSummary summary, ResultFolder results, CancellationToken cancellation)
    {
        Dictionary<string, string> files = [];
        foreach (var name in results.Files.Where(name => name != ResultNames.Report))
            files[name] = await store.UploadResultAsync(_id, Path.Combine(results.PartialPath, name), cancellation);
        var error = RunFiles.AuditFailure(summary) ?? summary.Failure;
        Change(now =>
            now with
            {
                State = error is null ? RunState.Done : RunState.Failed,
                Progress = 1,
                Error = error,
                Files = files,
            }
        );
    }

    /// <summary>Keeps the stored status fresh, and stops the run here if another silo has claimed it.</summary>
    private async Task ReportWhileOwnerAsync(CancellationTokenSource driving)
    {
        using var timer = new PeriodicTimer(ReportingInterval);
        while (await timer.WaitForNextTickAsync(driving.Token))
        {
            try
            {
                // A write is seen through, since one that was abandoned could land after the run's last.
                if (!await store.IsOwnerAsync(_id, _owner, driving.Token))
                    await driving.CancelAsync();
                else if (_status is { HasEnded: false } now)
                    await store.WriteAsync(now, CancellationToken.None);
            }
            catch (StorageUnavailableException fault)
            {
                LogNotice(log, _id, fault.Message);
            }
        }
    }

    private void CountAttempt() =>
        Change(now =>
            now with
            {
                State = RunState.Running,
                Silo = silo.Address.Endpoint.ToString(),
                Attempts = now.Attempts + 1,
                FruitlessAttempts = now.FruitlessAttempts + 1,
            }
        );

    private void Notify(string text)
    {
        LogNotice(log, _id, text);
        Change(now =>
            now with
            {
                Notices = [.. now.Notices.TakeLast(MaxNotices - 1), new Notice(DateTimeOffset.UtcNow, text)],
            }
        );
    }

    private void Change(Func<RunStatus, RunStatus> change)
    {
        lock (_gate)
            _status = change(_status);
    }

    [LoggerMessage(LogLevel.Information, "Run {RunId}: {Notice}")]
    private static partial void LogNotice(ILogger log, string runId, string notice);

    [LoggerMessage(LogLevel.Warning, "Run {RunId} starts again: {Cause}")]
    private static partial void LogRestart(ILogger log, string runId, string cause);

    [LoggerMessage(LogLevel.Information, "Run {RunId} has ended: {State} {Error}")]
    private static partial void LogEnded(ILogger log, string runId, RunState state, string? error);
}
