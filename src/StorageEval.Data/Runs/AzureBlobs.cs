using Azure;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using StorageEval.Core.Input;

namespace StorageEval.Data.Runs;

/// <summary>The storage account cannot be used just now. The message holds no secret.</summary>
internal sealed class StorageUnavailableException(string message) : IOException(message);

/// <summary>Blobs in a container of an Azure Storage account.</summary>
internal sealed class AzureBlobs : IBlobs
{
    private const string Container = "storageeval";

    private readonly BlobContainerClient _container;

    /// <param name="connection">An Azure Storage connection string.</param>
    /// <param name="retries">How often a failed request is sent again, at most two seconds apart.</param>
    public AzureBlobs(string connection, int retries)
    {
        // A fixed version of the service, old enough that Azurite accepts it as it is.
        var options = new BlobClientOptions(BlobClientOptions.ServiceVersion.V2024_11_04)
        {
            Retry =
            {
                MaxRetries = retries,
                Delay = TimeSpan.FromSeconds(0.25),
                MaxDelay = TimeSpan.FromSeconds(2),
            },
        };
        try
        {
            _container = new BlobContainerClient(connection, Container, options);
        }
        catch (Exception fault) when (fault is FormatException or ArgumentException or InvalidOperationException)
        {
            throw new InputException(
                new Place("--cluster"),
                "this is not an Azure Storage connection string; expected settings such as AccountName=...;AccountKey=..., or UseDevelopmentStorage=true for Azurite."
            );
        }
    }

    public Task CreateAsync(CancellationToken cancellation) =>
        CallAsync(() => _container.CreateIfNotExistsAsync(cancellationToken: cancellation));

    public Task WriteAsync(string name, byte[] bytes, CancellationToken cancellation) =>
        CallAsync(() =>
            _container.GetBlobClient(name).UploadAsync(new BinaryData(bytes), overwrite: true, cancellation)
        );

    public Task<byte[]?> ReadAsync(string name, CancellationToken cancellation) =>
        CallAsync<byte[]?>(
            async () =>
                (await _container.GetBlobClient(name).DownloadContentAsync(cancellation)).Value.Content.ToArray(),
            ifMissing: () => null
        );

    public Task<List<string>> ListAsync(string folder, CancellationToken cancellation) =>
        CallAsync(
            () =>
                _container
                    .GetBlobsAsync(BlobTraits.None, BlobStates.None, folder, cancellation)
                    .Select(blob => blob.Name)
                    .ToListAsync(cancellation)
                    .AsTask(),
            ifMissing: () => []
        );

    public Task DeleteAsync(string name, CancellationToken cancellation) =>
        CallAsync(() => _container.DeleteBlobIfExistsAsync(name, cancellationToken: cancellation));

    /// <summary>Streams a file, which may be far larger than memory.</summary>
    public Task UploadAsync(string name, string path, CancellationToken cancellation) =>
        CallAsync(() => _container.GetBlobClient(name).UploadAsync(path, overwrite: true, cancellation));

    public Task DownloadAsync(string name, string path, CancellationToken cancellation) =>
        CallAsync(() => _container.GetBlobClient(name).DownloadToAsync(path, cancellation));

    private async Task<T> CallAsync<T>(Func<Task<T>> request, Func<T>? ifMissing = null)
    {
        try
        {
            return await request();
        }
        catch (RequestFailedException missing) when (missing.Status == 404 && ifMissing is not null)
        {
            return ifMissing();
        }
        catch (Exception fault) when (fault is RequestFailedException or AggregateException or HttpIOException)
        {
            // The service's own text can quote the signed request, so only its code is passed on.
            var cause = fault is RequestFailedException { Status: > 0 } answer
                ? $"answered {answer.Status} {answer.ErrorCode}"
                : "does not answer";
            throw new StorageUnavailableException(
                $"The storage account at {_container.Uri.Authority} {cause}. Check the connection string, and that the account is running."
            );
        }
    }
}
