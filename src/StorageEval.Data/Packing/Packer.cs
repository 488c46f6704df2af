using MessagePack;

namespace StorageEval.Data.Packing;

/// <summary>
/// Turns plain values into MessagePack and back, for messages between silos of one build. The bytes depend on the
/// names of types and private fields, so they are never stored.
/// </summary>
internal static class Packer
{
    public static byte[] Pack<T>(T value) => MessagePackSerializer.Serialize(value, new PackingSession());

    public static T Unpack<T>(ReadOnlyMemory<byte> bytes) =>
        MessagePackSerializer.Deserialize<T>(bytes, new PackingSession());
}
