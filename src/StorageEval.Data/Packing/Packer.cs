using System.Buffers;
using System.Diagnostics.CodeAnalysis;
using System.Security.Cryptography;
using MessagePack;

namespace StorageEval.Data.Packing;

/// <summary>Turns plain values into MessagePack and back, for messages between silos and for the run store.</summary>
internal static class Packer
{
    public static byte[] Pack<T>(T value) => MessagePackSerializer.Serialize(value, new PackingSession());

    public static T Unpack<T>(ReadOnlyMemory<byte> bytes) =>
        MessagePackSerializer.Deserialize<T>(bytes, new PackingSession());

    /// <summary>False for what another version packed in a layout that this one does not have.</summary>
    public static bool TryUnpack<T>(ReadOnlyMemory<byte> bytes, [MaybeNullWhen(false)] out T value)
    {
        try
        {
            value = Unpack<T>(bytes);
            return true;
        }
        catch (MessagePackSerializationException)
        {
            value = default;
            return false;
        }
    }

    public static string HashOf(ReadOnlySpan<byte> bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes));

    /// <summary>The hash of what <see cref="Pack"/> would give, without holding it.</summary>
    public static string Hash<T>(T value)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        MessagePackSerializer.Serialize(new HashingWriter(hash), value, new PackingSession());
        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    private sealed class HashingWriter(IncrementalHash hash) : IBufferWriter<byte>
    {
        private byte[] _buffer = new byte[1024];

        public void Advance(int count) => hash.AppendData(_buffer, 0, count);

        public Memory<byte> GetMemory(int sizeHint = 0) =>
            sizeHint > _buffer.Length ? _buffer = new byte[sizeHint] : _buffer;

        public Span<byte> GetSpan(int sizeHint = 0) => GetMemory(sizeHint).Span;
    }
}
