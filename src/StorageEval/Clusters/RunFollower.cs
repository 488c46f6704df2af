using System.Diagnostics;
using StorageEval.Core;
using StorageEval.Core.Input;
using StorageEval.Data.Runs;
using StorageEval.Runs;

namespace StorageEval.Clusters;

/// <summary>A client's wait for a run, which lasts only as long as there are signs of life.</summary>
/// <param name="store">The cluster's.</param>
/// <param name="id">The run's.</param>
/// <param name="options">Take its progress and its notices.</param>
/// <param name="maxSilence">How long the silos or storage may be silent before the wait is given up.</param>
internal sealed class RunFollower(ClusterStore store, string id, RunOptions options, TimeSpan maxSilence)
{
    private static readonly TimeSpan PollingInterval = TimeSpan.FromSeconds(0.25);

    public async Task<RunStatus> UntilEndedAsync(CancellationToken cancellation)
    {
        // Silence is timed here, since a silo's clock may differ from this one.
        var silence = Stopwatch.StartNew();
        var hasToldOfSilence = false;
        RunStatus? before = null;
        while (true)
        {
            var status = await StatusAsync(cancellation)
                ?? throw new InputException(new Place("RUN"), $"run {id} has been deleted.");
            foreach (var notice in status.Notices.Except(before?.Notices ?? []))
                options.Notify(notice.Text);
            options.Progress.Report(status.Progress);
            if (status.HasEnded)
                return status;

            if (status.Updated != before?.Updated)
            {
                silence.Restart();
                hasToldOfSilence = false;
            }

            if (silence.Elapsed > maxSilence)
                throw GivingUp($"No silo has reported on the run for {maxSilence.TotalSeconds:0} s.");
            if (silence.Elapsed > RunStatus.LongSilence && !hasToldOfSilence)
            {
                options.Notify("No silo is reporting on the run. It goes on when one is running.");
                hasToldOfSilence = true;

                // A silo may have been lost between accepting the run and queueing it.
                await store.EnqueueAsync(id, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }

            before = status;
            await Task.Delay(PollingInterval, cancellation);
        }
    }

    /// <summary>Makes a request again and again while storage is unavailable.</summary>
    public async Task<T> DespiteOutagesAsync<T>(Func<Task<T>> request, CancellationToken cancellation)
    {
        Stopwatch? outage = null;
        while (true)
        {
            try
            {
                return await request();
            }
            catch (StorageUnavailableException fault)
            {
                if (outage is null)
                    options.Notify($"{fault.Message} Still waiting.");
                outage ??= Stopwatch.StartNew();
                if (outage.Elapsed > maxSilence)
                    throw GivingUp(fault.Message);
            }

            await Task.Delay(PollingInterval, cancellation);
        }
    }

    /// <summary>Storage that stalls fails a request only after minutes, so the wait for an answer is timed too.</summary>
    private async Task<RunStatus?> StatusAsync(CancellationToken cancellation)
    {
        var noticeAfter = RunStatus.LongSilence / 2;
        var giveUpAfter = maxSilence > RunStatus.LongSilence ? maxSilence : RunStatus.LongSilence;
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(giveUpAfter);
        var request = DespiteOutagesAsync(() => store.StatusAsync(id, deadline.Token), deadline.Token);

        Task answerOrNotice = request.WaitAsync(noticeAfter, cancellation);
        await answerOrNotice.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!request.IsCompleted && !cancellation.IsCancellationRequested)
            options.Notify($"Storage has not answered for {noticeAfter.TotalSeconds:0} s. Still waiting.");
        try
        {
            return await request;
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw GivingUp($"Storage has not answered for {giveUpAfter.TotalSeconds:0} s.");
        }
    }

    private RunFailedException GivingUp(string cause) =>
        new($"{cause} The run is kept, and 'storageeval runs download {id}' waits for it again.");
}
