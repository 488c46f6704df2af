using System.Diagnostics;
using System.Text.Json.Nodes;
using StorageEval.Clusters;
using StorageEval.Data.Results;
using StorageEval.Runs;
using StorageEval.Tests.Cli;
using StorageEval.Tests.Clusters.Faults;
using StorageEval.Tests.Clusters.Processes;

namespace StorageEval.Tests.Clusters;

/// <summary>Runs meet each kind of failure, and must end with the embedded run's files.</summary>
[Collection(typeof(RealProcesses))]
public sealed class FailureTests(Testbed testbed)
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task A_silo_that_joins_gets_work_and_takes_over_when_the_first_is_killed()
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

        driver.Process.Kill();

        foreach (var run in await AssertSameAsEmbeddedAsync(cluster, ids))
        {
            Assert.Equal((string)helper.Started["Endpoint"]!, run.Silo);
            Assert.EndsWith(
                "on 1 silo.",
                run.Notices.Last(notice => notice.Text.StartsWith("Attempt", StringComparison.Ordinal)).Text
            );
            Assert.StartsWith("Going on from checkpoint", run.Notices[^1].Text);
        }
    }

    [Fact]
    public async Task One_fault_of_each_kind_changes_no_result_and_leaves_no_folder_or_secret()
    {
        using var faultRun = new FaultRun(await TestCluster.AzuriteOfAsync(testbed));
        var kinds = Enum.GetValues<FaultKind>();

        var runs = await faultRun.StrikeAsync(Fault.Draw(seed: 1).Take(kinds.Length)).ToListAsync(Cancellation);

        Assert.Equal(kinds, runs.SelectMany(run => run.Faults).Order());
        Assert.Empty(runs.SelectMany(run => run.Differences));
        Assert.DoesNotContain(testbed.Azurite.Key, faultRun.Silos.Logs);
        await ChildProcess.UntilAsync(
            () => Task.FromResult(faultRun.Silos.TemporaryFolders == 0),
            () => faultRun.Silos.Logs
        );
    }

    [Fact]
    public async Task A_frozen_silo_is_passed_over_and_given_up_and_exits_with_one_line_when_it_wakes()
    {
        using var cluster = await TestCluster.OnAsync(testbed);
        var silos = await Task.WhenAll(cluster.AddSiloAsync(), cluster.AddSiloAsync());
        var (living, frozen) = (silos[0], silos[1]);
        await UntilHealthAsync(health => (int)health["silos"]! == 2);

        await frozen.Process.FreezeAsync();
        var clock = Stopwatch.StartNew();
        var submitted = cluster.SubmitAsync(cluster.Workspace.PathOf("small.yaml"));
        await UntilHealthAsync(health => (string)health["status"]! == "degraded" && (int)health["silent_silos"]! == 1);
        await UntilHealthAsync(health => (int)health["silos"]! == 1);

        // Orleans' own settings take more than four times the timeout. The rest allows for a busy machine.
        Assert.InRange(clock.Elapsed.TotalSeconds / TestCluster.FailureTimeoutSeconds, 0.5, 3);
        await cluster.UntilAsync(await submitted, run => run.State == RunState.Done);
        await UntilHealthAsync(health => (string)health["status"]! == "healthy" && (int)health["grains"]! == 0);

        var printedBefore = frozen.Process.Output;
        await frozen.Process.WakeAsync();
        var printedSince = (await frozen.Process.EndsAsync(exitCode: 1))[printedBefore.Length..].Trim();
        Assert.Contains("have given this one up", Assert.Single(printedSince.Split('\n')));

        Task UntilHealthAsync(Func<JsonNode, bool> condition) =>
            ChildProcess.UntilAsync(async () => condition(await living.HealthAsync()), () => cluster.Logs);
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
                await cluster.Client.DownloadAsync(id, results, options, TimeSpan.FromMinutes(1), Cancellation);
            await testbed.AssertSameAsEmbeddedAsync(name, options.OutFolder);
        }

        return await Task.WhenAll(ids.Select(cluster.StatusAsync));
    }
}
