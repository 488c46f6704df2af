using System.Collections.Concurrent;

namespace StorageEval.Grains;

/// <summary>A call or its answer went missing between two living silos.</summary>
internal sealed class CallLostException(string message) : Exception(message);

/// <summary>A call that has been sent and not yet answered.</summary>
internal sealed class AwaitedCall(GrainId target)
{
    private readonly TaskCompletionSource _givenUp = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public GrainId Target => target;

    /// <summary>How many roll calls in a row have found its target idle.</summary>
    public int IdleRollCalls { get; set; }

    public Task GivenUp => _givenUp.Task;

    public void GiveUp() => _givenUp.TrySetResult();
}

/// <summary>The calls to watched grains that this silo is waiting for.</summary>
internal sealed class AwaitedCalls : IOutgoingGrainCallFilter
{
    private readonly ConcurrentDictionary<AwaitedCall, bool> _calls = new();

    public AwaitedCall[] All() => [.. _calls.Keys];

    public Task Invoke(IOutgoingGrainCallContext context) =>
        context.Grain is IWatchedGrain ? WatchAsync(context) : context.Invoke();

    // It does not wait for the caller's turn: the caller may be in a long solve when the answer comes.
    private async Task WatchAsync(IOutgoingGrainCallContext context)
    {
        var answered = context.Invoke();
        var call = new AwaitedCall(context.TargetId);
        _calls[call] = true;
        await Task.WhenAny(answered, call.GivenUp).ConfigureAwait(false);
        _calls.TryRemove(call, out _);
        if (!answered.IsCompleted)
        {
            answered.Ignore();
            throw new CallLostException($"{context.MethodName} to grain {call.Target} was never answered.");
        }

        await answered.ConfigureAwait(false);
    }
}
