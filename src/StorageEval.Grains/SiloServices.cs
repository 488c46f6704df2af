using StorageEval.Data.Runs;

namespace StorageEval.Grains;

/// <summary>What code on a silo may use of it.</summary>
internal sealed class SiloServices(
    IGrainFactory grains,
    ILocalSiloDetails local,
    IClusterMembershipService membership,
    GrainRoster roster,
    BusyGrains busy,
    RunStore store
) : IDisposable
{
    private static readonly TimeSpan AnswerTimeout = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan PollInterval = TimeSpan.FromSeconds(0.25);

    private readonly SemaphoreSlim _freeCores = new(Environment.ProcessorCount);

    public int Cores { get; } = Environment.ProcessorCount;

    public IGrainFactory Grains => grains;

    public GrainRoster Roster => roster;

    public BusyGrains Busy => busy;

    public RunStore Store => store;

    public SiloAddress Address => local.SiloAddress;

    /// <summary>The silos that take work, this one first.</summary>
    public IReadOnlyList<SiloAddress> ActiveSilos()
    {
        var others = membership
            .CurrentSnapshot.Members.Values.Where(member => member.Status == SiloStatus.Active)
            .Select(member => member.SiloAddress)
            .Where(silo => !silo.Equals(Address));
        return [Address, .. others.Order()];
    }

    /// <summary>Null if the silo does not answer.</summary>
    public async Task<int?> CoresOfAsync(SiloAddress silo)
    {
        try
        {
            return silo.Equals(Address)
                ? Cores
                : await grains.GetGrain<ISiloGrain>(GrainKey.Of(silo)).CoresAsync().WaitAsync(AnswerTimeout);
        }
        catch (Exception fault) when (LostGrainFilter.IsClusterFault(fault))
        {
            return null;
        }
    }

    /// <summary>Waits until each silo either answers or has been voted out, and gives those that answer.</summary>
    public async Task<IReadOnlyList<SiloAddress>> SettledSilosAsync(CancellationToken cancellation)
    {
        while (true)
        {
            var silos = ActiveSilos();
            var coresBySilo = await Task.WhenAll(silos.Select(CoresOfAsync));
            if (coresBySilo.All(cores => cores is not null))
                return silos;
            await Task.Delay(PollInterval, cancellation);
        }
    }

    public Task ReleaseEverywhereAsync(string scope) => ReleaseAsync(scope, ActiveSilos());

    /// <summary>Frees a scope's grains on each of these silos that answers.</summary>
    public async Task ReleaseAsync(string scope, IEnumerable<SiloAddress> silos)
    {
        Task all = Task.WhenAll(
            silos.Select(silo => grains.GetGrain<ISiloGrain>(GrainKey.Of(silo)).ReleaseAsync(scope))
        );
        await all.WaitAsync(AnswerTimeout).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    /// <summary>
    /// Solves outside the grain's turn, and no more at once than there are cores, whatever runs share the silo.
    /// </summary>
    public Task<T> OnFreeCoreAsync<T>(Func<T> solve, CancellationToken cancellation) =>
        Task.Run(
            async () =>
            {
                await _freeCores.WaitAsync(cancellation);
                try
                {
                    return solve();
                }
                finally
                {
                    _freeCores.Release();
                }
            },
            cancellation
        );

    public void Dispose() => _freeCores.Dispose();
}
