using StorageEval.Core;
using StorageEval.Grains;
using StorageEval.Memory;

namespace StorageEval.Silo;

/// <summary>
/// Refuses the calls of runs while this silo's memory is exhausted. Each run then fails, wherever it is driven, and
/// frees its grains, so that the silo lives on.
/// </summary>
internal sealed class ExhaustedMemoryFilter(MemoryWatch watch) : IIncomingGrainCallFilter
{
    // One refusal serves all calls, since there is no memory for thousands.
    private readonly Task _refusal = Task.FromException(new RunFailedException(MemoryWatch.Message));

    public Task Invoke(IIncomingGrainCallContext context) =>
        watch.IsExhausted && LostGrainFilter.IsCallToGrainOfRun(context) ? _refusal : context.Invoke();
}
