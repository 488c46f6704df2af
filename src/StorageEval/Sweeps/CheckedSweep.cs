using StorageEval.Core.Input;
using StorageEval.Core.Memory;
using StorageEval.Core.Settings;
using StorageEval.Data.Runs;
using StorageEval.Runs;

namespace StorageEval.Sweeps;

/// <summary>What is learnt by reading every case of a sweep before any is run.</summary>
internal sealed record CheckedSweep(
    string Description,
    RecordedRead[][] Reads,
    IReadOnlyCollection<InputPath> InputPaths,
    IReadOnlyList<string> Warnings
)
{
    /// <summary>Null if the cases differ in it.</summary>
    public long? Seed { get; private init; }

    /// <summary>Of the case that needs most in all, and the one that needs most heap. If they fit, all do.</summary>
    public MemoryNeed[] LargestNeeds { get; private init; } = [];

    /// <summary>Refuses with the problems of all cases, each under the first case that has it.</summary>
    public static CheckedSweep Of(Sweep sweep, string folder, InputRecorder inputs)
    {
        var findings = new Findings();
        HashSet<InputProblem> problems = [];
        HashSet<InputPath> paths = [];
        HashSet<long> seeds = [];
        List<RecordedRead[]> reads = [];
        List<MemoryNeed> needs = [];
        string? first = null;
        foreach (var one in sweep.Cases)
        {
            try
            {
                var study = StudyJob.Prepare(one.ApplyTo(sweep.Base), folder, inputs);
                first ??= study.Description;
                seeds.Add(study.Settings.Seed);
                needs.Add(AsCase(study.Memory, one));
                paths.UnionWith(study.InputPaths());
                foreach (var warning in study.Warnings)
                    findings.Warn(warning);
            }
            catch (InputException refusal)
            {
                foreach (var problem in refusal.Problems.Where(problems.Add))
                    findings.Refuse(problem.Place, $"{problem.Message} (Case {one.Number}: {one.Label()}.)");
            }

            reads.Add(inputs.TakeReads());
        }

        findings.ThrowIfRefused();
        return new CheckedSweep(
            $"A sweep of {SweepComparison.Counted(reads.Count)}. The first: {first}",
            [.. reads],
            paths,
            findings.Warnings
        )
        {
            Seed = seeds.Count == 1 ? seeds.First() : null,
            LargestNeeds = [needs.MaxBy(need => need.Bytes())!, needs.MaxBy(need => need.HeapBytes())!],
        };
    }

    /// <summary>The scenario as written, but able to run from any folder. Defaults are left out, since they may differ by case.</summary>
    public SettingNode WithFullPaths(SettingNode written) =>
        Rewrite(
            written,
            InputPaths.DistinctBy(path => path.Place).ToDictionary(path => path.Place, path => path.FullPath)
        );

    /// <summary>A case runs on one silo.</summary>
    private static MemoryNeed AsCase(MemoryNeed need, SweepCase one) =>
        new([
            .. need.Uses.Select(use =>
                use with
                {
                    Purpose = $"{use.Purpose} in case {one.Number}",
                    IsDealtOut = false,
                }
            ),
        ]);

    private static SettingNode Rewrite(SettingNode node, Dictionary<Place, string> paths) =>
        node switch
        {
            ScalarNode when paths.TryGetValue(node.Place, out var path) => new ScalarNode(node.Place, path),
            ListNode list => list with { Items = [.. list.Items.Select(item => Rewrite(item, paths))] },
            MapNode map => map with
            {
                Entries = [.. map.Entries.Select(entry => KeyValuePair.Create(entry.Key, Rewrite(entry.Value, paths)))],
            },
            _ => node,
        };
}
