using Orleans.Concurrency;

namespace StorageEval.Grains;

/// <summary>What a client may ask about a run. Asking twice does no more than asking once.</summary>
internal interface IRunGrain : IGrainWithStringKey
{
    Task StartAsync();

    Task CancelAsync();
}

/// <summary>Answers on the silo that the client has reached, and so depends on no other.</summary>
[StatelessWorker]
[CollectionAgeLimit(Minutes = 30)]
internal sealed class RunGrain(IRunDriver driver) : Grain, IRunGrain
{
    public async Task StartAsync()
    {
        var id = this.GetPrimaryKeyString();
        await driver.QueueAsync(id);
        GrainFactory.GetGrain<IDriverGrain>(id).WakeAsync().Ignore();
    }

    public Task CancelAsync() => driver.CancelAsync(this.GetPrimaryKeyString());
}
