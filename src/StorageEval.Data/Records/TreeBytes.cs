using System.Buffers;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using MessagePack;
using StorageEval.Core.Records;

namespace StorageEval.Data.Records;

/// <summary>A tree as MessagePack. A record is a map by member name, and an array of doubles is its bytes.</summary>
internal static class TreeBytes
{
    private const sbyte NumbersExtension = 1;

    // A scenario takes three levels of a tree for each of its own, and no record comes near this.
    private const int MaxDepth = 256;

    public static byte[] Write(StoredNode tree, ReadOnlySpan<byte> prefix = default)
    {
        // Measuring first is quicker than growing a buffer, for the checkpoint of a large fleet.
        var length = prefix.Length;
        Send(tree, forHash: false, piece => length = checked(length + piece.Length));
        var bytes = new byte[length];
        using var filling = new MemoryStream(bytes);
        filling.Write(prefix);
        Send(tree, forHash: false, filling.Write);
        return bytes;
    }

    public static StoredNode Read(ReadOnlyMemory<byte> bytes)
    {
        var reader = new MessagePackReader(bytes);
        return Read(ref reader, depth: 0);
    }

    /// <summary>Keeps stored bytes from using up the stack.</summary>
    public static void CheckDepth(int depth)
    {
        if (depth > MaxDepth)
            throw new InvalidDataException($"it is nested more than {MaxDepth} levels deep");
    }

    /// <summary>
    /// Neither the order of members counts, nor those that are null. So a record that gains a member keeps its hash
    /// wherever that member is null.
    /// </summary>
    public static string Hash(StoredNode tree)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        Send(tree, forHash: true, hash.AppendData);
        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    public static double[] ToNumbers(ReadOnlySequence<byte> bytes)
    {
        var numbers = new double[bytes.Length / sizeof(double)];
        bytes.CopyTo(MemoryMarshal.AsBytes(numbers.AsSpan()));
        return numbers;
    }

    private static void Send(StoredNode tree, bool forHash, Action<ReadOnlySpan<byte>> take)
    {
        var writer = new MessagePackWriter(new PassingWriter(take));
        Write(ref writer, tree, forHash);
        writer.Flush();
    }

    private static void Write(ref MessagePackWriter writer, StoredNode node, bool forHash)
    {
        switch (node.Value)
        {
            case null:
                writer.WriteNil();
                break;
            case bool flag:
                writer.Write(flag);
                break;
            case long whole:
                writer.Write(whole);
                break;
            case double number:
                writer.Write(number);
                break;
            case string text:
                writer.Write(text);
                break;
            case byte[] bytes:
                writer.Write(bytes);
                break;
            case double[] numbers:
                var raw = MemoryMarshal.AsBytes(numbers.AsSpan());
                writer.WriteExtensionFormatHeader(new ExtensionHeader(NumbersExtension, raw.Length));
                writer.WriteRaw(raw);
                break;
            case StoredNode[] items:
                writer.WriteArrayHeader(items.Length);
                foreach (var item in items)
                    Write(ref writer, item, forHash);
                break;
            default:
                WriteMembers(ref writer, forHash ? Canonical(node.Members) : node.Members, forHash);
                break;
        }
    }

    private static void WriteMembers(ref MessagePackWriter writer, StoredMembers members, bool forHash)
    {
        writer.WriteMapHeader(members.Names.Length);
        for (var index = 0; index < members.Names.Length; index++)
        {
            writer.Write(members.Names[index]);
            Write(ref writer, members.Values[index], forHash);
        }
    }

    private static StoredMembers Canonical(StoredMembers members)
    {
        var kept = Enumerable
            .Range(0, members.Names.Length)
            .Where(index => !members.Values[index].IsNull)
            .OrderBy(index => members.Names[index], StringComparer.Ordinal)
            .ToArray();
        return new StoredMembers(
            Array.ConvertAll(kept, index => members.Names[index]),
            Array.ConvertAll(kept, index => members.Values[index])
        );
    }

    private static StoredNode Read(ref MessagePackReader reader, int depth)
    {
        CheckDepth(depth);
        if (reader.TryReadNil())
            return default;
        return reader.NextMessagePackType switch
        {
            MessagePackType.Boolean => new StoredNode(reader.ReadBoolean()),
            MessagePackType.Integer => new StoredNode(reader.ReadInt64()),
            MessagePackType.Float => new StoredNode(reader.ReadDouble()),
            MessagePackType.String => new StoredNode(reader.ReadString()),
            MessagePackType.Binary => new StoredNode(reader.ReadBytes()!.Value.ToArray()),
            MessagePackType.Extension => new StoredNode(ToNumbers(reader.ReadExtensionFormat().Data)),
            MessagePackType.Array => ReadItems(ref reader, depth),
            _ => ReadMembers(ref reader, depth),
        };
    }

    private static StoredNode ReadItems(ref MessagePackReader reader, int depth)
    {
        var items = new StoredNode[reader.ReadArrayHeader()];
        for (var index = 0; index < items.Length; index++)
            items[index] = Read(ref reader, depth + 1);
        return new StoredNode(items);
    }

    private static StoredNode ReadMembers(ref MessagePackReader reader, int depth)
    {
        var count = reader.ReadMapHeader();
        var members = new StoredMembers(new string[count], new StoredNode[count]);
        for (var index = 0; index < count; index++)
        {
            members.Names[index] = reader.ReadString()!;
            members.Values[index] = Read(ref reader, depth + 1);
        }

        return new StoredNode(members);
    }

    /// <summary>Passes on what is written, a piece at a time, without holding it.</summary>
    private sealed class PassingWriter(Action<ReadOnlySpan<byte>> take) : IBufferWriter<byte>
    {
        private byte[] _buffer = new byte[1024];

        public void Advance(int count) => take(_buffer.AsSpan(0, count));

        public Memory<byte> GetMemory(int sizeHint = 0)
        {
            if (sizeHint > _buffer.Length)
                _buffer = new byte[sizeHint];
            return _buffer;
        }

        public Span<byte> GetSpan(int sizeHint = 0) => GetMemory(sizeHint).Span;
    }
}
