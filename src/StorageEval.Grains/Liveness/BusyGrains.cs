namespace StorageEval.Grains;

/// <summary>The watched grains of this silo that are working on a call, or have just finished one.</summary>
internal sealed class BusyGrains : IIncomingGrainCallFilter
{
    private readonly Lock _gate = new();
    private readonly Dictionary<GrainId, int> _callsInHand = [];

    // A grain that works through a queue of calls must not look idle between two of them.
    private readonly HashSet<GrainId> _justFinished = [];

    public GrainId[] Among(GrainId[] grains)
    {
        lock (_gate)
            return Array.FindAll(grains, grain => _callsInHand.ContainsKey(grain) || _justFinished.Contains(grain));
    }

    public void ForgetFinished()
    {
        lock (_gate)
            _justFinished.Clear();
    }

    public Task Invoke(IIncomingGrainCallContext context) =>
        context.Grain is IWatchedGrain ? CountAsync(context) : context.Invoke();

    private async Task CountAsync(IIncomingGrainCallContext context)
    {
        var grain = context.TargetId;
        lock (_gate)
            _callsInHand[grain] = _callsInHand.GetValueOrDefault(grain) + 1;
        try
        {
            await context.Invoke();
        }
        finally
        {
            lock (_gate)
            {
                if (--_callsInHand[grain] == 0)
                    _callsInHand.Remove(grain);
                _justFinished.Add(grain);
            }
        }
    }
}
