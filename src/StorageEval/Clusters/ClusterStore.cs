using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using StorageEval.Core.Input;
using StorageEval.Data.Results;
using StorageEval.Data.Runs;

namespace StorageEval.Clusters;

/// <summary>Where each part of a cluster's runs lies in Blob storage.</summary>
internal sealed partial class ClusterStore(AzureBlobs blobs)
{
    public const string SubmissionName = "submission";
    public const string FirstStatusName = "first-status";

    private const string Statuses = "status/";
    private const string Queue = "queue/";
    private const string Owners = "owners/";

    public RunStore Root { get; } = new(blobs);

    public static string NewId() =>
        $"{DateTime.UtcNow:yyyyMMdd-HHmmss}-{RandomNumberGenerator.GetHexString(6, lowercase: true)}";

    public static bool IsId(string text) => Id().IsMatch(text);

    public Task CreateAsync(CancellationToken cancellation) => blobs.CreateAsync(cancellation);

    /// <summary>A run's submission, inputs and checkpoints.</summary>
    public RunStore Of(string id) => Root.At("runs").At(id);

    public async Task<RunStatus?> StatusAsync(string id, CancellationToken cancellation)
    {
        var json = await blobs.ReadAsync(Statuses + id, cancellation);
        return json is null ? null : RunStatus.FromJson(json, Statuses + id);
    }

    public Task WriteAsync(RunStatus status, CancellationToken cancellation)
    {
        var updated = status with { Updated = DateTimeOffset.UtcNow };
        return blobs.WriteAsync(Statuses + status.Id, updated.ToJson(), cancellation);
    }

    /// <summary>The oldest first.</summary>
    public Task<List<string>> AllAsync(CancellationToken cancellation) => IdsAsync(Statuses, cancellation);

    /// <summary>The runs that some silo should be driving.</summary>
    public Task<List<string>> QueuedAsync(CancellationToken cancellation) => IdsAsync(Queue, cancellation);

    public Task EnqueueAsync(string id, CancellationToken cancellation) =>
        blobs.WriteAsync(Queue + id, [], cancellation);

    public Task DequeueAsync(string id, CancellationToken cancellation) => blobs.DeleteAsync(Queue + id, cancellation);

    /// <summary>The last to claim a run drives it, and any other stops when it sees that.</summary>
    public Task ClaimAsync(string id, string owner, CancellationToken cancellation) =>
        blobs.WriteAsync(Owners + id, Encoding.UTF8.GetBytes(owner), cancellation);

    public async Task<bool> IsOwnerAsync(string id, string owner, CancellationToken cancellation) =>
        await blobs.ReadAsync(Owners + id, cancellation) is { } claim && Encoding.UTF8.GetString(claim) == owner;

    /// <summary>Gives the file's SHA-256.</summary>
    public async Task<string> UploadResultAsync(string id, string path, CancellationToken cancellation)
    {
        await blobs.UploadAsync(Results(id).Folder + Path.GetFileName(path), path, cancellation);
        return await HashAsync(path, cancellation);
    }

    public async Task DownloadResultsAsync(RunStatus status, ResultFolder results, CancellationToken cancellation)
    {
        foreach (var (name, hash) in status.Files)
        {
            if (!FileName().IsMatch(name))
                throw new DamagedDataException(
                    Statuses + status.Id,
                    $"lists {Spelling.Quote(name)}, which is not the name of a result"
                );
            if (!results.Files.Contains(name))
                results.Claim(name);
            var (blob, path) = (Results(status.Id).Folder + name, Path.Combine(results.PartialPath, name));
            await blobs.DownloadAsync(blob, path, cancellation);
            if (await HashAsync(path, cancellation) != hash)
                throw new DamagedDataException(blob, "fails its checksum");
        }
    }

    public async Task DeleteAsync(string id, CancellationToken cancellation)
    {
        await Of(id).ClearAsync(cancellation);
        await Results(id).ClearAsync(cancellation);
        foreach (var folder in new[] { Queue, Owners, Statuses })
            await blobs.DeleteAsync(folder + id, cancellation);
    }

    private static async Task<string> HashAsync(string path, CancellationToken cancellation)
    {
        await using var file = File.OpenRead(path);
        return Convert.ToHexStringLower(await SHA256.HashDataAsync(file, cancellation));
    }

    [GeneratedRegex(@"\A[0-9]{8}-[0-9]{6}-[0-9a-f]{6}\z")]
    private static partial Regex Id();

    [GeneratedRegex(@"\A\w[\w.-]*\z")]
    private static partial Regex FileName();

    private RunStore Results(string id) => Root.At("results").At(id);

    private async Task<List<string>> IdsAsync(string folder, CancellationToken cancellation) =>
        [
            .. (await blobs.ListAsync(folder, cancellation))
                .Select(name => name[folder.Length..])
                .Where(IsId)
                .Order(StringComparer.Ordinal),
        ];
}
