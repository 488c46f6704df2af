using StorageEval.Core.Input;
using StorageEval.Core.Memory;
using StorageEval.Memory;
using StorageEval.Tests.Cli;
using StorageEval.Tests.Clusters.Processes;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Runs;

public sealed class MemoryTests : IDisposable
{
    private const string Drawn = "power_mw: {min: 2, max: 5}, duration_hours: [1, 2, 4]";

    private readonly Workspace _workspace = new();

    public void Dispose() => _workspace.Dispose();

    /// <summary>Each asset's policy has 1,440 curves of some hundred segments, and takes over 4 MB.</summary>
    internal static string MinuteMarket(int assets) =>
        $$"""
            study: market
            timezone: UTC
            period: {from: 2025-03-03, to: 2025-03-03}
            market:
              day_ahead: {prices: {values: [15, 30, 80, 45], step: 6h, repeat: true}, step: 1h}
              real_time: {prices: {values: [15, 30, 80, 45], step: 6h, repeat: true}, step: 1min}
            aggregators:
              - {name: a, conduct: price-taker, bids: curve, assets: {generate: {count: {{assets}}, {{Drawn}} } } }

            """;

    /// <summary>A heap that is a megabyte larger than the scenario's estimate.</summary>
    internal static (string, string) HeapJustOverEstimate(string path) =>
        ("DOTNET_GCHeapHardLimit", $"{(long)(NeedOf(path).HeapBytes() + 1e6):x}");

    [Theory]
    [InlineData("", "real-time bid policies: use a shorter 'rebid_interval'")]
    [InlineData("sweep: {grid: {aggregators.0.assets.generate.count: [1, 10000]}}", "policies in case 2: ")]
    public async Task A_run_that_cannot_fit_is_refused_with_the_keys_to_reduce(string sweep, string advice)
    {
        _workspace.Write("large.yaml", MinuteMarket(10_000) + sweep);

        var printed = await RunAsync("large.yaml", ("DOTNET_GCHeapHardLimit", "0xC0000000"), exitCode: 2);

        Assert.Contains("can have 3.2 GB (the limit of .NET's heap)", printed);
        Assert.Contains(advice, printed);
        Assert.Equal(["large.yaml"], _workspace.List(""));
    }

    [Fact]
    public async Task A_run_needs_more_than_its_estimate_and_ends_plainly_when_it_runs_out()
    {
        var path = _workspace.Write("tight.yaml", MinuteMarket(100));

        var printed = await RunAsync(path, HeapJustOverEstimate(path), exitCode: 1);

        Assert.Contains("The run ran out of memory", printed);
        Assert.DoesNotContain("   at ", printed);
    }

