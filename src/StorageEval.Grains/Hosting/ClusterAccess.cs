using System.Net;
using Azure.Data.Tables;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Clustering.AzureStorage;
using Orleans.Configuration;
using Orleans.Messaging;
using StorageEval.Core.Input;
using StorageEval.Data.Runs;

namespace StorageEval.Grains;

/// <summary>How to reach a cluster.</summary>
/// <param name="account">Holds its list of silos and its runs.</param>
/// <param name="tls">Null where the network is trusted.</param>
internal sealed class ClusterAccess(StorageAccount account, MutualTls? tls)
{
    private const string Name = "storageeval";

    // Orleans has retries of its own on top of these.
    private static readonly TimeSpan TablePatience = TimeSpan.FromSeconds(5);

    public StorageAccount Account => account;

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
                $"{address} is not a loopback address, so the silo needs mutual TLS: "
                    + $"give {MutualTls.CertificateOption} and {MutualTls.AuthorityOption}. "
                    + "If only trusted machines can reach it, say so with --trust-network."
            );
        }
    }

    public ISiloBuilder Join(ISiloBuilder silo)
    {
        var tables = Tables();
        silo.Configure<ClusterOptions>(Identify).UseAzureStorageClustering(options => Locate(options, tables));
        return tls is null ? silo : silo.UseTls(tls.Configure);
    }

    /// <summary>Where clients reach the silos that the cluster lists as active.</summary>
    public async Task<IList<Uri>> GatewaysAsync(CancellationToken cancellation)
    {
        var tables = Tables();
        using var host = BuildClient(client => client.UseAzureStorageClustering(options => Locate(options, tables)));
        var list = host.Services.GetRequiredService<IGatewayListProvider>();
        try
        {
            await list.InitializeGatewayListProvider().WaitAsync(cancellation);
            return await list.GetGateways().WaitAsync(cancellation);
        }
        catch (Exception fault) when (StorageUnavailableException.From(Unwrap(fault), tables.Uri, account) is { } cause)
        {
            cancellation.ThrowIfCancellationRequested();
            throw cause;
        }
    }

    /// <summary>An Orleans client, not yet started, that talks to one silo only.</summary>
    public IHost ClientOf(Uri gateway) =>
        BuildClient(client =>
        {
            client
                .UseStaticClustering(options => options.Gateways = [gateway])
                .UseConnectionRetryFilter((_, _) => Task.FromResult(false))
                // The caller has time limits of its own.
                .Configure<ConnectionOptions>(options => options.OpenConnectionTimeout = TimeSpan.FromMinutes(1));
            if (tls is not null)
                client.UseTls(tls.Configure);
        });

    private static Exception Unwrap(Exception fault) =>
        fault is OrleansException { InnerException: { } cause } ? Unwrap(cause) : fault;

    private static void Identify(ClusterOptions options) => options.ClusterId = options.ServiceId = Name;

    private static void Locate(AzureStorageOperationOptions options, TableServiceClient tables)
    {
        options.TableServiceClient = tables;
        options.TableName = Name;
    }

    private static IHost BuildClient(Action<IClientBuilder> locate)
    {
        var builder = Host.CreateEmptyApplicationBuilder(new HostApplicationBuilderSettings());
        builder.Services.AddSingleton<IHostLifetime, CallerOwnedLifetime>().AddOwnTypes();
        builder.UseOrleansClient(client => locate(client.Configure<ClusterOptions>(Identify)));
        return builder.Build();
    }

    private TableServiceClient Tables()
    {
        var options = account.Configure(new TableClientOptions(), TablePatience);
        try
        {
            return account.Identity is { } identity
                ? new TableServiceClient(account.EndpointOf("Table"), identity, options)
                : new TableServiceClient(account.Connection, options);
        }
        catch (Exception fault) when (fault is FormatException or ArgumentException or InvalidOperationException)
        {
            throw new InputException(
                new Place(StorageAccount.Option),
                "this connection string gives no Table endpoint; a cluster needs both Blob and Table storage."
            );
        }
    }
}
