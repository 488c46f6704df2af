using StorageEval.Core.Input;
using StorageEval.Core.Memory;
using StorageEval.Core.Results;
using StorageEval.Core.Settings;
using StorageEval.Data.Runs;
using StorageEval.Memory;
using StorageEval.Studies;
using StorageEval.Studies.Common;

namespace StorageEval.Runs;

/// <summary>One study, run with checkpoints.</summary>
internal sealed class StudyJob(StudySettings settings, IStudy study, Findings findings) : IJob
{
    public StudySettings Settings => settings;

    public string Description => study.Description;

    public IReadOnlyList<string> Warnings => findings.Warnings;

    public required MemoryNeed Memory { get; init; }

    public string Kind => settings.Study;

    public string Currency => settings.Currency;

    public ResultFormat Format => settings.ResultFormat;

    /// <summary>Binds the keys and reads the files, or refuses with every problem found.</summary>
    public static StudyJob Prepare(MapNode written, string folder, IInputFiles files, UserCode? code = null)
    {
        var findings = new Findings();
        var settings = Bind(written, folder, findings);
        code?.SupplyTo(settings, findings);
        var inputs = new StudyInputs(settings, files, findings, SystemMemory.Limits);
        var study = findings.Attempt(() => settings.Prepare(inputs));
        findings.ThrowIfRefused();
        return new StudyJob(settings, study!, findings) { Memory = inputs.Memory.Need };
    }

    public static StudySettings Bind(MapNode written, string folder, Findings findings)
    {
        // A folder from another operating system only names files here, and none is opened by it.
        var start = Path.IsPathFullyQualified(folder) ? folder : Path.GetFullPath("/");
        var settings = (StudySettings?)new SettingsBinder(start, findings).Bind(SettingsType(written), written);
        findings.ThrowIfRefused();
        return settings!;
    }

    public IEnumerable<InputPath> InputPaths() => settings.Within<InputPath>();

    public async Task<StudyOutcome> RunAsync(IResultTables tables, Attempt attempt)
    {
        var context = new StudyContext(tables, attempt.Cluster, attempt.Options.Progress, attempt.Cancellation);
        var outcome = await (
            attempt.Options.NewPace() is { } pace ? RunSavingAsync(context, attempt, pace) : study.RunAsync(context)
        );
        List<string> warnings = [.. Warnings.Union(outcome.Warnings)];
        outcome.Warnings.Clear();
        outcome.Warnings.AddRange(warnings);
        return outcome;
    }

    private static Type SettingsType(MapNode written)
    {
        var name = (written["study"] as ScalarNode)?.Text.Trim();
        if (name is not null && StudyCatalog.SettingsTypes.TryGetValue(name, out var type))
            return type;
        var found = name is null
            ? "the key 'study' is missing or is not a name"
            : $"unknown study {Spelling.Quote(name)}";
        throw new InputException(
            written["study"]?.Place ?? written.Place,
            $"{found}; expected one of: {string.Join(", ", StudyCatalog.SettingsTypes.Keys)}."
        );
    }

    private async Task<StudyOutcome> RunSavingAsync(StudyContext context, Attempt attempt, SavingPace pace)
    {
        var siloCount = attempt.Cluster.Silos().Count;
        await using var checkpoints = new StoredCheckpoints(
            attempt.Work,
            context.Tables,
            pace,
            attempt.Options.Notify,
            attempt.Cancellation
        )
        {
            AfterCapture = UseNewSilosAsync,
        };
        await using var cluster = await RememberingCluster.OpenAsync(attempt);
        return await study.RunAsync(
            context with
            {
                Tables = attempt.KeepsRows ? checkpoints.Tables : context.Tables,
                Cluster = cluster,
                Checkpoints = checkpoints,
            }
        );

        async Task UseNewSilosAsync(Task saving)
        {
            if (attempt.Cluster.Silos().Count <= siloCount)
                return;
            await saving;
            throw new SiloJoinedException();
        }
    }
}
