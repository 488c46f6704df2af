using System.Security.Cryptography;
using System.Text.RegularExpressions;
using StorageEval.Core.Input;
using StorageEval.Data.Results;
using StorageEval.Data.Runs;

namespace StorageEval.Clusters;

/// <summary>A run's status, and who may write it.</summary>
/// <param name="Status">As stored.</param>
/// <param name="Owner">Stands for one silo's turn at driving the run, or is <see cref="Nobody"/>.</param>
internal sealed record OwnedStatus(RunStatus Status, string Owner)
{
    public const string Nobody = "nobody";
}

/// <summary>Where each part of a cluster's runs lies in Blob storage.</summary>
internal sealed partial class ClusterStore(AzureBlobs blobs)
{
    public const string SubmissionName = "submission";
    public const string FirstStatusName = "first-status";

    private const string Statuses = "status/";
    private const string Queue = "queue/";
    private const string OwnerKey = "owner";
    private const int MaxStatusBytes = 16 << 20;

    // Releases up to 0.2.0 kept a run's owner apart from its status.
    private const string OldOwners = "owners/";

    public RunStore Root { get; } = new(blobs);

    public static string NewId() =>
        $"{DateTime.UtcNow:yyyyMMdd-HHmmss}-{RandomNumberGenerator.GetHexString(6, lowercase: true)}";

    public static bool IsId(string text) => Id().IsMatch(text);

    public Task CreateAsync(CancellationToken cancellation) => blobs.CreateAsync(cancellation);

    /// <summary>A run's submission, inputs and checkpoints.</summary>
    public RunStore Of(string id) => Root.At("runs").At(id);

    public async Task<RunStatus?> StatusAsync(string id, CancellationToken cancellation) =>
        (await OwnedStatusAsync(id, cancellation))?.Status;

    public async Task<OwnedStatus?> OwnedStatusAsync(string id, CancellationToken cancellation) =>
        Parse(id, await blobs.ReadTaggedAsync(Statuses + id, MaxStatusBytes, cancellation));

    /// <summary>
    /// Reads, changes and writes a status as one step, so that a silo which was frozen in between undoes nothing.
    /// </summary>
    /// <param name="id">The run's.</param>
    /// <param name="change">Gets null if there is no status, and gives null to leave it. It may be asked again.</param>
    /// <param name="cancellation">A write that is stopped may still land, but never after a later one.</param>
    /// <returns>What was written, if anything.</returns>
    public async Task<OwnedStatus?> ChangeAsync(
        string id,
        Func<OwnedStatus?, OwnedStatus?> change,
        CancellationToken cancellation
    )
    {
        while (true)
        {
            var before = await blobs.ReadTaggedAsync(Statuses + id, MaxStatusBytes, cancellation);
            if (change(Parse(id, before)) is not { } after)
                return null;
            using var json = new MemoryStream((after.Status with { Updated = DateTimeOffset.UtcNow }).ToJson());
            var metadata = new Dictionary<string, string> { [OwnerKey] = after.Owner };
            if (await blobs.TryReplaceAsync(Statuses + id, json, metadata, before?.Tag, cancellation))
                return after;
        }
    }

    /// <summary>The oldest first.</summary>
    public Task<List<string>> AllAsync(CancellationToken cancellation) => IdsAsync(Statuses, cancellation);

    /// <summary>The runs that some silo should be driving.</summary>
    public Task<List<string>> QueuedAsync(CancellationToken cancellation) => IdsAsync(Queue, cancellation);

    public Task EnqueueAsync(string id, CancellationToken cancellation) =>
        blobs.WriteAsync(Queue + id, [], cancellation);

