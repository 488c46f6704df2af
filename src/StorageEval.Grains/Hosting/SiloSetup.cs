using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Configuration;
using Orleans.Serialization;
using StorageEval.Data.Runs;

namespace StorageEval.Grains;

/// <summary>What every silo has, whether embedded or part of a cluster.</summary>
internal static class SiloSetup
{
    private const int MaxMessageBytes = 2_000_000_000;

    // A day of a large fleet on OR-Tools takes far longer than Orleans expects of a call or an idle grain.
    private static readonly TimeSpan LongestDay = TimeSpan.FromDays(7);

    public static ISiloBuilder AddRuns(this ISiloBuilder silo, RunStore store)
    {
        // Solves hold a thread for each core, and must leave some for answering the other silos' probes.
        ThreadPool.GetMinThreads(out var threads, out var completionThreads);
        ThreadPool.SetMinThreads(Math.Max(threads, (2 * Environment.ProcessorCount) + 1), completionThreads);

        var roster = new GrainRoster();
        silo.Services.AddSingleton(store)
            .AddSingleton(roster)
            .AddSingleton<IConfigureGrainContextProvider>(roster)
            .AddSingleton<BusyGrains>()
            .AddSingleton<SiloServices>()
            .AddSingleton<PlacementStrategy, RunPlacement>()
            .AddPlacementDirector<RunPlacement, RunPlacementDirector>();
        silo.Services.AddOwnTypes();
        if (TelemetryExport.IsOn)
            silo.AddOutgoingGrainCallFilter<TracePropagation>().AddIncomingGrainCallFilter<TracePropagation>();
        return silo.Configure<SiloMessagingOptions>(options =>
            {
                options.ResponseTimeout =
                    options.MaxRequestProcessingTime =
                    options.RequestProcessingWarningTime =
                    options.RequestQueueDelayWarningTime =
                        LongestDay;
                options.MaxMessageBodySize = MaxMessageBytes;
            })
            .Configure<GrainCollectionOptions>(options => options.CollectionAge = LongestDay);
    }

    /// <summary>Lets messages and exceptions name this product's types.</summary>
    public static IServiceCollection AddOwnTypes(this IServiceCollection services) =>
        services
            .AddSingleton<ITypeNameFilter, OwnTypes>()
            .Configure<ExceptionSerializationOptions>(options =>
                options.SupportedNamespacePrefixes.Add(nameof(StorageEval))
            );

    public static int FreePort(IPAddress address)
    {
        using var probe = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        probe.Bind(new IPEndPoint(address, 0));
        return ((IPEndPoint)probe.LocalEndPoint!).Port;
    }

    private sealed class OwnTypes : ITypeNameFilter
    {
        public bool? IsTypeNameAllowed(string typeName, string assemblyName) =>
            typeName.StartsWith($"{nameof(StorageEval)}.", StringComparison.Ordinal) ? true : null;
    }
}
