using StorageEval.Core.Input;

namespace StorageEval.Data.Results;

/// <summary>Where a run writes until it has succeeded. One run holds it at a time.</summary>
internal sealed class PartialFolder : IDisposable
{
    public const string Name = "partial";

    private const string LockName = "run.lock";
    private const string MarkerName = "UNFINISHED.txt";

    private readonly FileStream _lock;

    /// <summary>Takes the folder, or refuses if another run holds it.</summary>
    public PartialFolder(string resultFolder)
    {
        FullPath = Directory.CreateDirectory(Path.Combine(resultFolder, Name)).FullName;
        var lockPath = Path.Combine(FullPath, LockName);
        try
        {
            _lock = new FileStream(lockPath, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 1, FileOptions.DeleteOnClose);
        }
        catch (IOException) when (File.Exists(lockPath))
        {
            throw new InputException(new Place(resultFolder), "another run is writing to this folder; wait for it, or choose another folder with --out.");
        }
    }

    public string FullPath { get; }

    /// <summary>Leaves the files in place, for the user to see why the run failed.</summary>
    public bool IsKept { get; set; } = true;

    private IEnumerable<string> Entries => Directory.GetFileSystemEntries(FullPath).Where(path => Path.GetFileName(path) != LockName);

    /// <summary>Clears what a failed or killed run left, having made sure that this is all there is.</summary>
    public void Reset(ProtectedInputs inputs)
    {
        var marker = Path.Combine(FullPath, MarkerName);
        if (Entries.Any(path => !File.Exists(marker) || Directory.Exists(path) || inputs.Contains(path)))
            throw new InputException(new Place(FullPath), "a run needs this folder for its work, but it holds other files; move them, or choose another folder with --out.");
        Clear();
        IsKept = false;
        File.WriteAllText(marker, "The run that wrote these files has not succeeded. The next run into the parent folder deletes them.\n");
    }

    public void Dispose()
    {
        using (_lock)
        {
            if (!IsKept)
                Clear();
        }

        try
        {
            Directory.Delete(FullPath);
        }
        catch (IOException)
        {
            // It holds kept files, or the next run has already taken it.
        }
    }

    private void Clear()
    {
        foreach (var path in Entries.OrderBy(path => Path.GetFileName(path) == MarkerName))
            File.Delete(path);
    }
}
