using StorageEval.Core.Memory;
using StorageEval.Core.Records;
using StorageEval.Core.Settings;
using StorageEval.Data.Records;
using StorageEval.Data.Results;
using StorageEval.Data.Runs;
using StorageEval.Sweeps;

namespace StorageEval.Runs;

/// <summary>A checked scenario in a form that any silo can run. What its files gave is in the run store.</summary>
/// <param name="Name">The scenario file's, without its extension.</param>
/// <param name="Description">One line on what it runs.</param>
/// <param name="Written">Its keys, after <c>--set</c>.</param>
/// <param name="Folder">What its paths start from.</param>
/// <param name="ResolvedYaml">The <c>scenario.yaml</c> of its results.</param>
/// <param name="Reads">For each case, of which there is one unless it is a sweep.</param>
/// <param name="Warnings">About the text of the scenario and its tables, which a silo does not see.</param>
internal sealed record Submission(
    string Name,
    string Description,
    SavedSetting Written,
    string Folder,
    string ResolvedYaml,
    RecordedRead[][] Reads,
    string[] Warnings
) : IStoredRecord
{
    public const string InputsFolder = "inputs";

    public static RecordFormat StoredAs { get; } = new("submission", 2, FromVersion1);

    public required Provenance Provenance { get; init; }

    /// <summary>
    /// The study's; for a sweep, those of its largest cases. Empty if an earlier release submitted it.
    /// </summary>
    public required MemoryNeed[] MemoryNeeds { get; init; }

    public async Task<IJob> PrepareAsync(RunStore store, CancellationToken cancellation)
    {
        var written = (MapNode)Written.ToNode();
        if (Sweep.Read(written, []) is { } sweep)
            return new SweepJob(sweep, this);
        var content = await FetchAsync(Reads[0], store, [], cancellation);
        return StudyJob.Prepare(Sweep.Without(written), Folder, new InputPlayer(Reads[0], content));
    }

    /// <summary>The content of some reads, taken from <paramref name="atHand"/> where it is there.</summary>
    public static async Task<Dictionary<string, ReadOnlyMemory<byte>>> FetchAsync(
        RecordedRead[] reads,
        RunStore store,
        Dictionary<string, ReadOnlyMemory<byte>> atHand,
        CancellationToken cancellation
    )
    {
        Dictionary<string, ReadOnlyMemory<byte>> content = [];
        foreach (var hash in reads.Select(read => read.Content).Distinct())
            content[hash] = atHand.TryGetValue(hash, out var known)
                ? known
                : await store.At(InputsFolder).ReadAsync(hash, cancellation);
        return content;
    }

    private static StoredNode FromVersion1(StoredNode old) =>
        old.With("Written", SavedSetting.FromVersion1(old["Written"]))
            .With("MemoryNeeds", StoredNode.From(Array.Empty<MemoryNeed>()));
}