    [Theory]
    [InlineData(20, 1_000_000, "", "the fleet has 20,000,000 assets; the limit is 1,000,000")]
    [InlineData(1, 1_000_000, "plan: {horizon: month},", "an aggregator with a 'plan' takes")]
    public void A_limit_on_a_fleet_is_checked_before_it_is_drawn(int owners, int count, string keys, string refusal)
    {
        var aggregators = Enumerable
            .Range(0, owners)
            .Select(owner => $$"""{name: o{{owner}}, {{keys}} assets: {generate: {count: {{count}}, {{Drawn}} } } }""");
        var path = _workspace.Write("many.yaml", MinuteMarket(1));
        var allocatedBefore = GC.GetAllocatedBytesForCurrentThread();

        var fault = Assert.Throws<InputException>(() =>
            Scenario.Load(path, [$"aggregators=[{string.Join(", ", aggregators)}]"])
        );

        // A million assets take hundreds of megabytes.
        Assert.Contains(refusal, fault.Message);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - allocatedBefore, 0, 20_000_000);
    }

    [Theory]
    [InlineData("demand-response", "'zones'")]
    [InlineData("grid", "'step'")]
    [InlineData("microgrid", "'assets'")]
    [InlineData("node-screening", "'prices'")]
    [InlineData("peak-shaving", "'load_kw'")]
    [InlineData("price-impact", "'fleet.strategic_owners'")]
    [InlineData("renewable-mix", "'step'")]
    [InlineData("site-fleet", "'load_kw'")]
    [InlineData("sizing", "'period'")]
    [InlineData("technology-comparison", "'buildings'")]
    [InlineData("valuation", "'signal'")]
    public void Each_study_names_its_own_keys(string study, string key)
    {
        var need = NeedOf(Path.Combine(Checkout.Root, "scenarios", study, $"{study}.yaml"));

        Assert.Contains(need.Uses, use => use.Bytes > 0 && use.Remedy.Contains(key, StringComparison.Ordinal));
        Assert.InRange(need.Bytes(), 1, 50e6);
    }

    [Fact]
    public void Solvers_count_against_the_process_alone_and_what_is_dealt_out_against_all_silos()
    {
        var need = new MemoryNeed([
            new(1e9, "prices", "shorten"),
            new(6e9, "models", "split") { IsNative = true, IsDealtOut = true },
        ]);
        var limits = new MemoryLimits(new(2e9, "heap"), new(3e9, "box"));

        Assert.Equal(
            "the run needs at least 7.0 GB of memory here, and can have 3.0 GB (box). The largest part is for models: "
                + "split; or use more memory or more silos.",
            need.Shortfall(limits)
        );
        Assert.Contains("4.0 GB", need.ShortfallOnSilos(limits, silos: 2));
        Assert.Null(need.ShortfallOnSilos(limits, silos: 3));
        Assert.Contains("prices: shorten", need.ShortfallOnSilos(limits with { Heap = new(9e8, "heap") }, silos: 3));
    }

    [Theory]
    [InlineData("0::/", "memory.max", "max", 9_216_000)]
    [InlineData("0::/", "memory.max", "2000000", 3_024_000)]
    [InlineData("0::/pod/job", "pod/memory.max", "2000000", 3_024_000)]
    [InlineData("0::/pod/job", "other/memory.max", "2000000", 9_216_000)]
    [InlineData("4:memory:/docker/1", "memory/memory.limit_in_bytes", "2000000", 3_024_000)]
    [InlineData("4:memory:/", "memory/memory.limit_in_bytes", "9223372036854771712", 9_216_000)]
    public void Linux_gives_the_lower_of_the_machines_and_the_containers_memory_with_swap(
        string group,
        string file,
        string limit,
        double bytes
    )
    {
        _workspace.Write("proc/meminfo", "MemTotal:    8000 kB\nSwapTotal:   1000 kB\n");
        _workspace.Write("proc/self/cgroup", $"9:cpu:/elsewhere\n{group}\n");
        _workspace.Write($"sys/fs/cgroup/{file}", $"{limit}\n");

        Assert.Equal(bytes, new LinuxMemory(_workspace.Root).Limit().Bytes);
    }

    [Fact]
    public async Task Cases_that_do_not_fit_together_take_turns()
    {
        var budget = new MemoryBudget(bytes: 100);
        var cancellation = TestContext.Current.CancellationToken;
        var firstEnds = new TaskCompletionSource<int>();

        var first = budget.RunAsync(Need(40), () => firstEnds.Task, cancellation);
        var small = budget.RunAsync(Need(5), () => Task.FromResult(2), cancellation);
        var large = budget.RunAsync(Need(90), () => Task.FromResult(3), cancellation);
        Assert.True(small.IsCompleted);
        Assert.False(large.IsCompleted);

        firstEnds.SetResult(1);
        var results = await Task.WhenAll(first, small, large);
        Assert.Equal([1, 2, 3], results);

        static MemoryNeed Need(double bytes) => new([new(bytes, "", "")]);
    }

    private static MemoryNeed NeedOf(string path) => Scenario.Load(path, []).Submission.MemoryNeeds.Single();

    private async Task<string> RunAsync(string path, (string, string) limit, int exitCode)
    {
        using var command = new ChildProcess(ChildProcess.Command("run", path), _workspace.Root, limit);
        return await command.EndsAsync(exitCode);
    }
}
