using StorageEval.Core.Memory;

namespace StorageEval.Memory;

/// <summary>What Linux says of memory. A file that is missing says nothing.</summary>
/// <param name="root">The folder that holds <c>proc</c> and <c>sys</c>.</param>
internal sealed class LinuxMemory(string root)
{
    private const string Machine = "proc/meminfo";
    private const string Process = "proc/self/status";

    public static LinuxMemory OfThisMachine { get; } = new("/");

    /// <summary>The machine's memory, or the container's if that is less, with the swap that it may use.</summary>
    public MemoryLimit Limit()
    {
        var machineBytes = Field(Machine, "MemTotal") ?? double.PositiveInfinity;
        var swapBytes = Field(Machine, "SwapTotal") ?? 0;
        var groupBytes = Math.Min(GroupLimit("", "memory.max"), GroupLimit("memory", "memory.limit_in_bytes"));
        if (groupBytes >= machineBytes)
            return new MemoryLimit(machineBytes + swapBytes, "the machine's memory and swap");

        var withSwapBytes = groupBytes + Math.Min(swapBytes, GroupLimit("", "memory.swap.max"));
        var bytes = Math.Min(withSwapBytes, GroupLimit("memory", "memory.memsw.limit_in_bytes"));
        return new MemoryLimit(bytes, "the container's limit");
    }

    /// <summary>What this process holds and the system cannot drop, as it can the pages of files.</summary>
    public double HeldBytes() => (Field(Process, "RssAnon") + Field(Process, "VmSwap")) ?? 0;

    /// <summary>What the machine has left for all its processes.</summary>
    public double FreeBytes() =>
        (Field(Machine, "MemAvailable") + Field(Machine, "SwapFree")) ?? double.PositiveInfinity;

    /// <summary>The lowest limit on this process's control group and those above it.</summary>
    /// <param name="controller">Empty for version 2 of control groups.</param>
    /// <param name="file">Holds a number of bytes, or "max".</param>
    private double GroupLimit(string controller, string file)
    {
        // Each line is number:controllers:path.
        var membership = Lines("proc/self/cgroup")
            .Select(line => line.Split(':', 3))
            .FirstOrDefault(fields => fields.Length == 3 && fields[1].Split(',').Contains(controller));
        var lowest = double.PositiveInfinity;
        for (var group = membership?[2]; group is not null; group = Path.GetDirectoryName(group))
        {
            if (ulong.TryParse(Lines($"sys/fs/cgroup/{controller}/{group}/{file}").FirstOrDefault(), out var bytes))
                lowest = Math.Min(lowest, bytes);
        }

        return lowest;
    }

    /// <summary>The bytes in a line such as "MemTotal:  16384 kB".</summary>
    private double? Field(string file, string name)
    {
        var line = Array.Find(Lines(file), one => one.StartsWith($"{name}:", StringComparison.Ordinal));
        var words = line?.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
        return words is [_, var number, "kB"] && long.TryParse(number, out var kibibytes) ? 1024.0 * kibibytes : null;
    }

    private string[] Lines(string file)
    {
        var path = Path.Combine(root, file);
        try
        {
            return File.Exists(path) ? File.ReadAllLines(path) : [];
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }
}
