using StorageEval.Core.Records;

namespace StorageEval.Runs;

/// <summary>A batch of results, each as the bytes of its tree, by their keys.</summary>
internal sealed record SolvedCases(Dictionary<string, byte[]> Results) : IStoredRecord
{
    // Version 1 is not read. Its keys were hashes of the working types of its day, which can no longer be made.
    public static RecordFormat StoredAs { get; } = new("solved-cases", 2);
}
