using Azure;
using Azure.Core;
using Azure.Storage;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using StorageEval.Core.Input;

namespace StorageEval.Data.Runs;

/// <summary>A blob's content and metadata, with the tag that changes at each write.</summary>
internal sealed record TaggedBlob(byte[] Content, IDictionary<string, string> Metadata, ETag Tag);

/// <summary>Blobs in a container of an Azure Storage account.</summary>
internal sealed class AzureBlobs : IBlobs
{
    private const string Container = "storageeval";

    // Each block is a request with a time limit of its own, so small ones get through a slow link.
    private const long BlockBytes = 512 << 10;
    private const int MaxBlocksInBlob = 50_000;

    // An account with a hierarchical namespace lists its directories as blobs with this in their metadata.
    private const string DirectoryMark = "hdi_isfolder";

    private readonly StorageAccount _account;
    private readonly BlobContainerClient _container;

    /// <param name="account">Where the container is.</param>
    /// <param name="patience">For how long a failed request is sent again.</param>
    public AzureBlobs(StorageAccount account, TimeSpan patience)
    {
        _account = account;

        // A fixed version of the service, old enough that Azurite accepts it as it is.
        var options = account.Configure(new BlobClientOptions(BlobClientOptions.ServiceVersion.V2024_11_04), patience);
        options.AddPolicy(new UploadLimit(), HttpPipelinePosition.PerCall);
        try
        {
            var service = account.Identity is { } identity
                ? new BlobServiceClient(account.EndpointOf("Blob"), identity, options)
                : new BlobServiceClient(account.Connection, options);
            _container = service.GetBlobContainerClient(Container);
        }
        catch (Exception fault) when (fault is FormatException or ArgumentException or InvalidOperationException)
        {
            throw new InputException(
                new Place(StorageAccount.Option),
                "this is not an Azure Storage connection string; expected settings such as "
                    + $"AccountName=...;AccountKey=..., or AccountName=... with {EntraIdentity.Option}, "
                    + "or UseDevelopmentStorage=true for Azurite."
            );
        }
    }

    public Task CreateAsync(CancellationToken cancellation) =>
        CallAsync(() => _container.CreateIfNotExistsAsync(cancellationToken: cancellation), cancellation);

    public async Task WriteAsync(string name, byte[] bytes, CancellationToken cancellation)
    {
        using var content = new MemoryStream(bytes);
        var options = new BlobUploadOptions { TransferOptions = InBlocks(bytes.Length) };
        await CallAsync(() => Blob(name).UploadAsync(content, options, cancellation), cancellation);
    }

    /// <summary>Writes a blob unless another write has come first.</summary>
    /// <param name="name">The blob's.</param>
    /// <param name="content">It may be far larger than memory.</param>
    /// <param name="metadata">Is kept with the content.</param>
    /// <param name="tagBefore">The tag that the blob must still have; null if it must not exist.</param>
    /// <param name="cancellation">Stops the upload.</param>
    public Task<bool> TryReplaceAsync(
        string name,
        Stream content,
        Dictionary<string, string> metadata,
        ETag? tagBefore,
        CancellationToken cancellation
    )
    {
        var options = new BlobUploadOptions
        {
            TransferOptions = InBlocks(content.Length),
            Metadata = metadata,
            Conditions = tagBefore is null ? new() { IfNoneMatch = ETag.All } : new() { IfMatch = tagBefore },
        };
        return CallAsync(TryAsync, cancellation);

        async Task<bool> TryAsync()
        {
            try
            {
                await Blob(name).UploadAsync(content, options, cancellation);
                return true;
            }
            catch (RequestFailedException refusal)
                when (refusal.ErrorCode is "ConditionNotMet" or "BlobAlreadyExists" or "InvalidBlockList")
            {
                return false;
            }
        }
    }

    /// <summary>Null if there is no blob of that name.</summary>
    public Task<ETag?> TagOfAsync(string name, CancellationToken cancellation) =>
        CallIfPresentAsync<ETag?>(
            async () => (await Blob(name).GetPropertiesAsync(cancellationToken: cancellation)).Value.ETag,
            cancellation
        );

    public async Task<byte[]?> ReadAsync(string name, CancellationToken cancellation) =>
        (await ReadTaggedAsync(name, Array.MaxLength, cancellation))?.Content;

    /// <summary>Null if there is no blob of that name.</summary>
    public Task<TaggedBlob?> ReadTaggedAsync(string name, int maxBytes, CancellationToken cancellation)
    {
        return CallIfPresentAsync(DownloadAsync, cancellation);

        async Task<TaggedBlob> DownloadAsync()
        {
            using var blob = (await Blob(name).DownloadStreamingAsync(cancellationToken: cancellation)).Value;
            if (blob.Details.ContentLength > maxBytes)
                throw new DamagedDataException(name, $"is larger than the {maxBytes:N0} bytes that it may have");
            var content = new byte[blob.Details.ContentLength];
            await blob.Content.ReadExactlyAsync(content, cancellation);
            return new TaggedBlob(content, blob.Details.Metadata, blob.Details.ETag);
        }
    }

