using System.Net;
using System.Web;
using System.Xml.Linq;
using Azure.Core;
using Azure.Core.Pipeline;
using StorageEval.Data.Runs;

namespace StorageEval.Tests.Clusters;

/// <summary>
/// One container of the Blob service in memory, with no socket. It has what Azurite lacks, as Microsoft documents it:
/// with a hierarchical namespace, directories are listed among the blobs and can be deleted only when empty.
/// </summary>
internal sealed class FakeBlobService : HttpMessageHandler
{
    private const string Endpoints = "BlobEndpoint=https://127.0.0.1/fake;TableEndpoint=https://127.0.0.1/fake";
    private const string Container = "/fake/storageeval/";
    private const string MetadataPrefix = "x-ms-meta-";

    private readonly Lock _gate = new();
    private readonly SortedDictionary<string, Blob> _blobs = new(StringComparer.Ordinal);
    private readonly Dictionary<string, byte[]> _blocks = [];

    public bool HasHierarchicalNamespace { get; init; }

    /// <summary>The blobs that have snapshots, without which they cannot be deleted.</summary>
    public HashSet<string> Snapshotted { get; } = [];

    /// <summary>Sees each request first, and may delay it, fail it or answer it.</summary>
    public Func<HttpRequestMessage, CancellationToken, Task<HttpResponseMessage?>>? Intercept { get; set; }

    /// <summary>Of blobs and directories.</summary>
    public List<string> Names => [.. _blobs.Keys];

    public static HttpResponseMessage Error(HttpStatusCode status, string code) =>
        new(status) { Headers = { { "x-ms-error-code", code } } };

    public StorageAccount Account(TokenCredential? identity = null, double requestTimeoutSeconds = 100) =>
        new(identity is null ? $"{Endpoints};AccountName=fake;AccountKey=c2VjcmV0" : Endpoints, identity)
        {
            Transport = new HttpClientTransport(this),
            RequestTimeout = TimeSpan.FromSeconds(requestTimeoutSeconds),
        };

    public AzureBlobs Blobs() => new(Account(), patience: TimeSpan.Zero);

    protected override async Task<HttpResponseMessage> SendAsync(
        HttpRequestMessage request,
        CancellationToken cancellationToken
    )
    {
        var body = request.Content is null ? [] : await request.Content.ReadAsByteArrayAsync(cancellationToken);
        if (Intercept is not null && await Intercept(request, cancellationToken) is { } answer)
            return answer;
        lock (_gate)
            return Answer(request, body);
    }

    private HttpResponseMessage Answer(HttpRequestMessage request, byte[] body)
    {
        var query = HttpUtility.ParseQueryString(request.RequestUri!.Query);
        var name = Uri.UnescapeDataString(request.RequestUri.AbsolutePath).Replace(Container, "");
        switch (request.Method.Method, query["comp"])
        {
            case ("GET", "list"):
                return List(query["prefix"] ?? "", withMetadata: query["include"] is not null);
            case ("GET" or "HEAD", null):
                return _blobs.TryGetValue(name, out var blob)
                    ? blob.Download()
                    : Error(HttpStatusCode.NotFound, "BlobNotFound");
            case ("PUT", "block"):
                _blocks[query["blockid"]!] = body;
                return new HttpResponseMessage(HttpStatusCode.Created);
            case ("PUT", "blocklist"):
                var blocks = XDocument.Load(new MemoryStream(body)).Root!.Elements();
                return Put(name, [.. blocks.SelectMany(block => _blocks[block.Value])], request);
            case ("PUT", null):
                return Put(name, body, request);
            case ("DELETE", null):
                return Delete(name, withSnapshots: request.Headers.Contains("x-ms-delete-snapshots"));
            default:
                throw new NotSupportedException($"{request.Method} {request.RequestUri}");
        }
    }

    private HttpResponseMessage Put(string name, byte[] content, HttpRequestMessage request)
    {
        var before = _blobs.GetValueOrDefault(name);
        if (request.Headers.Contains("If-None-Match") && before is not null)
            return Error(HttpStatusCode.Conflict, "BlobAlreadyExists");
        if (request.Headers.TryGetValues("If-Match", out var tags) && tags.Single() != before?.Tag)
            return Error(HttpStatusCode.PreconditionFailed, "ConditionNotMet");

        var metadata = request
            .Headers.Where(header => header.Key.StartsWith(MetadataPrefix, StringComparison.Ordinal))
            .ToDictionary(header => header.Key[MetadataPrefix.Length..], header => header.Value.Single());
        _blobs[name] = new Blob(content, metadata);
        var parts = name.Split('/');
        for (var depth = 1; HasHierarchicalNamespace && depth < parts.Length; depth++)
            _blobs[string.Join('/', parts[..depth])] = new Blob([], new() { ["hdi_isfolder"] = "true" });
        return new HttpResponseMessage(HttpStatusCode.Created) { Headers = { { "ETag", _blobs[name].Tag } } };
    }

    private HttpResponseMessage Delete(string name, bool withSnapshots)
    {
        if (_blobs.Keys.Any(other => other.StartsWith(name + '/', StringComparison.Ordinal)))
            return Error(HttpStatusCode.Conflict, "DirectoryIsNotEmpty");
        if (Snapshotted.Contains(name) && !withSnapshots)
            return Error(HttpStatusCode.Conflict, "SnapshotsPresent");
        return _blobs.Remove(name)
            ? new HttpResponseMessage(HttpStatusCode.Accepted)
            : Error(HttpStatusCode.NotFound, "BlobNotFound");
    }

    private HttpResponseMessage List(string prefix, bool withMetadata)
    {
        var entries = _blobs
            .Where(blob => blob.Key.StartsWith(prefix, StringComparison.Ordinal))
            .Select(blob => blob.Value.Entry(blob.Key, withMetadata));
        var list = new XElement("EnumerationResults", new XElement("Blobs", entries), new XElement("NextMarker"));
        return new HttpResponseMessage(HttpStatusCode.OK) { Content = new StringContent(list.ToString()) };
    }

    private sealed record Blob(byte[] Content, Dictionary<string, string> Metadata)
    {
        public string Tag { get; } = $"\"{Guid.NewGuid():N}\"";

        public XElement Entry(string name, bool withMetadata)
        {
            var metadata = new XElement("Metadata", Metadata.Select(item => new XElement(item.Key, item.Value)));
            var properties = new XElement("Properties", new XElement("Content-Length", Content.Length));
            return new XElement("Blob", new XElement("Name", name), properties, withMetadata ? metadata : null);
        }

        public HttpResponseMessage Download()
        {
            var answer = new HttpResponseMessage(HttpStatusCode.OK) { Content = new ByteArrayContent(Content) };
            answer.Content.Headers.ContentLength = Content.Length;
            answer.Headers.Add("ETag", Tag);
            foreach (var (key, value) in Metadata)
                answer.Headers.Add(MetadataPrefix + key, value);
            return answer;
        }
    }
}
