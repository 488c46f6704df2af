using StorageEval.Core.Records;
using StorageEval.Data.Records;
using StorageEval.Data.Records.Version1;

namespace StorageEval.Data.Runs;

/// <summary>A study's state, and the names of the segments that hold the rows written up to it.</summary>
internal sealed record SavedCheckpoint(VersionedTree State, string[] Segments) : IStoredRecord
{
    public static RecordFormat StoredAs { get; } = new("checkpoint", 2);

    /// <summary>Version 1 packed the state and the segments as one, in a layout for each kind of state.</summary>
    public static SavedCheckpoint Read(ReadOnlyMemory<byte> bytes, string stateName)
    {
        if (!RecordBytes.IsVersion1(bytes))
            return RecordBytes.Read<SavedCheckpoint>(bytes);
        var old = Version1Reader.Read(stateName, bytes);
        return new SavedCheckpoint(new VersionedTree(stateName, 1, old["State"]), old["Segments"].To<string[]>());
    }
}
