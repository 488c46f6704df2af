using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Orleans.Configuration;
using StorageEval.Clusters;
using StorageEval.Data.Runs;
using StorageEval.Grains;

namespace StorageEval.Silo;

/// <summary>A silo with its health endpoint, logs and telemetry.</summary>
internal static partial class SiloHost
{
    // About two minutes. After a longer outage a run is taken up again from its last checkpoint.
    private const int StorageRetries = 60;
    private const int ProbesMissed = 3;

    private static readonly TimeSpan StoppingTime = TimeSpan.FromSeconds(8);

    public static async Task RunAsync(SiloSettings settings)
    {
        using var telemetry = TelemetryExport.StartIfOn("storageeval-silo");
        var store = new ClusterStore(new AzureBlobs(settings.Cluster.Connection, StorageRetries));
        await using var app = Build(settings, store);
        var log = app.Services.GetRequiredService<ILoggerFactory>().CreateLogger(typeof(SiloHost));
        LogJoining(log);
        await store.CreateAsync(CancellationToken.None);
        await app.StartAsync();
        var silo = app.Services.GetRequiredService<SiloServices>();
        var healthUrl = $"{app.Urls.Single()}/health";
        LogReady(log, silo.Address.Endpoint, silo.Cores, healthUrl, settings.Cluster.UsesTls);
        app.Lifetime.ApplicationStopping.Register(() => _ = ExitIfStuckAsync());
        await app.WaitForShutdownAsync();
    }

    /// <summary>Leaving the cluster needs its storage. Without that the silo just goes, which its runs survive.</summary>
    private static async Task ExitIfStuckAsync()
    {
        await Task.Delay(2 * StoppingTime);
        Environment.Exit(1);
    }

    private static WebApplication Build(SiloSettings settings, ClusterStore store)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(server => server.Listen(settings.Address, settings.HealthPort));
        builder
            .Logging.AddJsonConsole(console => (console.TimestampFormat, console.UseUtcTimestamp) = ("O", true))
            .SetMinimumLevel(LogLevel.Warning)
            .AddFilter(nameof(StorageEval), LogLevel.Information);
        builder.UseOrleans(silo =>
            settings
                .Cluster.Join(silo.AddRuns(store.Root))
                .ConfigureEndpoints(settings.Address, PortOrFree(settings.SiloPort), PortOrFree(settings.GatewayPort))
                .Configure<ClusterMembershipOptions>(membership => Tune(membership, settings.FailureTimeout))
        );
        builder
            .Services.Configure<HostOptions>(host => host.ShutdownTimeout = StoppingTime)
            .AddSingleton(store)
            .AddSingleton<IRunDriver, RunDriver>()
            .AddHostedService<RunKeeper>();

        var app = builder.Build();
        app.Run(context => Health(context).ExecuteAsync(context));
        return app;

        int PortOrFree(int port) => port > 0 ? port : SiloSetup.FreePort(settings.Address);
    }

    private static void Tune(ClusterMembershipOptions membership, TimeSpan failureTimeout)
    {
        membership.NumMissedProbesLimit = ProbesMissed;
        membership.ProbeTimeout = failureTimeout / ProbesMissed;

        // A silo that joins waits for those listed as alive, so after a crash of all they must go stale soon.
        membership.IAmAliveTablePublishTimeout = membership.TableRefreshTimeout = failureTimeout / ProbesMissed;
    }

    private static IResult Health(HttpContext context)
    {
        if (context.Request.Path != "/health")
            return Results.NotFound();
        var silo = context.RequestServices.GetRequiredService<SiloServices>();
        var isActive =
            context.RequestServices.GetRequiredService<ISiloStatusOracle>().CurrentStatus == SiloStatus.Active;
        return Results.Json(
            new
            {
                status = isActive ? "healthy" : "unhealthy",
                silos = silo.ActiveSilos().Count,
                cores = silo.Cores,
                grains = silo.Roster.Count,
            },
            statusCode: isActive ? StatusCodes.Status200OK : StatusCodes.Status503ServiceUnavailable
        );
    }

    [LoggerMessage(LogLevel.Information, "Joining the cluster through its storage account")]
    private static partial void LogJoining(ILogger log);

    [LoggerMessage(
        LogLevel.Information,
        "The silo is ready at {Endpoint} with {Cores} cores. Health: {HealthUrl}. Mutual TLS: {UsesTls}"
    )]
    private static partial void LogReady(ILogger log, IPEndPoint endpoint, int cores, string healthUrl, bool usesTls);
}
