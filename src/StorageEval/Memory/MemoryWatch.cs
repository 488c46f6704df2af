using StorageEval.Core.Memory;

namespace StorageEval.Memory;

/// <summary>
/// Notices that this process is about to run out of memory. That cannot be left to happen: .NET may abort while it
/// throws, and Linux kills without a word.
/// </summary>
internal sealed class MemoryWatch
{
    // Some memory is kept free, to end in good order. A small limit needs a larger share, for what is allocated between
    // two looks.
    private const double LeastSpareShare = 0.03;
    private const double MostSpareShare = 0.1;
    private const double WantedSpareBytes = 32e6;

    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(10);
    private static readonly TimeSpan IntervalWhileExhausted = TimeSpan.FromMilliseconds(500);

    // Asking the system costs far more than asking .NET.
    private const int LooksPerLookAtSystem = 5;

    private readonly MemoryLimits _limits = SystemMemory.Limits;
    private volatile bool _isExhausted;

    private MemoryWatch() { }

    /// <summary>True until enough has been freed.</summary>
    public bool IsExhausted => _isExhausted;

    /// <summary>What to tell the user of a run that has run out.</summary>
    public static string Message =>
        $"The run ran out of memory; it can have {SystemMemory.Limits.Lowest}. Use fewer assets or series, longer "
        + "steps, or a shorter period or horizon; or give it more memory, and go on with --resume.";

    /// <summary>Whether a fault is a failure to get memory, however it is wrapped.</summary>
    public static bool IsOutOfMemory(Exception fault) => fault.GetBaseException() is OutOfMemoryException;

    /// <summary>
    /// Watches for as long as the process lives, and calls back each time that memory becomes exhausted.
    /// </summary>
    public static MemoryWatch Start(Action? onExhausted = null)
    {
        var watch = new MemoryWatch();
        new Thread(() => watch.Watch(onExhausted)) { IsBackground = true, Name = "Memory watch" }.Start();
        return watch;
    }

    private static double SpareBytes(MemoryLimit limit) =>
        Math.Clamp(WantedSpareBytes, LeastSpareShare * limit.Bytes, MostSpareShare * limit.Bytes);

    private void Watch(Action? onExhausted)
    {
        for (var look = 0L; ; look++)
        {
            Thread.Sleep(_isExhausted ? IntervalWhileExhausted : Interval);
            var wasExhausted = _isExhausted;
            _isExhausted = IsFullWithoutGarbage(asksSystem: wasExhausted || look % LooksPerLookAtSystem == 0);
            if (_isExhausted && !wasExhausted)
                onExhausted?.Invoke();
        }
    }

    private bool IsFullWithoutGarbage(bool asksSystem)
    {
        try
        {
            if (!IsFull(asksSystem))
                return false;
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
            return IsFull(asksSystem);
        }
        catch (OutOfMemoryException)
        {
            return true;
        }
    }

    private bool IsFull(bool asksSystem) => IsHeapFull() || (asksSystem && IsProcessFull());

    private bool IsHeapFull() =>
        double.IsFinite(_limits.Heap.Bytes)
        && GC.GetTotalMemory(forceFullCollection: false) > _limits.Heap.Bytes - SpareBytes(_limits.Heap);

    /// <summary>Other systems swap until an allocation fails, and that is an exception.</summary>
    private bool IsProcessFull()
    {
        if (!OperatingSystem.IsLinux())
            return false;

        // Linux kills the largest process, so a full machine is only a danger to one that holds most of it.
        var heldBytes = LinuxMemory.OfThisMachine.HeldBytes();
        if (heldBytes < _limits.Process.Bytes / 2)
            return false;
        var leftBytes = Math.Min(_limits.Process.Bytes - heldBytes, LinuxMemory.OfThisMachine.FreeBytes());
        return leftBytes < SpareBytes(_limits.Process);
    }
}
