using System.IO.Compression;
using StorageEval.Cli;
using StorageEval.Clusters;
using StorageEval.Data.Runs;
using StorageEval.Runs;
using StorageEval.Tests.Cli;
using StorageEval.Tests.Runs;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Releases;

/// <summary>Saves what users of this version may have stored, for <see cref="ReleaseTests"/> to open in every later one.</summary>
public sealed class ReleaseArchive
{
    /// <summary>Stands for the checkout's folder in a stored scenario.</summary>
    internal const string RootMark = "CHECKOUT";

    private const string Prices = "{values: [20, 60, 5, 90, 30, 25, 70, 40, 10, 15, 80, 55, 35, 65, 5, 45], step: 6h}";

    private const string Header = "timezone: America/Chicago\nperiod: {from: 2025-01-01, to: 2025-01-04}\n";

    private const string Market = $$"""
        study: market
        {{Header}}
        market:
          day_ahead: {prices: {{Prices}}, step: 1h, price_impact: 0.1}
          real_time: {prices: {{Prices}}, step: 1h}
          services: {capacity: {prices_per_mw_month: 3000, required_hours: 1, obligation: {hours: [14-17]} } }
        aggregators:
          - {name: north, conduct: price-taker, forecast: backcast, assets: [{name: a, technology: lithium-ion, power_mw: 5, energy_mwh: 20}]}
          - {name: south, conduct: price-taker, plan: {horizon: week, renew_days: 7, method: direct}, assets: [{name: b, technology: lithium-ion, power_mw: 2, energy_mwh: 30}]}
        finance: {}
        emissions: {co2_kg_per_mwh: 400}
        """;

    private const string Admm = $$"""
        study: valuation
        {{Header}}
        horizon: all
        assets: [{name: a, power_mw: 1, energy_mwh: 30}]
        services: {energy: {prices: {{Prices}} }, reserves: {name: spin, direction: up, prices: 3} }
        solve: {method: admm, block_days: 1}
        """;

    private const string Sweep = $$"""
        study: price-impact
        {{Header}}
        market: {day_ahead: {prices: {{Prices}}, step: 1h, price_impact: 0.1} }
        fleet: {power_mw: [10, 20, 30]}
        sweep: {grid: {fleet.duration_hours: [1, 2, 3, 4, 5, 6]} }
        """;

    internal static string Folder { get; } = Path.Combine(Checkout.Root, "tests", "StorageEval.Tests", "Releases");

    // It writes into the checkout, so it runs only when asked for.
#if ARCHIVE
    [Fact]
#endif
    public static async Task Write_this_versions_archive()
    {
        using var release = new Workspace();
        release.Write("schema.json", ScenarioSchema.Text());
        release.Write("shapes.txt", string.Join('\n', PackedShapes.Lines()));
        foreach (
            var path in Directory.GetFiles(
                Path.Combine(Checkout.Root, "scenarios"),
                "*.yaml",
                SearchOption.AllDirectories
            )
        )
            release.Write(
                $"resolved/{Path.GetFileName(path)}",
                Scenario.Load(path, []).Submission.ResolvedYaml.Replace(Checkout.Root, RootMark)
            );

        foreach (
            var (name, yaml, saved, share) in new[]
            {
                ("market", Market, "states", 0.3),
                ("admm", Admm, "states", 0.2),
                ("sweep", Sweep, "finished", 0),
            }
        )
        {
            release.Write($"{name}.yaml", yaml);
            await InterruptAsync(Scenario.Load(release.PathOf($"{name}.yaml"), []), release.PathOf(name), saved, share);
            await FinishAsync(Scenario.Load(release.PathOf($"{name}.yaml"), []), name);
        }

        // Cases this small outrun the interruption.
        File.Delete(release.PathOf("sweep/partial/checkpoints/work/finished/6"));

        // As on a cluster, the store holds the submission and what its files gave.
        using var grid = new Workspace();
        BundledScenarios.Write("grid", grid.Root, ScenarioSchema.FileName);
        string[] keys = ["market.real_time.step=1h", "aggregators.0.conduct=price-taker"];
        var submitted = Scenario.Load(grid.PathOf("grid.yaml"), keys, forCluster: true);
        var store = new RunStore(
            new FolderBlobs(await InterruptAsync(submitted, release.PathOf("grid"), "states", 0.75))
        );
        await store.SaveAsync(ClusterStore.SubmissionName, submitted.Submission, TestContext.Current.CancellationToken);
        await FinishAsync(Scenario.Load(grid.PathOf("grid.yaml"), keys), "grid");
        await ZipFile.CreateFromDirectoryAsync(
            release.Root,
            Path.Combine(Folder, $"{Fingerprint.ThisBuild.Split('+')[0]}.zip"),
            TestContext.Current.CancellationToken
        );

        async Task FinishAsync(Scenario scenario, string name)
        {
            await scenario.RunAsync(
                new RunOptions(release.PathOf($"finished/{name}"), false),
                TestContext.Current.CancellationToken
            );
            File.Delete(release.PathOf($"finished/{name}/report.html"));
        }
    }

    /// <summary>Stops a run that has saved something and passed a share of its work, and gives its store's folder.</summary>
    private static async Task<string> InterruptAsync(Scenario scenario, string folder, string saved, double share)
    {
        var store = Path.Combine(folder, "partial", "checkpoints");
        using var interruption = new CancellationTokenSource();
        var watch = new Watch(done =>
        {
            Thread.Sleep(200);
            if (done > share && Directory.Exists(Path.Combine(store, Attempt.WorkFolder, saved)))
                interruption.Cancel();
        });
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() =>
            scenario.RunAsync(
                new RunOptions(folder, false) { NewPace = () => new EveryBoundary(), Progress = watch },
                interruption.Token
            )
        );
        return store;
    }

    private sealed class Watch(Action<double> report) : IProgress<double>
    {
        public void Report(double value) => report(value);
    }
}
