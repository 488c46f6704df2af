using System.Net;
using StorageEval.Data.Runs;
using StorageEval.Grains;
using StorageEval.Tests.Clusters.Processes;

namespace StorageEval.Tests.Clusters.Faults;

/// <summary>A silo process that other silos reach only through a proxy.</summary>
internal sealed class ProxiedSilo : IDisposable
{
    public const int FailureTimeoutSeconds = 3;

    private readonly SiloProcess _silo;

    public ProxiedSilo(string connection, string temporaryFolder)
    {
        var port = SiloSetup.FreePort(IPAddress.Loopback);
        Proxy = new CuttingProxy(port);
        string[] ports = ["--silo-port", $"{port}", "--advertised-silo-port", $"{Proxy.Port}"];
        _silo = new SiloProcess(
            ChildProcess.Silo([.. ports, "--failure-timeout-seconds", $"{FailureTimeoutSeconds}"]),
            ("STORAGEEVAL_CLUSTER", connection),
            ("TMPDIR", temporaryFolder),
            (SavingPace.Variable, "0.2"),
            // These silos live for seconds and share a machine, so each takes one core and compiles in haste.
            ("DOTNET_PROCESSOR_COUNT", "1"),
            ("DOTNET_TC_QuickJit", "1")
        );
    }

    public CuttingProxy Proxy { get; }

    public ChildProcess Process => _silo.Process;

    /// <summary>As a run's status gives it.</summary>
    public string Address => $"{IPAddress.Loopback}:{Proxy.Port}";

    public bool IsRunning => _silo.IsReady && !Process.HasExited;

    public void Dispose()
    {
        _silo.Dispose();
        Proxy.Dispose();
    }
}
