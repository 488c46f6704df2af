using Microsoft.Extensions.DependencyInjection;
using Orleans.Configuration;

namespace StorageEval.Grains;

/// <summary>How a silo of a cluster notices lost grains, calls and silos.</summary>
internal static class LivenessSetup
{
    // Orleans' default for its own calls, such as those that find a grain.
    private static readonly TimeSpan LongestSystemCall = TimeSpan.FromSeconds(30);

    public static ISiloBuilder NoticeLostCalls(this ISiloBuilder silo, FailureTimeout timeout)
    {
        silo.Services.AddSingleton(timeout)
            .AddSingleton<AwaitedCalls>()
            .AddSingleton<IOutgoingGrainCallFilter>(services => services.GetRequiredService<AwaitedCalls>())
            .AddSingleton<IIncomingGrainCallFilter>(services => services.GetRequiredService<BusyGrains>())
            .AddSingleton<RollCall>()
            .AddHostedService(services => services.GetRequiredService<RollCall>());
        return silo.AddIncomingGrainCallFilter<LostGrainFilter>();
    }

    public static ISiloBuilder NoticeLostSilos(this ISiloBuilder silo, FailureTimeout timeout)
    {
        var systemCall = 2 * timeout.Length < LongestSystemCall ? 2 * timeout.Length : LongestSystemCall;
        var silentConnections = new SilentConnections(timeout);
        silo.Configure<SiloConnectionOptions>(connections =>
        {
            connections.ConfigureSiloInboundConnection(silentConnections.Watch);
            connections.ConfigureSiloOutboundConnection(silentConnections.Watch);
        });
        return silo.Configure<SiloMessagingOptions>(messaging => messaging.SystemResponseTimeout = systemCall)
            .Configure<ClusterMembershipOptions>(membership =>
            {
                membership.NumMissedProbesLimit = FailureTimeout.Probes;

                // Left to itself Orleans stretches a probe fourfold, and casts no vote until three such have passed.
                membership.ProbeTimeout = timeout.Interval;
                membership.MinProbeTimeout = timeout.Interval;
                membership.MaxProbeTimeout = timeout.Interval;

                // A silo that joins waits for those listed as alive, so after a crash of all they must go stale soon.
                membership.IAmAliveTablePublishTimeout = timeout.Interval;
                membership.TableRefreshTimeout = timeout.Interval;
            });
    }
}
