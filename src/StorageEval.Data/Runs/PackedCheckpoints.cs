using StorageEval.Core.Records;
using StorageEval.Data.Packing;

namespace StorageEval.Data.Runs;

/// <summary>Packs, field by field, the states that are not yet stored records.</summary>
internal static class PackedCheckpoints
{
    /// <summary>Null for a state that is not a stored record.</summary>
    public static RecordFormat? FormatOf<TState>() =>
        (RecordFormat?)typeof(TState).GetProperty(nameof(IStoredRecord.StoredAs))?.GetValue(null);

    public static byte[] Write<TState>(TState state, string[] segments) =>
        Packer.Pack(new Checkpoint<TState>(state, segments));

    public static (TState State, string[] Segments) Read<TState>(ReadOnlyMemory<byte> bytes)
    {
        var checkpoint = Packer.Unpack<Checkpoint<TState>>(bytes);
        return (checkpoint.State, checkpoint.Segments);
    }

    private sealed record Checkpoint<TState>(TState State, string[] Segments);
}
