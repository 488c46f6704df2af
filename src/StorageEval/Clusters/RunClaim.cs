using System.Diagnostics;
using Microsoft.Extensions.Logging;
using StorageEval.Data.Runs;

namespace StorageEval.Clusters;

/// <summary>
/// One silo's hold on a run's status. The last to claim a run drives it, and the writes of any other are refused.
/// </summary>
internal sealed partial class RunClaim(OwnedStatus claimed, ClusterStore store, ILogger log)
{
    private const int MaxNotices = 50;

    // Soft delete and versioning keep, and bill, every overwritten blob. So progress is saved less often as a run ages.
    private const double ShareOfAgeBetweenSaves = 0.01;

    private readonly Lock _gate = new();
    private readonly Stopwatch _age = Stopwatch.StartNew();
    private RunStatus _saved = claimed.Status;
    private TimeSpan _savedAt;

    public string Id => claimed.Status.Id;

    public string Owner => claimed.Owner;

    /// <summary>With the changes that are not saved yet.</summary>
    public RunStatus Status { get; private set; } = claimed.Status;

    /// <summary>Null if the run has ended or is gone.</summary>
    public static async Task<RunClaim?> TakeAsync(
        string id,
        ClusterStore store,
        ILogger log,
        CancellationToken cancellation
    )
    {
        var owner = $"{Guid.NewGuid():N}";
        var claimed = await store.ChangeAsync(
            id,
            stored => stored is { Status.HasEnded: false } ? stored with { Owner = owner } : null,
            cancellation
        );
        return claimed is null ? null : new RunClaim(claimed, store, log);
    }

    public void Change(Func<RunStatus, RunStatus> change)
    {
        lock (_gate)
            Status = change(Status);
    }

    public void Notify(string text)
    {
        LogNotice(log, Id, text);
        Change(now =>
            now with
            {
                Notices = [.. now.Notices.TakeLast(MaxNotices - 1), new Notice(DateTimeOffset.UtcNow, text)],
            }
        );
    }

    /// <exception cref="OperationCanceledException">The run was cancelled, or another silo has claimed it.</exception>
    public async Task SaveAsync(CancellationToken cancellation)
    {
        var written = await store.ChangeAsync(
            Id,
            stored => stored?.Owner == Owner ? new OwnedStatus(Status, Owner) : null,
            cancellation
        );
        _saved = written?.Status ?? throw Lost();
        _savedAt = _age.Elapsed;
    }

    /// <summary>Saves the status if that is due, and else only checks that the claim still holds.</summary>
    /// <inheritdoc cref="SaveAsync" path="/exception"/>
    public async Task RenewAsync(CancellationToken cancellation)
    {
        try
        {
            if (IsSaveDue())
                await SaveAsync(cancellation);
            else if ((await store.OwnedStatusAsync(Id, cancellation))?.Owner != Owner)
                throw Lost();
        }
        catch (StorageUnavailableException fault)
        {
            LogNotice(log, Id, fault.Message);
        }
    }

    private bool IsSaveDue()
    {
        var now = Status;
        var sinceSave = _age.Elapsed - _savedAt;
        var hasNews = !ReferenceEquals(now.Notices, _saved.Notices);
        var isProgressDue = now.Progress != _saved.Progress && sinceSave >= ShareOfAgeBetweenSaves * _age.Elapsed;
        return hasNews || isProgressDue || sinceSave >= RunStatus.Heartbeat;
    }

    private OperationCanceledException Lost() => new($"Run {Id} was cancelled or taken over.");

    [LoggerMessage(LogLevel.Information, "Run {RunId}: {Notice}")]
    private static partial void LogNotice(ILogger log, string runId, string notice);
}
