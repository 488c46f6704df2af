using StorageEval.Clusters;
using StorageEval.Data.Runs;
using StorageEval.Grains;
using StorageEval.Tests.Cli;
using StorageEval.Tests.Clusters.Processes;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Clusters;

/// <summary>These tests run alone, since a silo that is starved of CPU is given up for dead.</summary>
[CollectionDefinition(DisableParallelization = true)]
public sealed class RealProcesses : ICollectionFixture<Testbed>;

/// <summary>
/// What the tests with real processes share: Azurite, and two long scenarios with their embedded results.
/// </summary>
public sealed class Testbed : IDisposable
{
    internal static readonly string[] LongRuns = ["market", "admm"];

    // Short runs must have checkpoints behind them when they are disturbed.
    internal static readonly (string, string) QuickCheckpoints = (SavingPace.Variable, "0.3");

    public Testbed()
    {
        LongScenarios.CopyPrices(Files.Root);
        Files.Write("market.yaml", LongScenarios.Market(assets: 400, days: 200));
        Files.Write("admm.yaml", LongScenarios.Admm(days: 50, assets: 3, blockDays: 1));
    }

    internal Azurite Azurite { get; } = new();

    internal Workspace Files { get; } = new();

    public void Dispose()
    {
        Azurite.Dispose();
        Files.Dispose();
    }

    internal async Task AssertSameAsEmbeddedAsync(string name, string folder)
    {
        if (!Directory.Exists(Files.PathOf(name)))
            await Scenario
                .Load(Files.PathOf($"{name}.yaml"), [])
                .RunAsync(Files.PathOf(name), false, new Progress<double>(), TestContext.Current.CancellationToken);
        SameResults.In(Files.PathOf(name), folder);
    }
}

/// <summary>An empty storage account, the silo processes started on it, and a folder to run commands in.</summary>
internal sealed class TestCluster(string connection) : IDisposable
{
    public const int FailureTimeoutSeconds = 5;

    private readonly List<SiloProcess> _silos = [];

    public string Connection => connection;

    public Workspace Workspace { get; } = Workspace.WithScenario();

    public ClusterClient Client { get; } = new(new ClusterAccess(new StorageAccount(connection), null));

    public string Logs => string.Join('\n', _silos.Select(silo => silo.Process.Output));

    public static async Task<TestCluster> OnAsync(Testbed testbed) => new((await AzuriteOfAsync(testbed)).NewAccount());

    /// <summary>Starts it, or skips the test where it cannot run.</summary>
    public static async Task<Azurite> AzuriteOfAsync(Testbed testbed)
    {
        var hasNode = (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Any(folder => File.Exists(Path.Combine(folder, "npm")));
        Checkout.SkipUnless(
            hasNode && !OperatingSystem.IsWindows(),
            "The cluster tests need Node.js and npm, on Linux or macOS."
        );
        await testbed.Azurite.StartAsync();
        return testbed.Azurite;
    }

    public async Task<SiloProcess> AddSiloAsync(
        string[]? arguments = null,
        params (string Name, string Value)[] environment
    )
    {
        var silo = new SiloProcess(
            ChildProcess.Silo(["--failure-timeout-seconds", $"{FailureTimeoutSeconds}", .. arguments ?? []]),
            [("STORAGEEVAL_CLUSTER", connection), Testbed.QuickCheckpoints, .. environment]
        );
        _silos.Add(silo);
        await silo.ReadyAsync();
        return silo;
    }

    public ChildProcess Start(params string[] arguments) =>
        new(ChildProcess.Command([.. arguments, "--cluster", connection]), Workspace.Root);

    public async Task<string> RunAsync(string arguments, int exitCode = 0)
    {
        using var command = Start(arguments.Split(' '));
        return await command.EndsAsync(exitCode);
    }

    public Task<string> SubmitAsync(string path) =>
        Client.SubmitAsync(Scenario.Load(path, [], forCluster: true), TestContext.Current.CancellationToken);

    public Task<RunStatus> StatusAsync(string id) => Client.StatusAsync(id, TestContext.Current.CancellationToken);

    /// <summary>Fails if the run ends first.</summary>
    public Task UntilAsync(string id, Func<RunStatus, bool> condition) =>
        ChildProcess.UntilAsync(
            async () =>
            {
                var status = await StatusAsync(id);
                Assert.True(
                    condition(status) || !status.HasEnded,
                    $"{status.Name} ended too soon: {status.Error}\n{Logs}"
                );
                return condition(status);
            },
            () => Logs
        );

    public void Dispose()
    {
        _silos.ForEach(silo => silo.Dispose());
        Workspace.Dispose();
    }
}
