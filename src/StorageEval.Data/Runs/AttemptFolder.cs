namespace StorageEval.Data.Runs;

/// <summary>
/// The temporary folder of one attempt at a run. Its process holds a lock on a file in it, which the operating system
/// gives up when the process ends, and not while it is only frozen.
/// </summary>
internal sealed class AttemptFolder : IDisposable
{
    private const string Prefix = "storageeval-attempt-";
    private const string LockName = "in-use.lock";
    private const string FilesName = "files";

    private readonly string _root = Directory.CreateTempSubdirectory(Prefix).FullName;
    private readonly FileStream _lock;

    public AttemptFolder()
    {
        _lock = new FileStream(Path.Combine(_root, LockName), FileMode.CreateNew, FileAccess.Write, FileShare.None);

        // A lock file counts only once it is not empty: so not before it is held, nor where locks have no effect.
        if (!CanLock(_lock.Name))
        {
            _lock.WriteByte(0);
            _lock.Flush();
        }

        FullPath = Directory.CreateDirectory(Path.Combine(_root, FilesName)).FullName;
    }

    public string FullPath { get; }

    /// <summary>Deletes the folders of processes that have ended.</summary>
    public static void ClearAbandoned()
    {
        // A folder of its own shows whether this process sees locks at all.
        using var own = new AttemptFolder();
        if (own._lock.Length == 0)
            return;
        foreach (var folder in new DirectoryInfo(Path.GetTempPath()).GetDirectories(Prefix + "*"))
        {
            var lockFile = new FileInfo(Path.Combine(folder.FullName, LockName));
            var wasLocked = folder.LinkTarget is null && lockFile.Exists && lockFile.Length > 0;
            if (wasLocked && CanLock(lockFile.FullName))
                TryDelete(folder.FullName);
        }
    }

    public void Dispose()
    {
        _lock.Dispose();
        TryDelete(_root);
    }

    private static bool CanLock(string path)
    {
        try
        {
            File.OpenHandle(path, FileMode.Open, FileAccess.Write, FileShare.None).Dispose();
            return true;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    private static void TryDelete(string root)
    {
        try
        {
            // The lock file goes last, so that whatever is left can be found again.
            if (Directory.Exists(Path.Combine(root, FilesName)))
                Directory.Delete(Path.Combine(root, FilesName), recursive: true);
            Directory.Delete(root, recursive: true);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            // Another process is deleting it too, or a file is still open. The next clearing tries again.
        }
    }
}
