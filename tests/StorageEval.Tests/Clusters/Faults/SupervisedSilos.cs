using StorageEval.Tests.Support;

namespace StorageEval.Tests.Clusters.Faults;

/// <summary>Three silos that share a temporary folder. One that ends is replaced, as a service manager would.</summary>
internal sealed class SupervisedSilos(string connection) : IDisposable
{
    private const int Count = 3;
    private const int EndedLogsKept = 4;

    private readonly ScratchFolder _temporary = new();
    private readonly List<ProxiedSilo> _silos = [];
    private readonly List<string> _endedLogs = [];

    public List<ProxiedSilo> Running => _silos.FindAll(silo => silo.IsRunning);

    public int Ended => _endedLogs.Count;

    /// <summary>How often one silo gave up another that the rest could still reach.</summary>
    public int Expulsions => AllLogs.Sum(log => log.Split('\n').Count(line => line.Contains("has not answered this")));

    public string Logs => string.Join("\n\n", AllLogs.TakeLast(Count + EndedLogsKept));

    public int TemporaryFolders => Directory.GetDirectories(_temporary.Root, "storageeval-*").Length;

    private IEnumerable<string> AllLogs => _endedLogs.Concat(_silos.Select(silo => silo.Process.Output));

    /// <summary>Starts a silo in place of each that has ended.</summary>
    public void Replenish()
    {
        foreach (var ended in _silos.FindAll(silo => silo.Process.HasExited))
        {
            _endedLogs.Add(ended.Process.Output);
            _silos.Remove(ended);
            ended.Dispose();
        }

        while (_silos.Count < Count)
            _silos.Add(new ProxiedSilo(connection, _temporary.Root));
    }

    public void Dispose()
    {
        _silos.ForEach(silo => silo.Dispose());
        _temporary.Dispose();
    }
}
