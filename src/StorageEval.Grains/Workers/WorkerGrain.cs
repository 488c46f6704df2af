using Microsoft.Extensions.Hosting;
using StorageEval.Core;

namespace StorageEval.Grains;

internal interface IWorkerGrain : IGrainWithStringKey
{
    Task AssignAsync(Parcel<SiloWork> work);

    Task<Parcel<object>> SolveAsync(Parcel<object> item, CancellationToken cancellation);

    Task DismissAsync();
}

/// <summary>Solves cases or decomposition blocks, one at a time.</summary>
internal sealed class WorkerGrain(SiloServices silo, IHostApplicationLifetime lifetime) : Grain, IWorkerGrain
{
    private SiloWork? _work;

    public Task AssignAsync(Parcel<SiloWork> work)
    {
        _work = work.Value;
        return Task.CompletedTask;
    }

    public async Task<Parcel<object>> SolveAsync(Parcel<object> item, CancellationToken cancellation)
    {
        var work = _work ?? throw new GrainLostException("The worker has lost its work.");
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, lifetime.ApplicationStopping);
        try
        {
            return Parcel<object>.Of(await work.SolveBoxedAsync(item.Value, silo, either.Token));
        }
        catch (Exception) when (lifetime.ApplicationStopping.IsCancellationRequested)
        {
            throw new GrainLostException("The worker's silo is stopping.");
        }
    }

    public Task DismissAsync()
    {
        Finish();
        DeactivateOnIdle();
        return Task.CompletedTask;
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken)
    {
        Finish();
        return Task.CompletedTask;
    }

    private void Finish()
    {
        _work?.Finish();
        _work = null;
    }
}

/// <summary>A worker grain as plain code sees it. The work is sent when it is first needed.</summary>
internal sealed class WorkerProxy<TCase, TResult>(IWorkerGrain grain, SiloAddress home, SiloWork<TCase, TResult> work)
    : IWorker<TCase, TResult>
{
    private Task? _assigned;
    private int _casesInHand;

    public SiloAddress Home => home;

    public Task AssignAsync() => _assigned ??= grain.AssignAsync(work);

    public async Task<TResult> SolveAsync(TCase item, CancellationToken cancellation)
    {
        await AssignAsync().WaitAsync(cancellation);
        Interlocked.Increment(ref _casesInHand);
        var answer = await grain
            .SolveAsync(Parcel<object>.Of(new Box<TCase>(item)), cancellation)
            .WaitAsync(cancellation);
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
