using System.Net;
using System.Security.Cryptography;
using StorageEval.Grains;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Clusters.Processes;

/// <summary>
/// The storage emulator on free loopback ports, installed on first use at the version that tests/azurite pins.
/// </summary>
internal sealed class Azurite : IDisposable
{
    private const int Accounts = 32;

    private static readonly string Package = Path.Combine(ChildProcess.Repository, "tests", "azurite");

    private readonly ScratchFolder _data = new();
    private readonly int _blobPort = SiloSetup.FreePort(IPAddress.Loopback);
    private readonly int _tablePort = SiloSetup.FreePort(IPAddress.Loopback);
    private ChildProcess? _process;
    private int _accountsUsed;

    public string Key { get; } = Convert.ToBase64String(RandomNumberGenerator.GetBytes(32));

    /// <summary>The connection string of an empty account, and so of a new cluster.</summary>
    public string NewAccount()
    {
        var name = $"account{_accountsUsed++}";
        return $"DefaultEndpointsProtocol=http;AccountName={name};AccountKey={Key};BlobEndpoint=http://127.0.0.1:{_blobPort}/{name};TableEndpoint=http://127.0.0.1:{_tablePort}/{name}";
    }

    /// <summary>After <see cref="StopAsync"/> it comes back on the same ports with the same data.</summary>
    public async Task StartAsync()
    {
        if (_process is not null)
            return;
        if (!File.Exists(Path.Combine(Package, "node_modules", ".package-lock.json")))
        {
            using var install = new ChildProcess(["npm", "ci", "--ignore-scripts", "--no-audit", "--no-fund"], Package);
            await install.EndsAsync();
        }

        _process = new ChildProcess(
            [
                "node",
                Path.Combine(Package, "node_modules/azurite/dist/src/azurite.js"),
                "--silent",
                "--disableTelemetry",
                "--location",
                _data.Root,
                "--blobHost",
                "127.0.0.1",
                "--blobPort",
                $"{_blobPort}",
                "--tableHost",
                "127.0.0.1",
                "--tablePort",
                $"{_tablePort}",
                "--queueHost",
                "127.0.0.1",
                "--queuePort",
                $"{SiloSetup.FreePort(IPAddress.Loopback)}",
            ],
            _data.Root,
            (
                "AZURITE_ACCOUNTS",
                string.Join(';', Enumerable.Range(0, Accounts).Select(number => $"account{number}:{Key}"))
            )
        );
        await _process.UntilPrintedAsync("Table service is successfully listening");
    }

    public Task FreezeForAsync(TimeSpan length) => _process!.FreezeForAsync(length);

    public async Task StopAsync()
    {
        using var stopping = _process!;
        _process = null;
        await stopping.TerminateAsync();
    }

    public void Dispose()
    {
        _process?.Dispose();
        _data.Dispose();
    }
}
