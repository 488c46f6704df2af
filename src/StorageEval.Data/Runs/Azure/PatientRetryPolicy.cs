using Azure.Core;
using Azure.Core.Pipeline;

namespace StorageEval.Data.Runs;

/// <summary>Sends a failed request again for a length of time, whether each try fails at once or times out.</summary>
internal sealed class PatientRetryPolicy(TimeSpan patience)
    : RetryPolicy(int.MaxValue, DelayStrategy.CreateFixedDelayStrategy(Pause))
{
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(1);

    protected override bool ShouldRetry(HttpMessage message, Exception? exception) =>
        HasPatienceLeft(message) && base.ShouldRetry(message, exception);

    protected override async ValueTask<bool> ShouldRetryAsync(HttpMessage message, Exception? exception) =>
        HasPatienceLeft(message) && await base.ShouldRetryAsync(message, exception);

    // A request that timed out may have used up all the time, and still deserves a second try.
    private bool HasPatienceLeft(HttpMessage message) =>
        message.ProcessingContext.RetryNumber == 0
        || DateTimeOffset.UtcNow - message.ProcessingContext.StartTime < patience;
}
