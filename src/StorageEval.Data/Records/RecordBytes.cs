using MessagePack;
using StorageEval.Core.Records;
using StorageEval.Data.Records.Version1;

namespace StorageEval.Data.Records;

/// <summary>Writes a record with its name and version, and reads one of any version up to today's.</summary>
internal static class RecordBytes
{
    // No MessagePack value starts with this byte, so it tells a record from what version 1 packed.
    private static ReadOnlySpan<byte> Start => [MessagePackCode.NeverUsed];

    public static bool IsVersion1(ReadOnlyMemory<byte> bytes) => !bytes.Span.StartsWith(Start);

    public static byte[] Write<T>(T record)
        where T : IStoredRecord => Write(T.StoredAs, StoredNode.From(record));

    public static byte[] Write(RecordFormat format, StoredNode tree) =>
        TreeBytes.Write(StoredNode.From(format.Label(tree)), Start);

    public static T Read<T>(ReadOnlyMemory<byte> bytes)
        where T : IStoredRecord => Read(T.StoredAs, bytes).To<T>();

    public static StoredNode Read(RecordFormat format, ReadOnlyMemory<byte> bytes)
    {
        var stored = IsVersion1(bytes)
            ? new VersionedTree(format.Name, 1, Version1Reader.Read(format.Name, bytes))
            : TreeBytes.Read(bytes[Start.Length..]).To<VersionedTree>();
        return format.Upgrade(stored);
    }
}
