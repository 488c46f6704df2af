using Microsoft.Extensions.Hosting;

namespace StorageEval.Grains;

internal interface IWorkerGrain : IWatchedGrain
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
