using System.Diagnostics;
using System.Net.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Runtime.Messaging;
using StorageEval.Core;

namespace StorageEval.Grains;

/// <summary>
/// A client's call to a run's grain. It tries silo after silo, since those listed may be dead or frozen.
/// </summary>
internal sealed class GatewayCall(ClusterAccess cluster, string runId, Func<IRunGrain, Task> call)
{
    // A first, quick round finds a living silo soon. The later ones are for a slow link or a busy cluster.
    private static readonly TimeSpan[] PatienceByRound =
    [
        TimeSpan.FromSeconds(3),
        TimeSpan.FromSeconds(10),
        TimeSpan.FromSeconds(30),
    ];

    private static readonly TimeSpan PatienceInAll = TimeSpan.FromMinutes(2);

    private enum Outcome
    {
        Answered,
        NotListening,
        TurnedAway,
        Silent,
    }

    public async Task SendAsync(CancellationToken cancellation)
    {
        var clock = Stopwatch.StartNew();
        Dictionary<Uri, Outcome> failures = [];
        foreach (var patience in PatienceByRound)
        {
            var gateways = await cluster.GatewaysAsync(cancellation);
            foreach (var gateway in gateways.Shuffle().TakeWhile(_ => clock.Elapsed < PatienceInAll))
            {
                var outcome = await TryAsync(gateway, patience, cancellation);
                if (outcome == Outcome.Answered)
                    return;
                failures[gateway] = outcome;
            }

            if (!failures.ContainsValue(Outcome.Silent))
                break;
        }

        throw new RunFailedException(Explain(failures));
    }

    private static async Task<bool> IsListeningAsync(Uri gateway, CancellationToken cancellation)
    {
        using var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
        try
        {
            await socket.ConnectAsync(gateway.DnsSafeHost, gateway.Port, cancellation);
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }

    private async Task<Outcome> TryAsync(Uri gateway, TimeSpan patience, CancellationToken cancellation)
    {
        var host = cluster.ClientOf(gateway);
        using var timeLimit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        timeLimit.CancelAfter(patience);
        try
        {
            if (await ConnectAsync(host, gateway, timeLimit.Token) is { } failure)
                return failure;
            var run = host.Services.GetRequiredService<IGrainFactory>().GetGrain<IRunGrain>(runId);
            await call(run).WaitAsync(patience, cancellation);
            return Outcome.Answered;
        }
        catch (Exception fault) when (LostGrainFilter.IsClusterFault(fault))
        {
            cancellation.ThrowIfCancellationRequested();
            return Outcome.Silent;
        }
        finally
        {
            // Parting from a frozen silo can take long, and nothing depends on it.
            CloseAsync(host).Ignore();
        }
    }

    private static async Task CloseAsync(IHost host)
    {
        using (host)
            await host.StopAsync();
    }

    /// <summary>Null if it has connected.</summary>
    private static async Task<Outcome?> ConnectAsync(IHost host, Uri gateway, CancellationToken timeLimit)
    {
        try
        {
            await host.StartAsync(timeLimit).WaitAsync(timeLimit);
            return null;
        }
        catch (Exception fault) when (fault is OrleansException or ConnectionFailedException)
        {
            timeLimit.ThrowIfCancellationRequested();
            return await IsListeningAsync(gateway, timeLimit) ? Outcome.TurnedAway : Outcome.NotListening;
        }
    }

    private string Explain(Dictionary<Uri, Outcome> failures)
    {
        if (failures.Count == 0)
            return "The cluster has no silo. Start one with the same storage account.";
        if (failures.ContainsValue(Outcome.TurnedAway))
        {
            return cluster.UsesTls
                ? "No silo accepted the connection. Check that they use mutual TLS with the same authority."
                : "No silo accepted the connection. Check that they do not require "
                    + $"{MutualTls.CertificateOption} and {MutualTls.AuthorityOption}.";
        }

        var addresses = string.Join(", ", failures.Keys.Select(gateway => gateway.Authority).Order());
        return $"No silo answered at {addresses}. They may have stopped or frozen, or be out of reach from here.";
    }
}
