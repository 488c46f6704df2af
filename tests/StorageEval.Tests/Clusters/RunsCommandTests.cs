using System.Text.Json.Nodes;
using StorageEval.Clusters;
using StorageEval.Tests.Cli;
using StorageEval.Tests.Clusters.Processes;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Clusters;

[Collection(typeof(RealProcesses))]
public sealed class RunsCommandTests(Testbed testbed)
{
    [Fact]
    public async Task A_run_outlives_its_client_and_its_silo_and_can_be_cancelled_resumed_and_fetched()
    {
        using var cluster = await TestCluster.OnAsync(testbed);
        var silo = await cluster.AddSiloAsync();
        var scenario = testbed.Files.PathOf("market.yaml");
        using (var client = cluster.Start("run", scenario))
        {
            await client.UntilPrintedAsync("goes on if you leave");
            await client.TerminateAsync(exitCode: 130);
        }

        var id = Assert.Single(await cluster.Client.ListAsync(TestContext.Current.CancellationToken)).Id;
        await cluster.UntilAsync(id, run => run.Progress > 0);
        Assert.Contains($"{id}  cancelled", await cluster.RunAsync($"runs cancel {id}"));
        await ChildProcess.UntilAsync(async () => (int)(await silo.HealthAsync())["grains"]! == 0, () => cluster.Logs);
        Assert.Contains(
            "no run of this scenario",
            await cluster.RunAsync($"run {scenario} --resume --set seed=2", exitCode: 2)
        );

        Assert.Contains(id, await cluster.RunAsync($"run {scenario} --resume --detach"));
        await silo.Process.TerminateAsync();
        Assert.Matches($"{id}  (running|queued) ", await cluster.RunAsync("runs list"));
        await cluster.AddSiloAsync();
        await cluster.RunAsync($"runs download {id}");

        await testbed.AssertSameAsEmbeddedAsync("market", cluster.Workspace.PathOf("results/market"));
        Assert.Equal("done", (string)JsonNode.Parse(await cluster.RunAsync($"runs status {id} --json"))!["state"]!);
        await cluster.RunAsync($"runs delete {id}");
        Assert.Empty(await cluster.Client.ListAsync(TestContext.Current.CancellationToken));
    }

    [Fact]
    public async Task A_sweep_on_two_silos_equals_the_embedded_one_and_a_failed_run_says_why()
    {
        using var cluster = await TestCluster.OnAsync(testbed);
        await Task.WhenAll(cluster.AddSiloAsync(), cluster.AddSiloAsync());
        var workspace = cluster.Workspace;
        workspace.Write(
            "sweep.yaml",
            Workspace.Scenario + "sweep: {grid: {aggregators.0.assets.0.energy_mwh: [1, 2, 3, 4, 5, 6]}}"
        );
        workspace.Write("hurried.yaml", Workspace.Scenario + "solver: ortools\nsolve: {time_limit_seconds: 0.0001}");
        var hurried = await cluster.SubmitAsync(workspace.PathOf("hurried.yaml"));

        await cluster.RunAsync("run sweep.yaml --out cluster");
        await Scenario
            .Load(workspace.PathOf("sweep.yaml"), [])
            .RunAsync(
                workspace.PathOf("embedded"),
                false,
                new Progress<double>(),
                TestContext.Current.CancellationToken
            );

        SameResults.In(workspace.PathOf("embedded"), workspace.PathOf("cluster"));
        await cluster.UntilAsync(hurried, run => run.State == RunState.Failed);
        Assert.Contains("timed out", await cluster.RunAsync($"runs download {hurried}", exitCode: 1));
    }
}
