using System.Globalization;
using StorageEval.Core.Input;
using StorageEval.Core.Memory;

namespace StorageEval.Memory;

/// <summary>Finds how much memory this process can have.</summary>
internal static class SystemMemory
{
    public const string Variable = "STORAGEEVAL_MEMORY_GB";

    // Windows lets its page file grow to three times the memory. macOS too adds swap as it is needed.
    private const double MemoryAndSwapPerMemory = 4;

    private static readonly Lazy<MemoryLimits> Found = new(() => new(HeapLimit(), StatedLimit() ?? SystemLimit()));

    public static MemoryLimits Limits => Found.Value;

    /// <summary>
    /// DOTNET_GCHeapHardLimit and its like; in a container .NET sets it to 75% of the container's limit.
    /// </summary>
    private static MemoryLimit HeapLimit() =>
        GC.GetConfigurationVariables().GetValueOrDefault("GCHeapHardLimit") is long and > 0
            ? new MemoryLimit(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes, "the limit of .NET's heap")
            : MemoryLimit.None;

    private static MemoryLimit? StatedLimit()
    {
        var text = Environment.GetEnvironmentVariable(Variable);
        if (string.IsNullOrWhiteSpace(text))
            return null;
        if (double.TryParse(text, CultureInfo.InvariantCulture, out var gigabytes) && gigabytes > 0)
            return new MemoryLimit(gigabytes * 1e9, Variable);
        throw new InputException(new Place(Variable), $"found {Spelling.Quote(text)}; expected a number above 0.");
    }

    private static MemoryLimit SystemLimit()
    {
        if (OperatingSystem.IsLinux())
            return LinuxMemory.OfThisMachine.Limit();

        // Under a limit on the heap, .NET no longer tells the machine's memory.
        if (double.IsFinite(HeapLimit().Bytes))
            return MemoryLimit.None;
        var bytes = MemoryAndSwapPerMemory * GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        return new MemoryLimit(bytes, "four times the machine's memory, for swap");
    }
}
