using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Orleans.Configuration;
using StorageEval.Clusters;
using StorageEval.Data.Runs;
using StorageEval.Grains;
using StorageEval.Memory;

namespace StorageEval.Silo;

/// <summary>A silo with its health endpoint, logs and telemetry.</summary>
internal static partial class SiloHost
{
    // After a longer outage a run is taken up again from its last checkpoint.
    private static readonly TimeSpan StoragePatience = TimeSpan.FromMinutes(2);

    private static readonly TimeSpan StoppingTime = TimeSpan.FromSeconds(8);

    public static async Task RunAsync(SiloSettings settings)
    {
        using var telemetry = TelemetryExport.StartIfOn("storageeval-silo");
        var store = new ClusterStore(new AzureBlobs(settings.Cluster.Account, StoragePatience));
        using var logFilter = new LogFilter(settings.FailureTimeout);
        await using var app = Build(settings, store, logFilter);
        var log = app.Services.GetRequiredService<ILoggerFactory>().CreateLogger(typeof(SiloHost));
        AttemptFolder.ClearAbandoned();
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

    private static WebApplication Build(SiloSettings settings, ClusterStore store, LogFilter logFilter)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(server => server.Listen(settings.Address, settings.HealthPort));
        builder
            .Logging.AddJsonConsole(console => (console.TimestampFormat, console.UseUtcTimestamp) = ("O", true))
            .AddFilter(logFilter.Admits);
        var memory = MemoryWatch.Start();
        builder.UseOrleans(silo =>
            settings
                .Cluster.Join(silo.AddRuns(store.Root))
                .Configure<EndpointOptions>(endpoints => Listen(endpoints, settings))
                .NoticeLostCalls(settings.FailureTimeout)
                .NoticeLostSilos(settings.FailureTimeout)
                .AddIncomingGrainCallFilter(new ExhaustedMemoryFilter(memory))
        );
        builder
            .Services.Configure<HostOptions>(host => host.ShutdownTimeout = StoppingTime)
            .AddSingleton<IFatalErrorHandler, PlainExit>()
            .AddSingleton(store)
            .AddSingleton<IRunDriver, RunDriver>()
            .AddSingleton<RunKeeper>()
            .AddHostedService(services => services.GetRequiredService<RunKeeper>())
            .AddSingleton<SiloHealth>();

        var app = builder.Build();
        app.Run(context => app.Services.GetRequiredService<SiloHealth>().AnswerAsync(context));
        return app;
    }

    private static void Listen(EndpointOptions endpoints, SiloSettings settings)
    {
        var siloPort = PortOrFree(settings.SiloPort);
        endpoints.AdvertisedIPAddress = settings.Address;
        endpoints.SiloListeningEndpoint = new IPEndPoint(settings.Address, siloPort);
        endpoints.SiloPort = settings.AdvertisedSiloPort > 0 ? settings.AdvertisedSiloPort : siloPort;
        endpoints.GatewayPort = PortOrFree(settings.GatewayPort);

        int PortOrFree(int port) => port > 0 ? port : SiloSetup.FreePort(settings.Address);
    }

    [LoggerMessage(LogLevel.Information, "Joining the cluster through its storage account")]
    private static partial void LogJoining(ILogger log);

    [LoggerMessage(
        LogLevel.Information,
        "The silo is ready at {Endpoint} with {Cores} cores. Health: {HealthUrl}. Mutual TLS: {UsesTls}"
    )]
    private static partial void LogReady(ILogger log, IPEndPoint endpoint, int cores, string healthUrl, bool usesTls);
}
