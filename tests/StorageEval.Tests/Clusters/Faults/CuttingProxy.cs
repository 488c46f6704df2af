using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;

namespace StorageEval.Tests.Clusters.Faults;

/// <summary>Forwards connections from a free loopback port to another, and lets each be broken.</summary>
internal sealed class CuttingProxy : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly ConcurrentDictionary<ProxiedConnection, bool> _connections = new();

    public CuttingProxy(int targetPort)
    {
        _listener.Start();
        Port = ((IPEndPoint)_listener.LocalEndpoint).Port;
        _ = AcceptAsync(targetPort);
    }

    public int Port { get; }

    public IEnumerable<ProxiedConnection> Connections => _connections.Keys;

    public void Dispose()
    {
        _listener.Dispose();
        foreach (var connection in Connections)
            connection.Dispose();
    }

    /// <summary>Ends by a fault when the listener is disposed.</summary>
    private async Task AcceptAsync(int targetPort)
    {
        while (true)
            _ = ForwardAsync(await _listener.AcceptSocketAsync(), targetPort);
    }

    private async Task ForwardAsync(Socket caller, int targetPort)
    {
        using var connection = new ProxiedConnection(caller);
        _connections[connection] = true;
        await connection.ForwardAsync(targetPort).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _connections.TryRemove(connection, out _);
    }
}

/// <summary>One connection through a proxy. Disposing of it closes both ends.</summary>
internal sealed class ProxiedConnection(Socket caller) : IDisposable
{
    private readonly Socket _target = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
    private long _bytes;

    /// <summary>Takes what either end sends, and passes nothing on.</summary>
    public bool LosesData { get; set; }

    /// <summary>The bytes passed on since this was last asked.</summary>
    public long TakeByteCount() => Interlocked.Exchange(ref _bytes, 0);

    public async Task ForwardAsync(int targetPort)
    {
        caller.NoDelay = true;
        _target.NoDelay = true;
        await _target.ConnectAsync(IPAddress.Loopback, targetPort);
        await Task.WhenAny(CopyAsync(caller, _target), CopyAsync(_target, caller));
    }

    public void Dispose()
    {
        caller.Dispose();
        _target.Dispose();
    }

    private async Task CopyAsync(Socket from, Socket to)
    {
        var buffer = new byte[64 << 10];
        int count;
        while ((count = await from.ReceiveAsync(buffer.AsMemory())) > 0)
        {
            if (LosesData)
                continue;
            Interlocked.Add(ref _bytes, count);
            await to.SendAsync(buffer.AsMemory(0, count));
        }
    }
}
