using Microsoft.Extensions.Hosting;
using Orleans.Placement;

namespace StorageEval.Grains;

/// <summary>
/// Carries out the runs that were submitted to a cluster. All that it knows of a run is in the run store.
/// </summary>
internal interface IRunDriver
{
    /// <summary>Puts a run among those to be done, unless it is done already.</summary>
    Task QueueAsync(string id);

    /// <summary>Takes a queued run to its end. It stays queued if this is interrupted or storage fails.</summary>
    Task DriveAsync(string id, CancellationToken cancellation);

    Task MarkCancelledAsync(string id);
}

internal interface IRunGrain : IGrainWithStringKey
{
    Task StartAsync();

    /// <summary>Takes the run up again if the silo that drove it has gone.</summary>
    Task WakeAsync();

    Task CancelAsync();
}

/// <summary>Sees to it that one silo drives a run.</summary>
[RandomPlacement]
[CollectionAgeLimit(Minutes = 30)]
internal sealed class RunGrain(IRunDriver driver, IHostApplicationLifetime lifetime) : Grain, IRunGrain
{
    private Task _driving = Task.CompletedTask;
    private Action _interrupt = () => { };

    public async Task StartAsync()
    {
        await driver.QueueAsync(this.GetPrimaryKeyString());
        await WakeAsync();
    }

    public Task WakeAsync()
    {
        if (_driving.IsCompleted)
            _driving = DriveAsync(this.GetPrimaryKeyString());
        return Task.CompletedTask;
    }

    public async Task CancelAsync()
    {
        await StopAsync();
        await driver.MarkCancelledAsync(this.GetPrimaryKeyString());
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken) =>
        StopAsync();

    private async Task DriveAsync(string id)
    {
        using var stopping = CancellationTokenSource.CreateLinkedTokenSource(lifetime.ApplicationStopping);
        _interrupt = stopping.Cancel;
        try
        {
            await Task.Run(() => driver.DriveAsync(id, stopping.Token));
        }
        finally
        {
            _interrupt = () => { };
        }
    }

    private async Task StopAsync()
    {
        _interrupt();
        await _driving.ConfigureAwait(
            ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext
        );
    }
}
