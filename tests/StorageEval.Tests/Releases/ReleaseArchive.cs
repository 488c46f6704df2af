using System.IO.Compression;
using StorageEval.Cli;
using StorageEval.Clusters;
using StorageEval.Data.Runs;
using StorageEval.Runs;
using StorageEval.Tests.Cli;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Releases;

/// <summary>
/// Saves what users of this version may have stored, for <see cref="ReleaseTests"/> to open in every later one.
/// </summary>
public sealed class ReleaseArchive
{
    /// <summary>Stands for the checkout's folder in a stored scenario.</summary>
    internal const string RootMark = "CHECKOUT";

    internal static string Folder { get; } = Path.Combine(Checkout.Root, "tests", "StorageEval.Tests", "Releases");

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    // It writes into the checkout, so it runs only when asked for.
#if ARCHIVE
    [Fact]
#endif
    public static async Task Write_this_versions_archive()
    {
        using var release = new Workspace();
        release.Write("schema.json", ScenarioSchema.Text());
        release.Write(StoredRecords.FileName, string.Join('\n', StoredRecords.Lines()));
        var scenarios = Path.Combine(Checkout.Root, "scenarios");
        foreach (var path in Directory.GetFiles(scenarios, "*.yaml", SearchOption.AllDirectories))
        {
            var resolved = Scenario.Load(path, []).Submission.ResolvedYaml;
            release.Write($"resolved/{Path.GetFileName(path)}", resolved.Replace(Checkout.Root, RootMark));
        }

        foreach (var path in Directory.GetFiles(Path.Combine(scenarios, "grid"), "*.csv"))
            release.Write($"{ArchivedRuns.GridFolder}/{Path.GetFileName(path)}", File.ReadAllText(path));
        foreach (var (name, text) in ArchivedRuns.Files())
            release.Write(name, text);
        foreach (var run in ArchivedRuns.All)
            release.Write($"{run.Name}.yaml", run.Yaml);
        foreach (var run in ArchivedRuns.All)
            await SaveAsync(run, release);

        // Cases this small outrun the interruption.
        File.Delete(release.PathOf("sweep/partial/checkpoints/work/finished/6"));

        var version = Fingerprint.ThisBuild.Split('+')[0];
        await ZipFile.CreateFromDirectoryAsync(release.Root, Path.Combine(Folder, $"{version}.zip"), Cancellation);
    }

    private static async Task SaveAsync(ArchivedRun run, Workspace release)
    {
        var path = release.PathOf($"{run.Name}.yaml");
        var scenario = Scenario.Load(path, [], forCluster: true);
        var storeFolder = await InterruptAsync(scenario, run, release.PathOf(run.Name));
        if (scenario.Submission.Reads[0].Length > 0)
            await SubmitAsync(scenario.Submission, storeFolder);

        var finished = release.PathOf($"finished/{run.Name}");
        await Scenario.Load(path, []).RunAsync(new RunOptions(finished, false), Cancellation);
        File.Delete(Path.Combine(finished, "report.html"));
        foreach (var workbook in Directory.GetFiles(finished, "*.xlsx").Where(_ => run.Name != "market"))
            File.Delete(workbook);
    }

    /// <summary>Adds what a cluster keeps of a run, beside what its files gave.</summary>
    private static async Task SubmitAsync(Submission submission, string storeFolder)
    {
        var store = new RunStore(new FolderBlobs(storeFolder));
        var now = DateTimeOffset.UtcNow;
        var fingerprint = Fingerprint.Of(submission);
        var first = new RunStatus(ClusterStore.NewId(), submission.Name, submission.Description, now, fingerprint);
        await store.SaveAsync(ClusterStore.SubmissionName, submission, Cancellation);
        await store.SaveAsync(ClusterStore.FirstStatusName, first, Cancellation);

        var running = first with
        {
            State = RunState.Running,
            Progress = 0.5,
            Attempts = 1,
            Notices = [new Notice(now, "Attempt 1 runs on 1 silo.")],
        };
        var json = running.ToJson();
        await File.WriteAllBytesAsync(Path.Combine(storeFolder, "status.json"), json, Cancellation);
    }

    /// <summary>Stops a run that has saved something and passed its share of work. Gives its store's folder.</summary>
    private static async Task<string> InterruptAsync(Scenario scenario, ArchivedRun run, string folder)
    {
        var store = Path.Combine(folder, "partial", "checkpoints");
        var saved = Path.Combine(store, Attempt.WorkFolder, run.Saved);
        using var interruption = new CancellationTokenSource();
        var watch = new Watch(run.Share, saved, interruption);
        var options = new RunOptions(folder, false) { NewPace = () => watch, Progress = watch };
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => scenario.RunAsync(options, interruption.Token));
        Assert.NotEmpty(Directory.GetFiles(saved));
        return store;
    }

    /// <summary>Saves at every boundary, and looks each time whether the run should be interrupted.</summary>
    private sealed class Watch(double share, string saved, CancellationTokenSource interruption)
        : SavingPace,
            IProgress<double>
    {
        private const int WritingMilliseconds = 100;

        private double _done;

        public override bool IsDue
        {
            get
            {
                Look();
                return true;
            }
        }

        public void Report(double value)
        {
            _done = value;
            Look();
        }

        private void Look()
        {
            if (interruption.IsCancellationRequested)
                return;
            Thread.Sleep(WritingMilliseconds);
            if (_done >= share && Directory.Exists(saved) && Directory.GetFiles(saved).Any(IsWhole))
                interruption.Cancel();
        }

        private static bool IsWhole(string file) => !Path.HasExtension(file);
    }
}
