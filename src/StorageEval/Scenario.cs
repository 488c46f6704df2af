using StorageEval.Core.Input;
using StorageEval.Core.Settings;
using StorageEval.Data;
using StorageEval.Data.Records;
using StorageEval.Data.Results;
using StorageEval.Data.Runs;
using StorageEval.Data.Scenarios;
using StorageEval.Grains;
using StorageEval.Memory;
using StorageEval.Runs;
using StorageEval.Sweeps;

namespace StorageEval;

/// <summary>A scenario whose input has been read and checked, ready to run.</summary>
internal sealed class Scenario
{
    private readonly string _path;
    private readonly IJob _job;
    private readonly InputRecorder _inputs;
    private readonly string[] _inputPaths;

    private Scenario(
        Submission submission,
        IJob job,
        InputRecorder inputs,
        IEnumerable<InputPath> inputPaths,
        string path
    )
    {
        Submission = submission;
        Identity = new RunIdentity(submission, inputs);
        _path = path;
        _job = job;
        _inputs = inputs;
        _inputPaths = [path, .. inputPaths.Select(input => input.FullPath)];
    }

    public Submission Submission { get; }

    public RunIdentity Identity { get; }

    /// <inheritdoc cref="Studies.Common.IStudy.Description"/>
    public string Description => Submission.Description;

    /// <inheritdoc cref="Findings.Warnings"/>
    public IReadOnlyList<string> Warnings { get; private init; } = [];

    /// <summary>
    /// A library user's code may change while the scenario does not, so its results are never reused.
    /// </summary>
    private bool HasUserCode { get; init; }

    /// <summary>Reads a scenario and all its files, or refuses with every problem found.</summary>
    /// <param name="path">The scenario file.</param>
    /// <param name="overrides">Each is <c>KEY=VALUE</c>, and takes the place of what the file says.</param>
    /// <param name="forCluster">Keeps a copy of all that is read, to be sent to the silos.</param>
    /// <param name="code">A library user's own.</param>
    public static Scenario Load(
        string path,
        IReadOnlyList<string> overrides,
        bool forCluster = false,
        UserCode? code = null
    )
    {
        var encodings = new Findings();
        return Check(
            ScenarioYaml.Load(path, overrides, encodings),
            Path.GetFullPath(path),
            overrides,
            encodings,
            forCluster,
            code
        );
    }

    /// <summary>Like <see cref="Load"/>, for text that stands for a file in <paramref name="folder"/>.</summary>
    public static Scenario Parse(string text, string folder, IReadOnlyList<string> overrides, UserCode? code)
    {
        const string Name = "scenario";
        var written =
            YamlNodes.Parse(text, new Place(Name, 1)) as MapNode
            ?? throw new InputException(new Place(Name), "expected keys and values, such as 'study: market'.");
        return Check(
            overrides.Aggregate(written, Overrides.Apply),
            Path.Combine(folder, Name),
            overrides,
            new Findings(),
            forCluster: false,
            code
        );
    }

    /// <summary>
    /// Runs the study in this process. <paramref name="outFolder"/> gets its results only if it succeeds with a clean
    /// audit.
    /// </summary>
    public Task<RunSummary> RunAsync(
        string outFolder,
        bool overwrite,
        IProgress<double> progress,
        CancellationToken cancellation
    ) => RunAsync(new RunOptions(outFolder, overwrite) { Progress = progress }, cancellation);

