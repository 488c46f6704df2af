using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using StorageEval.Data.Runs;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Grains;

/// <summary>A silo inside this process, on a free loopback port and with no client gateway.</summary>
internal sealed class EmbeddedCluster(IHost host)
    : GrainCluster(host.Services.GetRequiredService<SiloServices>(), "embedded"),
        IAsyncDisposable
{
    private const int StartAttempts = 3;

    /// <summary>For work that needs no run store; nothing is written unless it does.</summary>
    public static Task<EmbeddedCluster> StartAsync(CancellationToken cancellation) =>
        StartAsync(
            new RunStore(new FolderBlobs(Path.Combine(Path.GetTempPath(), $"storageeval-{Guid.NewGuid():N}"))),
            cancellation
        );

    public static Task<EmbeddedCluster> StartAsync(RunStore store, CancellationToken cancellation) =>
        StartAsync(
            store,
            (silo, port) => silo.UseLocalhostClustering(port, gatewayPort: 0, clusterId: $"{Guid.NewGuid():N}"),
            cancellation
        );

    /// <summary>Starts a silo whose membership <paramref name="join"/> sets up, given a free port.</summary>
    public static async Task<EmbeddedCluster> StartAsync(
        RunStore store,
        Action<ISiloBuilder, int> join,
        CancellationToken cancellation
    )
    {
        for (var attempt = 1; ; attempt++)
        {
            var builder = Host.CreateEmptyApplicationBuilder(new HostApplicationBuilderSettings());
            builder.Services.AddSingleton<IHostLifetime, CallerOwnedLifetime>();
            builder.UseOrleans(silo => join(silo.AddRuns(store), SiloSetup.FreePort(IPAddress.Loopback)));
            var host = builder.Build();
            try
            {
                await host.StartAsync(cancellation);
                return new EmbeddedCluster(host);
            }
            catch (Exception failure) when (attempt < StartAttempts && failure is not OperationCanceledException)
            {
                // Another process can take the port between finding it and binding it.
                host.Dispose();
            }
        }
    }

    public async ValueTask DisposeAsync()
    {
        // The grains hold nothing that needs saving, so an interrupted solve is not waited for.
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(2));
        await host.StopAsync(patience.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        host.Dispose();
        PooledArbitrage.FreeIdleModels();
    }
}
