using System.Security.Cryptography;
using StorageEval.Data.Packing;

namespace StorageEval.Data.Runs;

/// <summary>What was stored is missing, has changed, or is of a format that this version cannot read.</summary>
internal sealed class DamagedDataException(string name, string cause)
    : IOException($"{name} in the run store {cause}.");

/// <summary>A folder of the run store. Each entry is a format mark, the SHA-256 of its content, and that content.</summary>
internal sealed class RunStore(IBlobs blobs, string folder = "")
{
    private static readonly int HeaderLength = Mark.Length + SHA256.HashSizeInBytes;

    /// <summary>From the root of the store, ending with a slash.</summary>
    public string Folder { get; } = folder;

    private static ReadOnlySpan<byte> Mark => "StorageEval 1\n"u8;

    public RunStore At(string subfolder) => new(blobs, $"{Folder}{subfolder}/");

    /// <summary>The folder that another store on the same blobs has as its <see cref="Folder"/>.</summary>
    public RunStore Open(string fromRoot) => new(blobs, fromRoot);

    public Task SaveAsync<T>(string name, T value, CancellationToken cancellation) =>
        WriteAsync(name, Packer.Pack(value), cancellation);

    public async Task<T> LoadAsync<T>(string name, CancellationToken cancellation) =>
        Packer.TryUnpack<T>(await ReadAsync(name, cancellation), out var value)
            ? value
            : throw new DamagedDataException(Folder + name, "is in the layout of another version");

    public Task WriteAsync(string name, ReadOnlyMemory<byte> content, CancellationToken cancellation) =>
        blobs.WriteAsync(Folder + name, [.. Mark, .. SHA256.HashData(content.Span), .. content.Span], cancellation);

    public async Task<ReadOnlyMemory<byte>> ReadAsync(string name, CancellationToken cancellation)
    {
        var entry = await blobs.ReadAsync(Folder + name, cancellation)
            ?? throw new DamagedDataException(Folder + name, "is missing");
        if (entry.Length < HeaderLength || !entry.AsSpan().StartsWith(Mark))
            throw new DamagedDataException(Folder + name, "is damaged, or of another format");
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
}
