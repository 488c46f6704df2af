using StorageEval.Tests.Clusters.Processes;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Clusters.Faults;

/// <summary>A scenario of a few seconds for each way of spreading work, with the results of an unbroken run.</summary>
internal sealed class FaultWorkloads : IDisposable
{
    public static readonly string[] Names = ["market", "decomposition", "sweep", "grid"];

    private readonly ScratchFolder _folder = new();

    public FaultWorkloads()
    {
        LongScenarios.CopyPrices(_folder.Root);
        _folder.Write("market.yaml", LongScenarios.Market(assets: 200, days: 200));
        _folder.Write("decomposition.yaml", LongScenarios.Admm(days: 50, assets: 3, blockDays: 1));
        var seeds = string.Join(", ", Enumerable.Range(1, 24));
        _folder.Write("sweep.yaml", LongScenarios.Market(assets: 40, days: 60) + $"sweep: {{seeds: [{seeds}]}}");
        _folder.Write("grid.yaml", LongScenarios.Grid(_folder.Root, days: 12));
    }

    public string ScenarioOf(string name) => _folder.PathOf($"{name}.yaml");

    /// <summary>The result files that differ from those of an embedded run, or that only one of the two has.</summary>
    public async Task<List<string>> DifferencesAsync(string name, string results)
    {
        var unbroken = _folder.PathOf(name);
        if (!Directory.Exists(unbroken))
        {
            var scenario = Scenario.Load(ScenarioOf(name), []);
            await scenario.RunAsync(unbroken, false, new Progress<double>(), CancellationToken.None);
        }

        var files = Directory.GetFiles(unbroken).Concat(Directory.GetFiles(results));
        return [.. files.Select(path => Path.GetFileName(path)).Distinct().Where(file => !IsSame(file))];

        bool IsSame(string file)
        {
            string[] paths = [Path.Combine(unbroken, file), Path.Combine(results, file)];
            return paths.All(File.Exists) && File.ReadAllBytes(paths[0]).SequenceEqual(File.ReadAllBytes(paths[1]));
        }
    }

    public void Dispose() => _folder.Dispose();
}
