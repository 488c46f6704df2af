using StorageEval.Clusters;
using StorageEval.Data.Results;
using StorageEval.Data.Runs;
using StorageEval.Runs;
using StorageEval.Tests.Cli;
using StorageEval.Tests.Clusters.Processes;

namespace StorageEval.Tests.Clusters;

/// <summary>A market run and an ADMM solve meet each kind of failure, and must end with the embedded run's files.</summary>
[Collection(typeof(RealProcesses))]
public sealed class FailureTests(Testbed testbed)
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_silo_that_joins_gets_work_and_the_runs_outlive_either_silo(bool killsDriver)
    {
        using var cluster = await TestCluster.OnAsync(testbed);
        var driver = await cluster.AddSiloAsync();
        var ids = await SubmitBothAsync(cluster);
        var helper = await cluster.AddSiloAsync();
        foreach (var id in ids)
            await cluster.UntilAsync(id, run =>
                run.Notices.Any(notice => notice.Text.EndsWith("on 2 silos.", StringComparison.Ordinal))
            );
        await ChildProcess.UntilAsync(
            async () => (int)(await helper.HealthAsync())["grains"]! > 100,
            () => cluster.Logs
        );

        (killsDriver ? driver : helper).Process.Kill();

        foreach (var run in await AssertSameAsEmbeddedAsync(cluster, ids))
        {
            Assert.Equal((string)(killsDriver ? helper : driver).Started["Endpoint"]!, run.Silo);
            Assert.EndsWith(
                "on 1 silo.",
                run.Notices.Last(notice => notice.Text.StartsWith("Attempt", StringComparison.Ordinal)).Text
            );
            Assert.StartsWith("Going on from checkpoint", run.Notices[^1].Text);
        }
    }

    [Fact]
    public async Task Runs_on_two_silos_outlive_a_stop_of_storage()
    {
        using var cluster = await TestCluster.OnAsync(testbed);
        var silos = await Task.WhenAll(cluster.AddSiloAsync(), cluster.AddSiloAsync());
        var ids = await SubmitBothAsync(cluster);
        var store = new ClusterStore(new AzureBlobs(cluster.Connection, retries: 3));
        foreach (var id in ids)
            await ChildProcess.UntilAsync(
                async () => (await store.Of(id).At("work/states").ListAsync(Cancellation)).Count > 0,
                () => cluster.Logs
            );

        await testbed.Azurite.StopAsync();
        await Task.Delay(TimeSpan.FromSeconds(6), Cancellation);
        await testbed.Azurite.StartAsync();

        await AssertSameAsEmbeddedAsync(cluster, ids);
        foreach (var silo in silos)
            await ChildProcess.UntilAsync(
                async () =>
                    await silo.HealthAsync() is var health && (int)health["grains"]! == 0 && (int)health["silos"]! == 2,
                () => cluster.Logs
            );
        Assert.DoesNotContain(testbed.Azurite.Key, cluster.Logs);
    }

    [Theory]
    [InlineData("market")]
    [InlineData("admm")]
    public async Task An_embedded_run_that_is_killed_resumes_past_a_damaged_checkpoint(string name)
    {
        using var workspace = new Workspace();
        string[] run = ["run", testbed.Files.PathOf($"{name}.yaml"), "--out", "out"];
        const string States = "out/partial/checkpoints/work/states";
        using (var first = new ChildProcess(ChildProcess.Command(run), workspace.Root, Testbed.QuickCheckpoints))
            await first.UntilAsync(() => Directory.Exists(workspace.PathOf(States)) && Checkpoints().Length >= 2);
        var (previous, newest) = (Checkpoints()[^2], Checkpoints()[^1]);
        workspace.Write($"{States}/{newest}", "damaged");

        using var second = new ChildProcess(ChildProcess.Command([.. run, "--resume"]), workspace.Root);
        var printed = await second.EndsAsync();

        Assert.Contains($"Checkpoint {newest.TrimStart('0')} is damaged", printed);
        Assert.Contains($"Going on from checkpoint {previous.TrimStart('0')}.", printed);
        await testbed.AssertSameAsEmbeddedAsync(name, workspace.PathOf("out"));

        string[] Checkpoints() => [.. workspace.List(States).Where(file => !Path.HasExtension(file))];
    }

    private Task<string[]> SubmitBothAsync(TestCluster cluster) =>
        Task.WhenAll(Testbed.LongRuns.Select(name => cluster.SubmitAsync(testbed.Files.PathOf($"{name}.yaml"))));

    private async Task<RunStatus[]> AssertSameAsEmbeddedAsync(TestCluster cluster, string[] ids)
    {
        foreach (var id in ids)
            await cluster.UntilAsync(id, run => run.State == RunState.Done);
        foreach (var (name, id) in Testbed.LongRuns.Zip(ids))
        {
            var options = new RunOptions(cluster.Workspace.PathOf(name), Overwrite: false);
            using (var results = new ResultFolder(options.OutFolder, overwrite: false, new ProtectedInputs([])))
                await cluster.Client.DownloadAsync(id, results, options, Cancellation);
            await testbed.AssertSameAsEmbeddedAsync(name, options.OutFolder);
        }

        return await Task.WhenAll(ids.Select(cluster.StatusAsync));
    }
}
