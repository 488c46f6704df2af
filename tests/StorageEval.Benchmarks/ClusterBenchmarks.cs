using System.Diagnostics;
using StorageEval.Clusters;
using StorageEval.Data.Runs;
using StorageEval.Grains;
using StorageEval.Runs;
using StorageEval.Tests.Clusters.Processes;
using StorageEval.Tests.Support;

namespace StorageEval.Benchmarks;

/// <summary>A folder with the synthetic prices and a scenario of a kind and size that the arguments choose.</summary>
internal sealed class Workload : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public Workload(string[] arguments)
    {
        var size = arguments.Length > 1 ? int.Parse(arguments[1], provider: null) : (int?)null;
        LongScenarios.CopyPrices(_folder.Root);
        File.WriteAllText(
            ScenarioPath,
            arguments.FirstOrDefault() switch
            {
                "sweep" => LongScenarios.Market(assets: 100, days: 365)
                    + $"sweep: {{seeds: [{string.Join(", ", Enumerable.Range(1, size ?? 16))}]}}",
                "admm" => LongScenarios.Admm(days: 365, assets: 3, blockDays: size ?? 5),
                "market" => LongScenarios.Market(assets: size ?? 1600, days: 365),
                _ => throw new ArgumentException(
                    "Name a workload: sweep [CASES], admm [BLOCK_DAYS] or market [ASSETS]."
                ),
            }
        );
    }

    public string ScenarioPath => PathOf("scenario.yaml");

    public string PathOf(string name) => _folder.PathOf(name);

    public void Dispose() => _folder.Dispose();
}

/// <summary>Two silos, each pinned to a core, against one. Linux only, for taskset.</summary>
internal sealed class ScalingBenchmark : IBenchmark
{
    private static readonly TimeSpan PollingInterval = TimeSpan.FromSeconds(1);

    public string Name => "scaling";

    public async Task RunAsync(string[] arguments)
    {
        using var workload = new Workload(arguments);
        using var azurite = new Azurite();
        await azurite.StartAsync();
        var (one, two) = (
            await TimeAsync(azurite.NewAccount(), 1, workload),
            await TimeAsync(azurite.NewAccount(), 2, workload)
        );
        Console.WriteLine(
            $"One silo: {one.Seconds:F1} s. Two: {two.Seconds:F1} s. Speed-up: {one.Seconds / two.Seconds:F2}. Same files: {one.Files.SequenceEqual(two.Files)}."
        );
    }

    /// <summary>
    /// From the start of the run's first attempt to its results being stored, on silos that a short run has warmed.
    /// </summary>
    private static async Task<(double Seconds, IReadOnlyDictionary<string, string> Files)> TimeAsync(
        string connection,
        int siloCount,
        Workload workload
    )
    {
        List<SiloProcess> silos =
        [
            .. Enumerable
                .Range(0, siloCount)
                .Select(core => new SiloProcess(
                    ["taskset", "-c", $"{core}", .. ChildProcess.Silo()],
                    ("STORAGEEVAL_CLUSTER", connection)
                )),
        ];
        try
        {
            await Task.WhenAll(silos.Select(silo => silo.ReadyAsync()));
            var client = new ClusterClient(new ClusterAccess(new StorageAccount(connection), null));
            await RunAsync(client, workload, "period.to=2025-01-14");
            var status = await RunAsync(client, workload);
            return ((status.Updated - status.Notices[0].Time).TotalSeconds, status.Files);
        }
        finally
        {
            silos.ForEach(silo => silo.Dispose());
        }
    }

    private static async Task<RunStatus> RunAsync(ClusterClient client, Workload workload, params string[] overrides)
    {
        var id = await client.SubmitAsync(
            Scenario.Load(workload.ScenarioPath, overrides, forCluster: true),
            CancellationToken.None
        );
        RunStatus status;
        while (!(status = await client.StatusAsync(id, CancellationToken.None)).HasEnded)
            await Task.Delay(PollingInterval);
        return status is { State: RunState.Done, Attempts: 1 }
            ? status
            : throw new InvalidOperationException(
                $"The run took {status.Attempts} attempts and is {status.State}. {status.Error}"
            );
    }
}

/// <summary>
/// An embedded run with checkpoints against one without, in turns, after a first run that warms the process.
/// </summary>
internal sealed class CheckpointBenchmark : IBenchmark
{
    private const int Pairs = 3;

    public string Name => "checkpoints";

    public async Task RunAsync(string[] arguments)
    {
        using var workload = new Workload(arguments);
        await TimeAsync(workload, saves: true);
        List<double> with = [],
            without = [];
        for (var pair = 0; pair < Pairs; pair++)
        {
            without.Add(await TimeAsync(workload, saves: false));
            with.Add(await TimeAsync(workload, saves: true));
        }

        Console.WriteLine(
            $"Without: {Listed(without)} s. With: {Listed(with)} s. Cost: {(with.Sum() / without.Sum()) - 1:P1}."
        );
    }

    private static string Listed(List<double> seconds) => string.Join(", ", seconds.Select(one => $"{one:F2}"));

    private static async Task<double> TimeAsync(Workload workload, bool saves)
    {
        var scenario = Scenario.Load(workload.ScenarioPath, []);
        var clock = Stopwatch.StartNew();
        await scenario.RunAsync(
            new RunOptions(workload.PathOf("out"), Overwrite: true) { NewPace = () => saves ? new SavingPace() : null },
            CancellationToken.None
        );
        return clock.Elapsed.TotalSeconds;
    }
}