    /// <summary>Streams a blob to a new file. What was at the path is removed, so that no link is followed.</summary>
    public async Task DownloadAsync(string name, string path, CancellationToken cancellation)
    {
        if (!await CallIfPresentAsync(CopyAsync, cancellation))
            throw new DamagedDataException(name, "is missing");

        async Task<bool> CopyAsync()
        {
            using var blob = (await Blob(name).DownloadStreamingAsync(cancellationToken: cancellation)).Value;
            File.Delete(path);

            // Reserving the room first refuses at once a blob that would fill the disk.
            var options = new FileStreamOptions
            {
                Mode = FileMode.CreateNew,
                Access = FileAccess.Write,
                PreallocationSize = blob.Details.ContentLength,
            };
            await using var file = new FileStream(path, options);
            await blob.Content.CopyToAsync(file, cancellation);
            return true;
        }
    }

    public async Task<List<string>> ListAsync(string folder, CancellationToken cancellation)
    {
        var entries = await EntriesAsync(folder, cancellation);
        return [.. entries.Where(entry => !IsDirectory(entry)).Select(entry => entry.Name)];
    }

    public Task DeleteAsync(string name, CancellationToken cancellation)
    {
        return CallAsync(DeleteWithAnySnapshotsAsync, cancellation);

        // Snapshots are named only where there are some, since not every kind of account has them.
        async Task<bool> DeleteWithAnySnapshotsAsync()
        {
            try
            {
                return await Blob(name).DeleteIfExistsAsync(cancellationToken: cancellation);
            }
            catch (RequestFailedException refusal) when (refusal.ErrorCode == "SnapshotsPresent")
            {
                return await Blob(name).DeleteIfExistsAsync(DeleteSnapshotsOption.IncludeSnapshots, null, cancellation);
            }
        }
    }

    /// <summary>
    /// Removes what is left of an emptied folder in an account with a hierarchical namespace, which deletes a directory
    /// only once nothing is in it.
    /// </summary>
    public async Task DeleteDirectoriesAsync(string folder, CancellationToken cancellation)
    {
        var root = folder.TrimEnd('/');
        var deepestFirst = (await EntriesAsync(root, cancellation))
            .Where(IsDirectory)
            .Select(directory => directory.Name)
            .Where(name => name == root || name.StartsWith(folder, StringComparison.Ordinal))
            .OrderByDescending(name => name.Length);
        foreach (var name in deepestFirst)
            await CallAsync(() => TryDeleteAsync(name), cancellation);

        async Task<bool> TryDeleteAsync(string name)
        {
            try
            {
                return await Blob(name).DeleteIfExistsAsync(cancellationToken: cancellation);
            }
            catch (RequestFailedException refusal)
                when (refusal.ErrorCode is "DirectoryIsNotEmpty" or "OperationNotSupportedOnDirectory")
            {
                // A directory that stays does no harm, since no listing shows it.
                return false;
            }
        }
    }

    private static bool IsDirectory(BlobItem entry) =>
        entry.Metadata.Keys.Contains(DirectoryMark, StringComparer.OrdinalIgnoreCase);

    private static StorageTransferOptions InBlocks(long bytes) =>
        new()
        {
            InitialTransferSize = BlockBytes,
            MaximumTransferSize = Math.Max(BlockBytes, (bytes / MaxBlocksInBlob) + 1),
            MaximumConcurrency = UploadLimit.RequestsAtOnce,
        };

    private BlobClient Blob(string name) => _container.GetBlobClient(name);

    /// <summary>Leaves out what soft delete or versioning has kept.</summary>
    private async Task<List<BlobItem>> EntriesAsync(string prefix, CancellationToken cancellation)
    {
        var entries = _container.GetBlobsAsync(BlobTraits.Metadata, BlobStates.None, prefix, cancellation);
        return await CallIfPresentAsync(() => entries.ToListAsync(cancellation).AsTask(), cancellation) ?? [];
    }

    private Task<T?> CallIfPresentAsync<T>(Func<Task<T>> request, CancellationToken cancellation)
    {
        return CallAsync(TryAsync, cancellation);

        async Task<T?> TryAsync()
        {
            try
            {
                return await request();
            }
            catch (RequestFailedException missing) when (missing.Status == 404)
            {
                return default;
            }
        }
    }

    private async Task<T> CallAsync<T>(Func<Task<T>> request, CancellationToken cancellation)
    {
        try
        {
            return await request();
        }
        catch (Exception fault) when (StorageUnavailableException.From(fault, _container.Uri, _account) is { } cause)
        {
            cancellation.ThrowIfCancellationRequested();
            throw cause;
        }
    }
}
