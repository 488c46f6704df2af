using StorageEval.Tests.Clusters.Processes;

namespace StorageEval.Tests.Clusters.Faults;

internal enum FaultKind
{
    /// <summary>A silo is killed.</summary>
    Kill,

    /// <summary>A silo stands still, for less or for more than the failure timeout.</summary>
    Freeze,

    /// <summary>The busiest connection between two silos loses its data for a moment, and is closed.</summary>
    Cut,

    /// <summary>That connection loses all its data from now on, and stays open.</summary>
    SilentCut,

    /// <summary>Storage stands still, and answers late.</summary>
    StoragePause,

    /// <summary>Storage stops, refuses connections, and starts again.</summary>
    StorageRestart,
}

/// <summary>One fault of a fault run.</summary>
/// <param name="Kind">What happens.</param>
/// <param name="Delay">From the sign of progress to the fault.</param>
/// <param name="Length">Of a freeze or a pause.</param>
/// <param name="HitsDriver">Whether a kill or a freeze is of the silo that drives the run, or of another.</param>
internal sealed record Fault(FaultKind Kind, TimeSpan Delay, TimeSpan Length, bool HitsDriver)
{
    private const double LongestDelaySeconds = 0.2;
    private const double LongestSeconds = 3 * ProxiedSilo.FailureTimeoutSeconds;

    private static readonly TimeSpan TimeToFindBusiest = TimeSpan.FromSeconds(0.1);
    private static readonly TimeSpan LossBeforeCut = TimeSpan.FromSeconds(0.5);

    /// <summary>Each kind comes once in every six, in an order that the seed decides.</summary>
    public static IEnumerable<Fault> Draw(int seed)
    {
        var random = new Random(seed);
        var kinds = Enum.GetValues<FaultKind>();
        while (true)
        {
            random.Shuffle(kinds);
            foreach (var kind in kinds)
            {
                var delay = TimeSpan.FromSeconds(LongestDelaySeconds * random.NextDouble());
                var length = TimeSpan.FromSeconds(double.Lerp(1, LongestSeconds, random.NextDouble()));
                yield return new Fault(kind, delay, length, HitsDriver: random.Next(2) == 0);
            }
        }
    }

    /// <summary>Waits for the fault's moment, and gives the means to strike; null if there is nothing to hit.</summary>
    public async Task<Func<Task>?> AimAsync(List<ProxiedSilo> silos, string? driver, Azurite azurite)
    {
        await Task.Delay(Delay);
        var victim = silos.Find(silo => (silo.Address == driver) == HitsDriver);
        return Kind switch
        {
            FaultKind.Kill when victim is not null => () => Task.Run(victim.Process.Kill),
            FaultKind.Freeze when victim is not null => () => victim.Process.FreezeForAsync(Length),
            FaultKind.Cut or FaultKind.SilentCut when await BusiestAsync(silos) is { } busiest => () =>
                CutAsync(busiest),
            FaultKind.StoragePause => () => azurite.FreezeForAsync(Length),
            FaultKind.StorageRestart => () => RestartAsync(azurite),
            _ => null,
        };
    }

    private static async Task<ProxiedConnection?> BusiestAsync(List<ProxiedSilo> silos)
    {
        var connections = silos.SelectMany(silo => silo.Proxy.Connections).Where(one => !one.LosesData).ToList();
        connections.ForEach(connection => connection.TakeByteCount());
        await Task.Delay(TimeToFindBusiest);
        return connections.MaxBy(connection => connection.TakeByteCount());
    }

    private static async Task RestartAsync(Azurite azurite)
    {
        await azurite.StopAsync();
        await azurite.StartAsync();
    }

    private async Task CutAsync(ProxiedConnection connection)
    {
        connection.LosesData = true;
        await Task.Delay(LossBeforeCut);
        if (Kind == FaultKind.Cut)
            connection.Dispose();
    }
}
