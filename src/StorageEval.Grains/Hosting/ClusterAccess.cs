using System.Net;
using Azure.Data.Tables;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Clustering.AzureStorage;
using Orleans.Configuration;
using Orleans.Runtime.Messaging;
using StorageEval.Core;
using StorageEval.Core.Input;

namespace StorageEval.Grains;

/// <summary>How to reach a cluster. It is a class, not a record, so that printing it shows no secret.</summary>
/// <param name="connection">An Azure Storage connection string.</param>
/// <param name="tls">Null where the network is trusted.</param>
internal sealed class ClusterAccess(string connection, MutualTls? tls)
{
    private const string Name = "storageeval";

    private static readonly TimeSpan ClientPatience = TimeSpan.FromSeconds(30);

    public string Connection => connection;

    public bool UsesTls => tls is not null;

    /// <summary>Refuses an address at which a silo would be open to strangers, or could not be found.</summary>
    public void CheckListeningAddress(IPAddress address, bool trustsNetwork)
    {
        var place = new Place("--address");
        if (address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any))
            throw new InputException(
                place,
                $"other silos cannot reach this one at {address}; give its own address, or 'hostname'."
            );
        if (!IPAddress.IsLoopback(address) && !UsesTls && !trustsNetwork)
        {
            throw new InputException(
                place,
                $"{address} is not a loopback address, so the silo needs mutual TLS: give {MutualTls.CertificateOption} and "
                    + $"{MutualTls.AuthorityOption}. If only trusted machines can reach it, say so with --trust-network."
            );
        }
    }

    public ISiloBuilder Join(ISiloBuilder silo)
    {
        var tables = Tables();
        silo.Configure<ClusterOptions>(Identify)
            .UseAzureStorageClustering(options => Locate(options, tables))
            .AddIncomingGrainCallFilter<LostGrainFilter>();
        return tls is null ? silo : silo.UseTls(tls.Configure);
    }

    /// <summary>Connects as an Orleans client for the length of one call to a run's grain.</summary>
    public async Task CallAsync(string runId, Func<IRunGrain, Task> call, CancellationToken cancellation)
    {
        using var host = BuildClient(Tables());
        try
        {
            await host.StartAsync(cancellation).WaitAsync(ClientPatience, cancellation);
            await call(host.Services.GetRequiredService<IGrainFactory>().GetGrain<IRunGrain>(runId))
                .WaitAsync(cancellation);
        }
        catch (Exception fault) when (fault is OrleansException or ConnectionFailedException or TimeoutException)
        {
            throw new RunFailedException(
                "No silo accepted the connection. Check that one is running and can be reached from here, and that "
                    + (
                        UsesTls
                            ? "it uses mutual TLS with the same authority."
                            : $"it does not require {MutualTls.CertificateOption} and {MutualTls.AuthorityOption}."
                    )
            );
        }
        finally
        {
            await host.StopAsync(cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private static void Identify(ClusterOptions options) => options.ClusterId = options.ServiceId = Name;

    private static void Locate(AzureStorageOperationOptions options, TableServiceClient tables)
    {
        options.TableServiceClient = tables;
        options.TableName = Name;
    }

    private IHost BuildClient(TableServiceClient tables)
    {
        var builder = Host.CreateEmptyApplicationBuilder(new HostApplicationBuilderSettings());
        builder.Services.AddSingleton<IHostLifetime, CallerOwnedLifetime>().AddOwnTypes();
        builder.UseOrleansClient(client =>
        {
            client
                .Configure<ClusterOptions>(Identify)
                .UseAzureStorageClustering(options => Locate(options, tables))
                .UseConnectionRetryFilter((_, _) => Task.FromResult(false));
            if (tls is not null)
                client.UseTls(tls.Configure);
        });
        return builder.Build();
    }

    private TableServiceClient Tables()
    {
        try
        {
            return new TableServiceClient(connection);
        }
        catch (Exception fault) when (fault is FormatException or ArgumentException or InvalidOperationException)
        {
            throw new InputException(
                new Place("--cluster"),
                "this connection string gives no Table endpoint; a cluster needs both Blob and Table storage."
            );
        }
    }
}
