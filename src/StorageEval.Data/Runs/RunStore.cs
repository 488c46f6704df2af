using System.Security.Cryptography;
using StorageEval.Core.Input;
using StorageEval.Core.Records;
using StorageEval.Data.Records;

namespace StorageEval.Data.Runs;

/// <summary>What was stored is missing, has changed, or cannot be read.</summary>
internal sealed class DamagedDataException(string name, string cause)
    : IOException($"{name} in the run store {cause}.");

/// <summary>A folder of the run store. An entry is a format mark, its content's SHA-256, and the content.</summary>
internal sealed class RunStore(IBlobs blobs, string folder = "")
{
    // Format 1 differs only in its content, which RecordBytes tells apart.
    private const int Format = 2;

    private static readonly int HeaderLength = Mark.Length + SHA256.HashSizeInBytes;

    /// <summary>From the root of the store, ending with a slash.</summary>
    public string Folder { get; } = folder;

    private static ReadOnlySpan<byte> Mark => "StorageEval 2\n"u8;

    public RunStore At(string subfolder) => new(blobs, $"{Folder}{subfolder}/");

    /// <summary>The folder that another store on the same blobs has as its <see cref="Folder"/>.</summary>
    public RunStore Open(string fromRoot) => new(blobs, fromRoot);

    public Task SaveAsync<T>(string name, T record, CancellationToken cancellation)
        where T : IStoredRecord => WriteAsync(name, RecordBytes.Write(record), cancellation);

    public async Task<T> LoadAsync<T>(string name, CancellationToken cancellation)
        where T : IStoredRecord => Decode(name, await ReadAsync(name, cancellation), RecordBytes.Read<T>);

    /// <summary>Reports content that <paramref name="read"/> cannot make sense of as damage to the entry.</summary>
    public T Decode<T>(string name, ReadOnlyMemory<byte> content, Func<ReadOnlyMemory<byte>, T> read)
    {
        try
        {
            return read(content);
        }
        catch (Exception fault) when (IsFaultOfContent(fault))
        {
            throw new DamagedDataException(Folder + name, $"cannot be read: {fault.Message.TrimEnd('.')}");
        }
    }

    /// <inheritdoc cref="Decode{T}"/>
    public void Decode(string name, ReadOnlyMemory<byte> content, Action<ReadOnlyMemory<byte>> read) =>
        Decode(name, content, bytes =>
        {
            read(bytes);
            return true;
        });

    public Task WriteAsync(string name, ReadOnlyMemory<byte> content, CancellationToken cancellation) =>
        blobs.WriteAsync(Folder + name, [.. Mark, .. SHA256.HashData(content.Span), .. content.Span], cancellation);

    public async Task<ReadOnlyMemory<byte>> ReadAsync(string name, CancellationToken cancellation)
    {
        // Stored data names other entries, and must not lead out of the store.
        if (name.Split('/').Any(part => part is "" or "." or "..") || name.AsSpan().ContainsAny('\\', ':', '\0'))
            throw new DamagedDataException(Folder + Spelling.Quote(name), "is not the name of an entry");
        var entry = await blobs.ReadAsync(Folder + name, cancellation)
            ?? throw new DamagedDataException(Folder + name, "is missing");
        var format = FormatOf(entry);
        if (format > Format)
            throw RecordFormat.FromNewerRelease(Folder + name, format, Format);
        if (format < 1 || entry.Length < HeaderLength)
            throw new DamagedDataException(Folder + name, "is damaged");
        var content = entry.AsMemory(HeaderLength);
        return entry.AsSpan(Mark.Length).StartsWith(SHA256.HashData(content.Span))
            ? content
            : throw new DamagedDataException(Folder + name, "fails its checksum");
    }

    /// <summary>The names of the entries here and below, in order.</summary>
    public async Task<List<string>> ListAsync(CancellationToken cancellation) =>
        [
            .. (await blobs.ListAsync(Folder, cancellation))
                .Select(name => name[Folder.Length..])
                .Order(StringComparer.Ordinal),
        ];

    public Task DeleteAsync(string name, CancellationToken cancellation) =>
        blobs.DeleteAsync(Folder + name, cancellation);

    public async Task ClearAsync(CancellationToken cancellation) =>
        await Parallel.ForEachAsync(await ListAsync(cancellation), cancellation, async (name, token) =>
            await DeleteAsync(name, token)
        );

    /// <summary>Bytes of the wrong form can make a reader fail in any way, but for those of the machine.</summary>
    public static bool IsFaultOfContent(Exception fault) =>
        fault is EndOfStreamException
        || fault is not (IOException or UnauthorizedAccessException or OutOfMemoryException or InputException);

    /// <summary>The number in an entry's mark, or 0 if it has no mark.</summary>
    private static int FormatOf(ReadOnlySpan<byte> entry)
    {
        var product = "StorageEval "u8;
        var end = entry.IndexOf((byte)'\n');
        var hasMark = entry.StartsWith(product) && end > 0;
        return hasMark && int.TryParse(entry[product.Length..end], out var format) ? format : 0;
    }
}
