namespace StorageEval.Grains;

internal interface ISiloGrain : IGrainWithStringKey
{
    Task<int> CoresAsync();

    Task ReleaseAsync(string scope);

    Task<GrainId[]> BusyAmongAsync(GrainId[] grains);
}

/// <summary>Speaks for the silo that its key names.</summary>
internal sealed class SiloGrain(SiloServices silo) : Grain, ISiloGrain
{
    public Task<int> CoresAsync() => Task.FromResult(Here.Cores);

    public Task ReleaseAsync(string scope)
    {
        Here.Roster.Release(scope);
        return Task.CompletedTask;
    }

    public Task<GrainId[]> BusyAmongAsync(GrainId[] grains) => Task.FromResult(Here.Busy.Among(grains));

    /// <summary>
    /// This silo's services. If the named silo has left, or has only just joined, Orleans activates the grain elsewhere.
    /// There it must refuse, and end, or it would stay in the way of the right one for good.
    /// </summary>
    private SiloServices Here
    {
        get
        {
            if (this.GetPrimaryKeyString() == GrainKey.Of(silo.Address))
                return silo;
            DeactivateOnIdle();
            throw new GrainLostException("The silo has left, or is not known here yet.");
        }
    }
}
