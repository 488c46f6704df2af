namespace StorageEval.Core.Memory;

/// <summary>Memory that a run holds for one purpose.</summary>
/// <param name="Bytes">No more than it really takes, so that a run which fits is never refused.</param>
/// <param name="Purpose">What takes it, such as "10,000 assets".</param>
/// <param name="Remedy">Which keys make it smaller, as an order without a full stop.</param>
internal sealed record MemoryUse(double Bytes, string Purpose, string Remedy)
{
    /// <summary>Whether a solver holds it, outside .NET's heap.</summary>
    public bool IsNative { get; init; }

    /// <summary>Whether a cluster deals it out among its silos.</summary>
    public bool IsDealtOut { get; init; }

    public double BytesOnEachOf(int silos) => IsDealtOut ? Bytes / silos : Bytes;
}

/// <summary>The least memory that a run holds at one time.</summary>
internal sealed record MemoryNeed(MemoryUse[] Uses)
{
    public static MemoryNeed None { get; } = new([]);

    public double Bytes(int silos = 1) => Uses.Sum(use => use.BytesOnEachOf(silos));

    public double HeapBytes(int silos = 1) => Uses.Where(use => !use.IsNative).Sum(use => use.BytesOnEachOf(silos));

    public MemoryNeed With(MemoryUse use) => new([.. Uses, use]);

    /// <summary>Why it cannot fit in one process, and what to do; null if it may.</summary>
    public string? Shortfall(MemoryLimits limits) => Shortfall(limits, silos: 1, "here");

    /// <summary>Why it cannot fit in so many silos with these limits, and what to do; null if it may.</summary>
    public string? ShortfallOnSilos(MemoryLimits limits, int silos) =>
        Shortfall(limits, silos, silos == 1 ? "on the cluster's one silo" : $"on one of the cluster's {silos} silos");

    private string? Shortfall(MemoryLimits limits, int silos, string where)
    {
        if (HeapBytes(silos) > limits.Heap.Bytes)
            return Describe(Array.FindAll(Uses, use => !use.IsNative), limits.Heap);
        if (Bytes(silos) > limits.Process.Bytes)
            return Describe(Uses, limits.Process);
        return null;

        string Describe(MemoryUse[] uses, MemoryLimit limit)
        {
            var needed = MemoryLimit.Format(uses.Sum(use => use.BytesOnEachOf(silos)));
            var largest = uses.MaxBy(use => use.BytesOnEachOf(silos))!;
            var otherwise = largest.IsDealtOut ? "more memory or more silos" : "more memory";
            return $"the run needs at least {needed} of memory {where}, and can have {limit}. "
                + $"The largest part is for {largest.Purpose}: {largest.Remedy}; or use {otherwise}.";
        }
    }
}
