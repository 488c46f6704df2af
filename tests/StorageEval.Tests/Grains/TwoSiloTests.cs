using System.Collections.Concurrent;
using StorageEval.Core;
using StorageEval.Data.Runs;
using StorageEval.Grains;
using StorageEval.Runs;
using StorageEval.Tests.Cli;
using StorageEval.Tests.Clusters.Processes;
using StorageEval.Tests.Runs;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Grains;

public sealed class TwoSiloTests
{
    private static readonly ConcurrentDictionary<Guid, int> Solves = new();

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Cases_go_to_a_silo_that_joins_and_elsewhere_when_it_leaves()
    {
        await using var silos = await TwoSilos.StartAsync(atFirst: 1);
        var (results, isSpread) = (new List<int>(), false);

        await foreach (
            var result in silos.Cluster.MapAsync(
                new Triple(Guid.NewGuid()),
                Enumerable.Range(0, 100_000).TakeWhile(_ => !isSpread),
                Cancellation
            )
        )
        {
            results.Add(result);
            if (results.Count == 1)
                await silos.JoinAsync();
            if (isSpread || silos.SolvesBySilo[1] == 0)
                continue;
            isSpread = true;
            await silos.StopSecondAsync();
        }

        Assert.True(isSpread);
        Assert.Equal(Enumerable.Range(0, results.Count).Select(number => 3 * number), results);
    }

    [Fact]
    public async Task A_grain_that_has_lost_its_state_says_so_and_does_not_answer()
    {
        await using var silos = await TwoSilos.StartAsync(atFirst: 1);

        var fault = await Assert.ThrowsAsync<GrainLostException>(() => silos.Cluster.NewOperator().StateAsync());

        Assert.True(LostGrainFilter.IsClusterFault(fault));
    }

    [Fact]
    public async Task Shards_are_dealt_out_and_assets_stay_beside_them()
    {
        using var workspace = new Workspace();
        LongScenarios.CopyPrices(workspace.Root);
        workspace.Write("market.yaml", LongScenarios.Market(assets: 48, days: 2) + "solve: {shard_size: 16}");
        await using var silos = await TwoSilos.StartAsync();

        await silos.RunAsync(workspace.PathOf("market.yaml"), workspace.PathOf("out"));

        Assert.Equal([2, 1], silos.CallsBySilo("IAggregatorGrain.AssignAsync"));
        Assert.Equal([32, 16], silos.CallsBySilo("IStorageAssetGrain.AssignAsync"));
    }

    [Fact]
    public async Task Cases_solved_in_one_attempt_are_not_solved_in_the_next_unless_the_work_differs()
    {
        using var workspace = new Workspace();
        await using var embedded = await EmbeddedCluster.StartAsync(Cancellation);
        var options = new RunOptions("", false) { NewPace = () => new EveryBoundary() };
        var attempt = new Attempt(embedded, new RunStore(new FolderBlobs(workspace.Root)), options, Cancellation);
        var (work, other) = (new Triple(Guid.NewGuid()), new Triple(Guid.NewGuid()));
        await MapAsync(work, 0);
        await MapAsync(work, 2);
        await MapAsync(work, 4);

        Assert.Equal([0, 3, 6, 9, 12], await MapAsync(work, 0, 1, 2, 3, 4));
        Assert.Equal([0, 6], await MapAsync(other, 0, 2));
        Assert.Equal((5, 2), (Solves[work.Id], Solves[other.Id]));

        async Task<List<int>> MapAsync(Triple triple, params int[] cases)
        {
            await using var cluster = await RememberingCluster.OpenAsync(attempt);
            return await cluster.MapAsync(triple, cases, Cancellation).ToListAsync(Cancellation);
        }
    }

    private sealed record Triple(Guid Id) : IWork<int, int>
    {
        public int Solve(int item, CancellationToken cancellation)
        {
            Solves.AddOrUpdate(Id, 1, (_, count) => count + 1);
            Thread.Sleep(20);
            return 3 * item;
        }
    }
}
