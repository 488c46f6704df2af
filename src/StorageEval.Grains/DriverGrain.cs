using Microsoft.Extensions.Hosting;
using Orleans.Placement;

namespace StorageEval.Grains;

internal interface IDriverGrain : IGrainWithStringKey
{
    /// <summary>Takes the run up, unless it is being driven already.</summary>
    Task WakeAsync();
}

/// <summary>Sees to it that one silo drives a run.</summary>
[RandomPlacement]
[CollectionAgeLimit(Minutes = 30)]
internal sealed class DriverGrain(IRunDriver driver, IHostApplicationLifetime lifetime)
    : Grain,
        IDriverGrain,
        IDisposable
{
    private readonly CancellationTokenSource _stopping = CancellationTokenSource.CreateLinkedTokenSource(
        lifetime.ApplicationStopping
    );
    private Task _driving = Task.CompletedTask;

    public Task WakeAsync()
    {
        var id = this.GetPrimaryKeyString();
        var cancellation = _stopping.Token;
        if (_driving.IsCompleted)
            _driving = Task.Run(() => driver.DriveAsync(id, cancellation));
        return Task.CompletedTask;
    }

    public override async Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken)
    {
        await _stopping.CancelAsync();
        await _driving.ConfigureAwait(
            ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext
        );
    }

    public void Dispose() => _stopping.Dispose();
}
