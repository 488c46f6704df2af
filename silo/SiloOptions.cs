using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using StorageEval.Clusters;
using StorageEval.Core.Input;
using StorageEval.Grains;

namespace StorageEval.Silo;

/// <summary>How a silo is to run. A port of 0 stands for its default.</summary>
internal sealed record SiloSettings(
    ClusterAccess Cluster,
    IPAddress Address,
    int SiloPort,
    int AdvertisedSiloPort,
    int GatewayPort,
    int HealthPort,
    FailureTimeout FailureTimeout
);

/// <summary>The silo's command line.</summary>
internal sealed class SiloOptions
{
    private const string OwnHostName = "hostname";

    private readonly Option<string> _address = new("--address")
    {
        Description =
            "The address to listen on and be reached at: an IP address, a host name, "
            + $"or '{OwnHostName}' for this machine's.",
        DefaultValueFactory = _ => IPAddress.Loopback.ToString(),
    };

    private readonly Option<bool> _trustNetwork = new("--trust-network")
    {
        Description = "Listen beyond loopback without mutual TLS. Anyone who can reach the silo can then use it.",
    };
    private readonly Option<int> _siloPort = new("--silo-port")
    {
        Description = "The port for other silos. Default: a free one.",
    };
    private readonly Option<int> _advertisedSiloPort = new("--advertised-silo-port")
    {
        Description = "The port that other silos call, where a proxy forwards it to --silo-port. Default: that port.",
    };
    private readonly Option<int> _gatewayPort = new("--gateway-port")
    {
        Description = "The port for clients. Default: a free one.",
    };
    private readonly Option<int> _healthPort = new("--health-port")
    {
        Description = "The port of GET /health. Default: a free one.",
    };
    private readonly Option<int> _failureTimeout = new("--failure-timeout-seconds")
    {
        Description = "About how long a silo may be silent, or a call missing, before it is given up.",
        DefaultValueFactory = _ => 15,
    };

    private readonly ClusterOptions _cluster;

    public SiloOptions(Command command)
    {
        _cluster = new ClusterOptions(command);
        foreach (
            var option in new Option[]
            {
                _address,
                _siloPort,
                _advertisedSiloPort,
                _gatewayPort,
                _healthPort,
                _trustNetwork,
                _failureTimeout,
            }
        )
            command.Add(option);
    }

    public SiloSettings Read(ParseResult given)
    {
        var (cluster, address) = (_cluster.Require(given), Resolve(given.GetRequiredValue(_address)));
        cluster.CheckListeningAddress(address, given.GetValue(_trustNetwork));
        if (Port(_advertisedSiloPort) > 0 && Port(_siloPort) == 0)
            throw new InputException(new Place(_advertisedSiloPort.Name), $"this needs {_siloPort.Name}.");
        return new SiloSettings(
            cluster,
            address,
            Port(_siloPort),
            Port(_advertisedSiloPort),
            Port(_gatewayPort),
            Port(_healthPort),
            new FailureTimeout(TimeSpan.FromSeconds(Within(_failureTimeout, 3, 3600)))
        );

        int Port(Option<int> option) => Within(option, 0, IPEndPoint.MaxPort);

        int Within(Option<int> option, int min, int max) =>
            given.GetValue(option) is var value && value >= min && value <= max
                ? value
                : throw new InputException(new Place(option.Name), $"found {value}; it must be from {min} to {max}.");
    }

    private IPAddress Resolve(string name)
    {
        try
        {
            return IPAddress.TryParse(name, out var address)
                ? address
                : Dns.GetHostAddresses(name == OwnHostName ? Dns.GetHostName() : name)
                    .OrderBy(IPAddress.IsLoopback)
                    .ThenBy(one => one.AddressFamily)
                    .First();
        }
        catch (Exception fault) when (fault is SocketException or ArgumentException or InvalidOperationException)
        {
            throw new InputException(
                new Place(_address.Name),
                $"found {Spelling.Quote(name)}; expected an IP address, or a host name that has one."
            );
        }
    }
}
