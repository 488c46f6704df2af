using System.Globalization;
using StorageEval.Core.Input;
using StorageEval.Core.Settings;
using StorageEval.Data.Scenarios;
using StorageEval.Runs;
using StorageEval.Tests.Cli;

namespace StorageEval.Tests.Runs;

/// <summary>Runs each bundled scenario once, for all the tests that look at its results.</summary>
public sealed class BundledRuns : IDisposable
{
    private const int Days = 4;

    private readonly Workspace _workspace = new();
    private readonly Dictionary<string, string> _folders = [];

    /// <summary>The result folder of an embedded run that was interrupted halfway and resumed.</summary>
    public async Task<string> ResumedAsync(string path)
    {
        if (_folders.TryGetValue(path, out var folder))
            return folder;
        var shortened = FirstDays(path);
        using var interruption = new CancellationTokenSource();
        var options = new RunOptions(_workspace.PathOf($"{Guid.NewGuid():N}"), Overwrite: false)
        {
            NewPace = () => new EveryBoundary(),
        };
        try
        {
            await Scenario
                .Load(path, shortened)
                .RunAsync(options with { Progress = new Halfway(interruption) }, interruption.Token);
        }
        catch (OperationCanceledException)
        {
            await Scenario
                .Load(path, shortened)
                .RunAsync(options with { Resume = true }, TestContext.Current.CancellationToken);
        }

        return _folders[path] = options.OutFolder;
    }

    public void Dispose() => _workspace.Dispose();

    /// <summary>Cuts the period to a few days or else two months, where the scenario states one and the study allows it.</summary>
    public static string[] FirstDays(string path)
    {
        var resolved = (MapNode)YamlNodes.Parse(Scenario.Load(path, []).Submission.ResolvedYaml, new Place(path));
        if ((resolved["period"] as MapNode)?["from"] is not ScalarNode from)
            return [];
        var first = DateOnly.Parse(from.Text, CultureInfo.InvariantCulture);
        string[][] shortened =
        [
            [$"period.to={first.AddDays(Days - 1):O}"],
            [$"period.to={first.AddMonths(2).AddDays(-1):O}"],
        ];
        return Array.Find(shortened, keys => new Findings().Attempt(() => Scenario.Load(path, keys)) is not null) ?? [];
    }
}
