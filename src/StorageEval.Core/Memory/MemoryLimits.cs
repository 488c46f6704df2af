namespace StorageEval.Core.Memory;

/// <summary>The most memory that a process can have.</summary>
/// <param name="Heap">For .NET's own objects.</param>
/// <param name="Process">For those and the native solvers together.</param>
internal sealed record MemoryLimits(MemoryLimit Heap, MemoryLimit Process)
{
    public static MemoryLimits None { get; } = new(MemoryLimit.None, MemoryLimit.None);

    public MemoryLimit Lowest => Heap.Bytes < Process.Bytes ? Heap : Process;
}

/// <summary>One limit.</summary>
/// <param name="Bytes">Infinite where there is none.</param>
/// <param name="Source">What sets it, such as "the container's limit".</param>
internal sealed record MemoryLimit(double Bytes, string Source)
{
    public static MemoryLimit None { get; } = new(double.PositiveInfinity, "no limit");

    public static string Format(double bytes) => bytes < 1e9 ? $"{bytes / 1e6:N0} MB" : $"{bytes / 1e9:N1} GB";

    public override string ToString() => $"{Format(Bytes)} ({Source})";
}