    /// <summary>Takes an ended run off the queue, with what only an unfinished run needs.</summary>
    public async Task RetireAsync(string id, CancellationToken cancellation)
    {
        if (await StatusAsync(id, cancellation) is { State: RunState.Done })
            await ClearAsync(Of(id), cancellation);
        await blobs.DeleteAsync(Queue + id, cancellation);

        // It may have been resumed just now.
        if (await StatusAsync(id, cancellation) is { HasEnded: false })
            await EnqueueAsync(id, cancellation);
    }

    /// <summary>Gives the file's SHA-256. Only the run's owner may upload, even if it froze on the way.</summary>
    public async Task<string> UploadResultAsync(string id, string owner, string path, CancellationToken cancellation)
    {
        var name = Results(id).Folder + Path.GetFileName(path);
        while (true)
        {
            var tagBefore = await blobs.TagOfAsync(name, cancellation);
            if ((await OwnedStatusAsync(id, cancellation))?.Owner != owner)
                throw new OperationCanceledException($"Run {id} has another owner.");
            await using var file = File.OpenRead(path);
            if (await blobs.TryReplaceAsync(name, file, [], tagBefore, cancellation))
                return await HashAsync(path, cancellation);
        }
    }

    /// <summary>Puts a run's files in the partial folder, and gives their summary.</summary>
    public async Task<RunSummary> DownloadResultsAsync(
        RunStatus status,
        ResultFolder results,
        CancellationToken cancellation
    )
    {
        var folder = Results(status.Id).Folder;
        foreach (var (name, hash) in status.Files)
        {
            if (!ResultNames.IsResult(name))
                throw NotAResult(Statuses + status.Id, name);
            if (!results.Files.Contains(name))
                results.Claim(name);
            var path = Path.Combine(results.PartialPath, name);
            await blobs.DownloadAsync(folder + name, path, cancellation);
            if (await HashAsync(path, cancellation) != hash)
                throw new DamagedDataException(folder + name, "fails its checksum");
        }

        // A later run into the same folder replaces whatever the summary lists.
        var summary = RunSummary.Read(results.PartialPath);
        if (summary.Files.Except(results.Files).ToList() is [var stranger, ..])
            throw NotAResult(folder + ResultNames.Summary, stranger);
        return summary;
    }

    public async Task DeleteAsync(string id, CancellationToken cancellation)
    {
        await ClearAsync(Of(id), cancellation);
        await ClearAsync(Results(id), cancellation);
        foreach (var folder in new[] { Queue, OldOwners, Statuses })
            await blobs.DeleteAsync(folder + id, cancellation);
    }

    private static DamagedDataException NotAResult(string list, string name) =>
        new(list, $"lists {Spelling.Quote(name)}, which is not a result of the run");

    private static OwnedStatus? Parse(string id, TaggedBlob? blob)
    {
        if (blob is null)
            return null;
        var status = RunStatus.FromJson(blob.Content, Statuses + id);
        if (status.Id != id)
            throw new DamagedDataException(Statuses + id, "is the status of another run");
        return new OwnedStatus(status, blob.Metadata.TryGetValue(OwnerKey, out var owner) ? owner : OwnedStatus.Nobody);
    }

    private static async Task<string> HashAsync(string path, CancellationToken cancellation)
    {
        await using var file = File.OpenRead(path);
        return Convert.ToHexStringLower(await SHA256.HashDataAsync(file, cancellation));
    }

    [GeneratedRegex(@"\A[0-9]{8}-[0-9]{6}-[0-9a-f]{6}\z")]
    private static partial Regex Id();

    private async Task ClearAsync(RunStore folder, CancellationToken cancellation)
    {
        await folder.ClearAsync(cancellation);
        await blobs.DeleteDirectoriesAsync(folder.Folder, cancellation);
    }

    private RunStore Results(string id) => Root.At("results").At(id);

    private async Task<List<string>> IdsAsync(string folder, CancellationToken cancellation) =>
        [
            .. (await blobs.ListAsync(folder, cancellation))
                .Select(name => name[folder.Length..])
                .Where(IsId)
                .Order(StringComparer.Ordinal),
        ];
}