    /// <inheritdoc cref="RunAsync(string, bool, IProgress{double}, CancellationToken)"/>
    public async Task<RunSummary> RunAsync(RunOptions options, CancellationToken cancellation)
    {
        if (MemoryShortfall() is { } shortfall)
            throw new InputException([shortfall]);

        using var results = OpenResults(options);
        if (results.HoldsResultsAlready && !HasUserCode)
            return RunFiles.AlreadyPublished(options);

        var store = new RunStore(new FolderBlobs(results.StorePath));
        var (work, wasResumed) = (store.At(Attempt.WorkFolder), Directory.Exists(results.StorePath));
        var begunBy = await Identity.ClaimAsync(store, options, cancellation);
        results.KeepsStore = true;
        var isOver = false;
        try
        {
            await SaveInputsAsync(store, cancellation);
            RunSummary summary;
            await using (var cluster = await EmbeddedCluster.StartAsync(store, cancellation))
                summary = await RunFiles.WriteAsync(
                    _job,
                    Submission,
                    results,
                    new Attempt(cluster, store, options, cancellation),
                    begunBy
                );
            isOver = summary.Audit.Violations > 0;
            RunFiles.Publish(results, summary, cancellation);
            isOver = summary.Failure is null;
            return summary;
        }
        finally
        {
            results.KeepsStore = !isOver && (wasResumed || (await work.ListAsync(CancellationToken.None)).Count > 0);
            if (results.KeepsStore && !results.AwaitsCommit)
                options.Notify(
                    "What is done so far has been saved; run the same command with --resume to go on from there."
                );
        }
    }

    /// <summary>Why the run cannot fit in this process's memory; null if it may.</summary>
    public InputProblem? MemoryShortfall()
    {
        var shortfalls = Submission.MemoryNeeds.Select(need => need.Shortfall(SystemMemory.Limits));
        return shortfalls.OfType<string>().FirstOrDefault() is { } cause ? new(new Place(_path), cause) : null;
    }

    public ResultFolder OpenResults(RunOptions options) =>
        new(
            options.OutFolder,
            options.Overwrite,
            new ProtectedInputs(_inputPaths),
            options.Resume,
            Identity.Fingerprint.Origin()
        )
        {
            Format = _job.Format,
        };

    public Task SaveInputsAsync(RunStore store, CancellationToken cancellation) =>
        Parallel.ForEachAsync(_inputs.Content, cancellation, async (input, token) =>
            await store.At(Submission.InputsFolder).WriteAsync(input.Key, input.Value, token)
        );

    private static Scenario Check(
        MapNode written,
        string fullPath,
        IReadOnlyList<string> overrides,
        Findings encodings,
        bool forCluster,
        UserCode? code
    )
    {
        using var opened = new OpenedFiles();
        var (name, folder) = (Path.GetFileNameWithoutExtension(fullPath), Path.GetDirectoryName(fullPath)!);
        if (Sweep.Read(written, overrides) is { } sweep)
        {
            if (code is { IsEmpty: false })
                throw new InputException(
                    written[Sweep.Key]!.Place,
                    "a sweep cannot use a custom forecast or strategy; run its cases in a loop, each with its own overrides."
                );
            var shared = new InputRecorder(encodings, keepsContent: true);
            var cases = CheckedSweep.Of(sweep, folder, shared);
            var all = new Submission(
                name,
                cases.Description,
                SavedSetting.Of(written),
                folder,
                Yaml(cases.WithFullPaths(written)),
                cases.Reads,
                [.. encodings.Warnings]
            )
            {
                Provenance = new(Fingerprint.ThisBuild, cases.Seed, opened.Hashes()),
                MemoryNeeds = cases.LargestNeeds,
            };
            return new Scenario(all, new SweepJob(sweep, all), shared, cases.InputPaths, fullPath)
            {
                Warnings = [.. all.Warnings, .. cases.Warnings],
            };
        }

        var inputs = new InputRecorder(encodings, keepsContent: forCluster);
        var study = StudyJob.Prepare(Sweep.Without(written), folder, inputs, code);
        var one = new Submission(
            name,
            study.Description,
            SavedSetting.Of(written),
            folder,
            Yaml(SettingsWriter.Write(study.Settings)),
            [inputs.TakeReads()],
            [.. encodings.Warnings]
        )
        {
            Provenance = new(Fingerprint.ThisBuild, study.Settings.Seed, opened.Hashes()),
            MemoryNeeds = [study.Memory],
        };
        return new Scenario(one, study, inputs, study.InputPaths(), fullPath)
        {
            Warnings = [.. one.Warnings, .. study.Warnings],
            HasUserCode = code is { IsEmpty: false },
        };
    }

    private static string Yaml(SettingNode scenario)
    {
        using var text = new StringWriter();
        ScenarioYaml.Write(scenario, text);
        return text.ToString();
    }
}
