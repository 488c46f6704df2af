using System.Collections.Concurrent;
using System.Net;
using Google.Protobuf;
using StorageEval.Grains;

namespace StorageEval.Tests.Clusters;

/// <summary>Receives OTLP over HTTP on loopback. The field numbers are those of the OpenTelemetry protocol's definitions.</summary>
internal sealed class OtlpReceiver : IDisposable
{
    private readonly HttpListener _listener = new();
    private readonly ConcurrentQueue<string> _callers = new();
    private readonly ConcurrentQueue<(string Path, ByteString Body)> _requests = new();

    public OtlpReceiver()
    {
        _listener.Prefixes.Add($"{Endpoint}/");
        _listener.Start();
        _ = ListenAsync();
    }

    public string Endpoint { get; } = $"http://127.0.0.1:{SiloSetup.FreePort(IPAddress.Loopback)}";

    /// <summary>Each path that was called, with the value of the header <c>team</c>.</summary>
    public List<string> Callers => [.. _callers.Distinct().Order(StringComparer.Ordinal)];

    public List<(string Name, ByteString Id, ByteString? Parent)> Spans =>
        [
            .. Items("/v1/traces")
                .Select(span =>
                    (Fields(span, 5)[0].ToStringUtf8(), Fields(span, 2)[0], Fields(span, 4).FirstOrDefault())
                ),
        ];

    public List<string> MetricNames =>
        [
            .. Items("/v1/metrics")
                .Select(metric => Fields(metric, 1)[0].ToStringUtf8())
                .Distinct()
                .Order(StringComparer.Ordinal),
        ];

    /// <summary>The last value sent of a whole-number counter without tags.</summary>
    public long Count(string name)
    {
        var metric = Items("/v1/metrics").Last(one => Fields(one, 1)[0].ToStringUtf8() == name);
        return Fields(Fields(Fields(metric, 7)[0], 1)[0], 6, input => input.ReadSFixed64())[0];
    }

    public void Dispose() => _listener.Close();

    private static List<ByteString> Fields(ByteString message, int number) =>
        Fields(message, number, input => input.ReadBytes());

    private static List<T> Fields<T>(ByteString message, int number, Func<CodedInputStream, T> read)
    {
        using var input = message.CreateCodedInput();
        List<T> found = [];
        while (input.ReadTag() is var tag and not 0)
        {
            if (WireFormat.GetTagFieldNumber(tag) == number)
                found.Add(read(input));
            else
                input.SkipLastField();
        }

        return found;
    }

    // A request holds resources, which hold scopes, which hold spans or metrics.
    private IEnumerable<ByteString> Items(string path) =>
        _requests
            .Where(request => request.Path == path)
            .SelectMany(request => Fields(request.Body, 1))
            .SelectMany(resource => Fields(resource, 2))
            .SelectMany(scope => Fields(scope, 2));

    private async Task ListenAsync()
    {
        while (_listener.IsListening)
        {
            var call = await _listener.GetContextAsync();
            _requests.Enqueue(
                (call.Request.Url!.AbsolutePath, await ByteString.FromStreamAsync(call.Request.InputStream))
            );
            _callers.Enqueue($"{call.Request.Url.AbsolutePath} {call.Request.Headers["team"]}");
            call.Response.Close();
        }
    }
}
