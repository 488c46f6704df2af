using StorageEval.Clusters;
using StorageEval.Core.Input;
using StorageEval.Data.Results;
using StorageEval.Runs;
using StorageEval.Tests.Clusters.Processes;
using StorageEval.Tests.Runs;

namespace StorageEval.Tests.Clusters;

[Collection(typeof(RealProcesses))]
public sealed class SiloMemoryTests(Testbed testbed)
{
    [Fact]
    public async Task A_silo_refuses_what_cannot_fit_and_outlives_a_run_that_exhausts_its_memory()
    {
        using var cluster = await TestCluster.OnAsync(testbed);
        var large = cluster.Workspace.Write("large.yaml", MemoryTests.MinuteMarket(10_000));
        var tight = cluster.Workspace.Write("tight.yaml", MemoryTests.MinuteMarket(100));
        var silo = await cluster.AddSiloAsync([], MemoryTests.HeapJustOverEstimate(tight));

        var refused = await cluster.SubmitAsync(large);
        var options = new RunOptions(cluster.Workspace.PathOf("out"), Overwrite: false);
        using var results = new ResultFolder(options.OutFolder, options.Overwrite, new ProtectedInputs([]));
        var refusal = await Assert.ThrowsAsync<InputException>(() =>
            cluster.Client.DownloadAsync(
                refused,
                results,
                options,
                TimeSpan.FromMinutes(2),
                TestContext.Current.CancellationToken
            )
        );
        Assert.Matches("on the cluster's one silo, .*'rebid_interval'", refusal.Message);

        var exhausting = await cluster.SubmitAsync(tight);
        await cluster.UntilAsync(exhausting, run => run.State == RunState.Failed);
        var status = await cluster.StatusAsync(exhausting);
        Assert.StartsWith("The run ran out of memory", status.Error);
        Assert.Equal(1, status.Attempts);
        await ChildProcess.UntilAsync(async () => (int)(await silo.HealthAsync())["grains"]! == 0, () => cluster.Logs);
    }
}
