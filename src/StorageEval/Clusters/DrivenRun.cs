using Microsoft.Extensions.Logging;
using StorageEval.Core;
using StorageEval.Core.Input;
using StorageEval.Data.Results;
using StorageEval.Data.Runs;
using StorageEval.Grains;
using StorageEval.Memory;
using StorageEval.Runs;

namespace StorageEval.Clusters;

/// <summary>One silo's turn at driving a run: attempt after attempt, each from the last checkpoint.</summary>
internal sealed partial class DrivenRun(
    RunClaim claim,
    ClusterStore store,
    SiloServices silo,
    RollCall rollCall,
    ILogger log
) : IProgress<double>
{
    private const int MaxFruitlessAttempts = 10;

    private const string LostSilo =
        "The last attempt lost a silo. The run may need more memory than a silo has; see the silos' logs.";

    private static readonly TimeSpan ReportingInterval = TimeSpan.FromSeconds(1);

    private readonly RunStore _runStore = store.Of(claim.Id);
    private string _lastSetback = LostSilo;

    public void Report(double value) =>
        claim.Change(now =>
            value > now.Progress ? now with { Progress = Math.Min(value, 1), FruitlessAttempts = 0 } : now
        );

    public async Task DriveAsync(CancellationToken cancellation)
    {
        if (claim.Status.State == RunState.Running)
            claim.Notify(
                $"The run was broken off on silo {claim.Status.Silo}, and {silo.Address.Endpoint} takes it up."
            );
        using var driving = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var reporting = ReportWhileOwnerAsync(driving);
        try
        {
            while (!claim.Status.HasEnded)
            {
                await CountAttemptAsync(driving.Token);
                await AttemptAsync(driving.Token);
            }

            await claim.SaveAsync(driving.Token);
        }
        finally
        {
            await driving.CancelAsync();
            await reporting.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        LogEnded(log, claim.Id, claim.Status.State, claim.Status.Error ?? "");
    }

    /// <summary>The count is stored before the attempt begins, since that may take this silo down.</summary>
    private async Task CountAttemptAsync(CancellationToken cancellation)
    {
        var hasGotFurther = await new SavedWork(_runStore).HasGrownAsync(cancellation);
        claim.Change(now =>
            now with
            {
                State = RunState.Running,
                Silo = silo.Address.Endpoint.ToString(),
                Attempts = now.Attempts + 1,
                FruitlessAttempts = hasGotFurther ? 1 : now.FruitlessAttempts + 1,
            }
        );
        await claim.SaveAsync(cancellation);
    }

    /// <summary>Ends the run, or notes why it must start again.</summary>
    private async Task AttemptAsync(CancellationToken cancellation)
    {
        if (claim.Status.FruitlessAttempts > MaxFruitlessAttempts)
        {
            Fail($"The run was started {MaxFruitlessAttempts} times without getting any further. {_lastSetback}");
            return;
        }

        try
        {
            await RunFromCheckpointAsync(cancellation);
        }
        catch (Exception) when (cancellation.IsCancellationRequested)
        {
            throw new OperationCanceledException(cancellation);
        }
        catch (Exception fault) when (MemoryWatch.IsOutOfMemory(fault))
        {
            Fail(MemoryWatch.Message);
        }
        catch (SiloJoinedException joined)
        {
            claim.Notify(joined.Message);
        }
        catch (StorageUnavailableException fault)
        {
            GoBack("Storage failed", fault, advice: fault.Message);
        }
        catch (CallLostException fault)
        {
            GoBack("A call between silos was lost", fault, "Calls between silos get lost; check their network.");
        }
        catch (Exception fault) when (LostGrainFilter.IsClusterFault(fault))
        {
            GoBack("A silo or a connection was lost", fault, LostSilo);

            // Orleans refuses calls to a silo for a moment after a failed connection, which would use up attempts.
            await Task.Delay(ReportingInterval, cancellation);
        }
        catch (Exception fault)
        {
            Fail(
                fault is RunFailedException or InputException or IOException
                    ? fault.Message
                    : $"StorageEval met a fault of its own. Please report it with the scenario and this text:\n{fault}"
            );
        }
    }

    private async Task RunFromCheckpointAsync(CancellationToken cancellation)
    {
        AttemptFolder.ClearAbandoned();
        var silos = await silo.SettledSilosAsync(cancellation);
        await silo.ReleaseEverywhereAsync(claim.Id);
        var silosCounted = silos.Count == 1 ? "1 silo" : $"{silos.Count} silos";
        claim.Notify($"Attempt {claim.Status.Attempts} runs on {silosCounted}.");

        var submission = await _runStore.LoadAsync<Submission>(ClusterStore.SubmissionName, cancellation);
        var shortfalls = submission.MemoryNeeds.Select(need => need.ShortfallOnSilos(SystemMemory.Limits, silos.Count));
        if (shortfalls.OfType<string>().FirstOrDefault() is { } shortfall)
        {
            claim.Change(now => now with { State = RunState.Failed, Error = shortfall, IsRefused = true });
            return;
        }

        var job = await submission.PrepareAsync(_runStore, cancellation);
        var cluster = new GrainCluster(silo, $"{claim.Id}.{Guid.NewGuid():N}");
        using var scratch = new AttemptFolder();
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        try
        {
            using var results = new ResultFolder(scratch.FullPath, overwrite: false, new ProtectedInputs([]))
            {
                Format = job.Format,
            };
            var options = new RunOptions(scratch.FullPath, false) { Progress = this, Notify = claim.Notify };
            var attempt = new Attempt(cluster, _runStore, options, ending.Token);
            var summary = await RunFiles.WriteAsync(job, submission, results, attempt);
            await UploadAsync(summary, results, cancellation);
        }
        finally
        {
            await ending.CancelAsync();
            await silo.ReleaseEverywhereAsync(cluster.Scope);
        }
    }

    private async Task UploadAsync(RunSummary summary, ResultFolder results, CancellationToken cancellation)
    {
        Dictionary<string, string> files = [];
        foreach (var name in results.Files.Where(name => name != ResultNames.Report))
        {
            var path = Path.Combine(results.PartialPath, name);
            files[name] = await store.UploadResultAsync(claim.Id, claim.Owner, path, cancellation);
        }

        var error = RunFiles.AuditFailure(summary) ?? summary.Failure;
        claim.Change(now =>
            now with
            {
                State = error is null ? RunState.Done : RunState.Failed,
                Progress = 1,
                Error = error,
                Files = files,
            }
        );
    }

    /// <summary>Keeps the stored status fresh, and stops the run here once that can no longer be done.</summary>
    private async Task ReportWhileOwnerAsync(CancellationTokenSource driving)
    {
        using var timer = new PeriodicTimer(ReportingInterval);
        List<SiloAddress> silentBefore = [];
        try
        {
            while (await timer.WaitForNextTickAsync(driving.Token))
            {
                var silent = rollCall.SilentSilos();
                foreach (var other in silent.Except(silentBefore))
                    claim.Notify(
                        $"Silo {other.Endpoint} does not answer. Its work waits until it does or is given up."
                    );
                silentBefore = silent;
                if (!claim.Status.HasEnded)
                    await claim.RenewAsync(driving.Token);
            }
        }
        finally
        {
            await driving.CancelAsync();
        }
    }

    /// <param name="what">Happened.</param>
    /// <param name="fault">For the log.</param>
    /// <param name="advice">For the run's error, should it never get further.</param>
    private void GoBack(string what, Exception fault, string advice)
    {
        claim.Notify($"{what}, so the run goes back to its last checkpoint.");
        LogRestart(log, claim.Id, fault.Message);
        _lastSetback = advice;
    }

    private void Fail(string error) => claim.Change(now => now with { State = RunState.Failed, Error = error });

    [LoggerMessage(LogLevel.Warning, "Run {RunId} starts again: {Cause}")]
    private static partial void LogRestart(ILogger log, string runId, string cause);

    [LoggerMessage(LogLevel.Information, "Run {RunId} has ended: {State} {Error}")]
    private static partial void LogEnded(ILogger log, string runId, RunState state, string error);
}
