using Azure.Core;
using Azure.Core.Pipeline;

namespace StorageEval.Data.Runs;

/// <summary>
/// Makes large requests take turns, whichever blobs they belong to. Many at once would share a slow link so thinly that
/// none finished within its time limit.
/// </summary>
internal sealed class UploadLimit : HttpPipelinePolicy
{
    public const int RequestsAtOnce = 4;

    // Smaller requests, such as a run's status, never wait.
    private const int LargeBytes = 32 << 10;

    private static readonly SemaphoreSlim Turns = new(RequestsAtOnce);

    public override async ValueTask ProcessAsync(HttpMessage message, ReadOnlyMemory<HttpPipelinePolicy> pipeline)
    {
        var isLarge = message.Request.Content is { } body && body.TryComputeLength(out var bytes) && bytes > LargeBytes;
        if (!isLarge)
        {
            await ProcessNextAsync(message, pipeline);
            return;
        }

        await Turns.WaitAsync(message.CancellationToken);
        try
        {
            await ProcessNextAsync(message, pipeline);
        }
        finally
        {
            Turns.Release();
        }
    }

    public override void Process(HttpMessage message, ReadOnlyMemory<HttpPipelinePolicy> pipeline) =>
        throw new NotSupportedException("Blobs are sent asynchronously.");
}
