using System.Diagnostics;
using StorageEval.Clusters;
using StorageEval.Data.Results;
using StorageEval.Data.Runs;
using StorageEval.Grains;
using StorageEval.Runs;
using StorageEval.Tests.Clusters.Processes;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Clusters.Faults;

/// <summary>How one run fared among faults.</summary>
/// <param name="Workload">One of <see cref="FaultWorkloads.Names"/>.</param>
/// <param name="Faults">Those that struck while it was running.</param>
/// <param name="Status">Its last.</param>
/// <param name="LongestStall">From the end of a fault, or from any progress, to the next progress.</param>
/// <param name="Differences">The result files that are not those of an unbroken run.</param>
internal sealed record DisturbedRun(
    string Workload,
    List<FaultKind> Faults,
    RunStatus Status,
    TimeSpan LongestStall,
    List<string> Differences
);

/// <summary>
/// Submits run after run to real silos, and strikes a fault whenever the run in hand has saved new work. Nothing is
/// cancelled or resumed, and a run that fails or hangs ends it all.
/// </summary>
internal sealed class FaultRun : IDisposable
{
    private static readonly TimeSpan PollingInterval = TimeSpan.FromSeconds(0.2);
    private static readonly TimeSpan Hang = TimeSpan.FromMinutes(3);

    private readonly Azurite _azurite;
    private readonly ClusterClient _client;
    private readonly ClusterStore _store;
    private readonly FaultWorkloads _workloads = new();

    public FaultRun(Azurite azurite)
    {
        _azurite = azurite;
        var account = new StorageAccount(azurite.NewAccount());
        _client = new ClusterClient(new ClusterAccess(account, tls: null));
        _store = new ClusterStore(new AzureBlobs(account, Hang));
        Silos = new SupervisedSilos(account.Connection);
    }

    public SupervisedSilos Silos { get; }

    /// <summary>Takes the workloads in turn until all the faults have struck.</summary>
    public async IAsyncEnumerable<DisturbedRun> StrikeAsync(IEnumerable<Fault> faults)
    {
        var left = new Queue<Fault>(faults);
        for (var turn = 0; left.Count > 0; turn++)
            yield return await RunAsync(FaultWorkloads.Names[turn % FaultWorkloads.Names.Length], left);
    }

    public void Dispose()
    {
        Silos.Dispose();
        _workloads.Dispose();
    }

    private async Task<DisturbedRun> RunAsync(string workload, Queue<Fault> faults)
    {
        await ChildProcess.UntilAsync(() => Task.FromResult(HasSilosToSpare()), () => "No silos would start.");
        var scenario = Scenario.Load(_workloads.ScenarioOf(workload), [], forCluster: true);
        var id = await _client.SubmitAsync(scenario, CancellationToken.None);

        // The client waits through the faults, as a user's would.
        using var folder = new ScratchFolder();
        var download = DownloadAsync(id, folder.Root);
        var (struck, longestStall) = await DisturbAsync(id, faults, download);
        await download;

        var status = await _client.StatusAsync(id, CancellationToken.None);
        await _client.DeleteAsync(id, CancellationToken.None);
        var differences = await _workloads.DifferencesAsync(workload, folder.Root);
        return new DisturbedRun(workload, struck, status, longestStall, differences);
    }

    private async Task DownloadAsync(string id, string folder)
    {
        using var results = new ResultFolder(folder, overwrite: false, new ProtectedInputs([]));
        await _client.DownloadAsync(id, results, new RunOptions(folder, false), Hang, CancellationToken.None);
    }

    private async Task<(List<FaultKind> Struck, TimeSpan LongestStall)> DisturbAsync(
        string id,
        Queue<Fault> faults,
        Task download
    )
    {
        var work = new SavedWork(_store.Of(id));
        var mark = await work.MarkAsync(CancellationToken.None);
        var stall = Stopwatch.StartNew();
        var longestStall = TimeSpan.Zero;
        List<FaultKind> struck = [];
        while (await Task.WhenAny(download, Task.Delay(PollingInterval)) != download)
        {
            if (stall.Elapsed > longestStall)
                longestStall = stall.Elapsed;
            if (stall.Elapsed > Hang)
                throw new TimeoutException($"Run {id} hangs after these faults: {string.Join(", ", struck)}.");

            var canStrike = HasSilosToSpare();
            var markBefore = mark;
            mark = await work.MarkAsync(CancellationToken.None);
            if (mark.SequenceEqual(markBefore))
                continue;
            if (canStrike && faults.TryPeek(out var fault) && await TryStrikeAsync(id, fault))
            {
                struck.Add(faults.Dequeue().Kind);

                // What was saved before or during the fault does not show that the run has got over it.
                await Task.Delay(PollingInterval);
                mark = await work.MarkAsync(CancellationToken.None);
            }

            stall.Restart();
        }

        return (struck, longestStall);
    }

    /// <summary>Strikes only a run that is still at work.</summary>
    private async Task<bool> TryStrikeAsync(string id, Fault fault)
    {
        var driver = (await _store.StatusAsync(id, CancellationToken.None))!.Silo;
        if (await fault.AimAsync(Silos.Running, driver, _azurite) is not { } strike)
            return false;
        if (await _store.StatusAsync(id, CancellationToken.None) is not { State: RunState.Running, Progress: < 1 })
            return false;
        await strike();
        return true;
    }

    private bool HasSilosToSpare()
    {
        Silos.Replenish();
        return Silos.Running.Count >= 2;
    }
}
