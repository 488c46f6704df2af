using StorageEval.Core.Memory;

namespace StorageEval.Memory;

/// <summary>Lets only so many cases of sweeps run at once as fit in memory together. One may always run.</summary>
internal sealed class MemoryBudget(double bytes)
{
    // An estimate is the least that a run holds, and most hold up to about twice that.
    private const double UsualPerLeast = 2;

    private static readonly TimeSpan PollingInterval = TimeSpan.FromMilliseconds(50);
    private static readonly Lazy<MemoryBudget> Shared = new(() => new(SystemMemory.Limits.Lowest.Bytes));

    private readonly List<double> _running = [];

    public static MemoryBudget OfThisProcess => Shared.Value;

    /// <summary>Waits until there is room, and then runs.</summary>
    public async Task<T> RunAsync<T>(MemoryNeed need, Func<Task<T>> run, CancellationToken cancellation)
    {
        var neededBytes = UsualPerLeast * need.Bytes();
        while (!TryTake(neededBytes))
            await Task.Delay(PollingInterval, cancellation);
        try
        {
            return await run();
        }
        finally
        {
            lock (_running)
                _running.Remove(neededBytes);
        }
    }

    private bool TryTake(double neededBytes)
    {
        lock (_running)
        {
            if (_running.Count > 0 && _running.Sum() + neededBytes > bytes)
                return false;
            _running.Add(neededBytes);
            return true;
        }
    }
}
