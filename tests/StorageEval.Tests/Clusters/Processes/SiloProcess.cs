using System.Text.Json.Nodes;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Clusters.Processes;

/// <summary>The built silo, in a folder of its own.</summary>
internal sealed class SiloProcess : IDisposable
{
    private const string Ready = "The silo is ready";

    private static readonly HttpClient Http = new(new SocketsHttpHandler { UseProxy = false });

    private readonly ScratchFolder _folder = new();
    private bool _isReady;

    public SiloProcess(string[] command, params (string Name, string Value)[] environment) =>
        Process = new ChildProcess(command, _folder.Root, [("TMPDIR", _folder.Root), .. environment]);

    public ChildProcess Process { get; }

    /// <summary>The fields of the log entry that says it is ready.</summary>
    public JsonNode Started =>
        JsonNode.Parse(Process.Output.Split('\n').First(line => line.Contains(Ready, StringComparison.Ordinal)))![
            "State"
        ]!;

    public bool IsReady => _isReady = _isReady || Process.Output.Contains(Ready, StringComparison.Ordinal);

    public Task ReadyAsync() => Process.UntilPrintedAsync(Ready);

    public async Task<JsonNode> HealthAsync() =>
        JsonNode.Parse(await Http.GetStringAsync(new Uri((string)Started["HealthUrl"]!)))!;

    public void Dispose()
    {
        Process.Dispose();
        _folder.Dispose();
    }
}
