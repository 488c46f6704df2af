using StorageEval.Data.Results;
using StorageEval.Data.Runs;
using StorageEval.Grains;
using StorageEval.Runs;
using StorageEval.Tests.Cli;
using StorageEval.Tests.Releases;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Runs;

public sealed class SolvedCaseTests : IDisposable
{
    private readonly Workspace _workspace = new();
    private readonly List<string> _news = [];

    public static TheoryData<string> Studies =>
        [.. ArchivedRuns.All.Where(run => run.Saved == ArchivedRuns.Solved).Select(run => run.Name)];

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public void Dispose() => _workspace.Dispose();

    [Theory]
    [MemberData(nameof(Studies))]
    public async Task A_study_finds_the_cases_that_it_saved_and_gives_the_same_files(string name)
    {
        foreach (var (file, text) in ArchivedRuns.Files())
            _workspace.Write(file, text);
        _workspace.Write("study.yaml", ArchivedRuns.All.Single(run => run.Name == name).Yaml);
        await using var cluster = await EmbeddedCluster.StartAsync(Cancellation);

        var savedFirst = await RunAsync(cluster, "store", "first");
        var savedAfresh = await RunAsync(cluster, "other-store", "afresh");
        await RunAsync(cluster, "store", "resumed");

        Assert.NotEmpty(savedFirst.Intersect(savedAfresh));
        Assert.Equal($"Going on with {savedFirst.Count} cases already solved.", Assert.Single(_news));
        SameResults.In(_workspace.PathOf("first"), _workspace.PathOf("resumed"));
    }

    /// <summary>Runs the study to its end but keeps its store, and gives the keys of the cases there.</summary>
    private async Task<HashSet<string>> RunAsync(GrainCluster cluster, string storeFolder, string outFolder)
    {
        var scenario = Scenario.Load(_workspace.PathOf("study.yaml"), [], forCluster: true);
        var store = new RunStore(new FolderBlobs(_workspace.PathOf(storeFolder)));
        await scenario.SaveInputsAsync(store, Cancellation);
        var job = await scenario.Submission.PrepareAsync(store, Cancellation);
        var options = new RunOptions(_workspace.PathOf(outFolder), false)
        {
            NewPace = () => new EveryBoundary(),
            Notify = _news.Add,
        };
        var attempt = new Attempt(cluster, store, options, Cancellation);
        using (var results = new ResultFolder(options.OutFolder, overwrite: false, new ProtectedInputs([])))
        {
            var summary = await RunFiles.WriteAsync(job, scenario.Submission, results, attempt);
            RunFiles.Publish(results, summary, Cancellation);
        }

        var solved = attempt.Work.At(ArchivedRuns.Solved);
        HashSet<string> keys = [];
        foreach (var batch in await solved.ListAsync(Cancellation))
            keys.UnionWith((await solved.LoadAsync<SolvedCases>(batch, Cancellation)).Results.Keys);
        return keys;
    }
}
