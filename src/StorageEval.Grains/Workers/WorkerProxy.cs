using StorageEval.Core;

namespace StorageEval.Grains;

/// <summary>A worker grain as plain code sees it. The work is sent when it is first needed.</summary>
internal sealed class WorkerProxy<TCase, TResult>(IWorkerGrain grain, SiloAddress home, SiloWork<TCase, TResult> work)
    : IWorker<TCase, TResult>
{
    private Task? _assigned;

    // A case that fails or is cancelled stays counted, since the grain may still be solving it.
    private int _casesInHand;

    public SiloAddress Home => home;

    public Task AssignAsync() => _assigned ??= grain.AssignAsync(work);

    public async Task<TResult> SolveAsync(TCase item, CancellationToken cancellation)
    {
        await AssignAsync().WaitAsync(cancellation);
        Interlocked.Increment(ref _casesInHand);
        var question = Parcel<object>.Of(new Box<TCase>(item));
        var answer = await grain.SolveAsync(question, cancellation).WaitAsync(cancellation);
        Interlocked.Decrement(ref _casesInHand);
        return ((Box<TResult>)answer.Value).Value;
    }

    public async ValueTask DisposeAsync()
    {
        if (_assigned is null)
            return;

        // A worker that was lost needs no dismissing, and one that was left in a long solve is not waited for.
        var dismissed = grain.DismissAsync();
        if (_casesInHand == 0)
            await dismissed.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        else
            dismissed.Ignore();
    }
}
