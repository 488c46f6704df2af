using StorageEval.Core.Input;

namespace StorageEval.Data.Results;

/// <summary>Where a run writes until it has succeeded. One run holds it at a time.</summary>
internal sealed class PartialFolder : IDisposable
{
    public const string Name = "partial";

    private const string LockName = "run.lock";
    private const string StoreName = "checkpoints";
    private const string MarkerName = "UNFINISHED.txt";

    private readonly string _resultFolder;
    private readonly Action<string> _beforeChange;
    private readonly FileStream _lock;
    private bool _isInUse;

    /// <summary>Takes the folder, or refuses if another run holds it.</summary>
    /// <param name="resultFolder">Its parent.</param>
    /// <param name="beforeChange">Hears the path of each file that is about to be deleted.</param>
    public PartialFolder(string resultFolder, Action<string> beforeChange)
    {
        _resultFolder = resultFolder;
        _beforeChange = beforeChange;
        FullPath = Directory.CreateDirectory(Path.Combine(resultFolder, Name)).FullName;
        var lockPath = Path.Combine(FullPath, LockName);
        try
        {
            _lock = new FileStream(
                lockPath,
                FileMode.OpenOrCreate,
                FileAccess.Write,
                FileShare.None,
                1,
                FileOptions.DeleteOnClose
            );
        }
        catch (IOException) when (File.Exists(lockPath))
        {
            throw new InputException(
                new Place(resultFolder),
                "another run is writing to this folder; wait for it, or choose another folder with --out."
            );
        }
    }

    public string FullPath { get; }

    /// <summary>Leaves the files in place, for the user to see why the run failed.</summary>
    public bool IsKept { get; set; } = true;

    /// <summary>The folder of the run store.</summary>
    public string StorePath => Path.Combine(FullPath, StoreName);

    /// <summary>Leaves the run store in place, for <c>--resume</c>.</summary>
    public bool KeepsStore { get; set; }

    private string MarkerPath => Path.Combine(FullPath, MarkerName);

    private IEnumerable<string> Entries =>
        Directory.GetFileSystemEntries(FullPath).Where(path => Path.GetFileName(path) != LockName && !IsJournal(path));

    /// <summary>Clears what a failed or killed run left, having made sure that this is all there is.</summary>
    public void Reset(ProtectedInputs inputs)
    {
        if (
            Entries.Any(path =>
                !File.Exists(MarkerPath) || (Directory.Exists(path) && path != StorePath) || inputs.Contains(path)
            )
        )
            throw new InputException(
                new Place(FullPath),
                "a run needs this folder for its work, but it holds other files; move them, or choose another folder with --out."
            );
        Clear();
        IsKept = false;
        _isInUse = true;
        File.WriteAllText(
            MarkerPath,
            "The run that wrote these files has not ended. If commit.json is here, it has succeeded, and the next run "
                + "into the parent folder moves them there and deletes the results that they replace, some of which may "
                + "be in 'earlier'. If not, that run deletes these files, or goes on from their checkpoints if given --resume.\n"
        );
    }

    public void Dispose()
    {
        using (_lock)
        {
            try
            {
                if (!IsKept)
                {
                    Clear();

                    // Until the journal goes, the same command knows that its results are in place.
                    Delete(CommitJournal.PathIn(_resultFolder));
                }
                else if (_isInUse)
                {
                    ClearStore();
                }
            }
            catch (Exception fault) when (ResultCommit.IsFileFault(fault))
            {
                // What cannot be deleted does not change how the run ended, and the next run tries again.
            }
        }

        try
        {
            Directory.Delete(FullPath);
        }
        catch (Exception fault) when (ResultCommit.IsFileFault(fault))
        {
            // It holds kept files, or the next run has already taken it.
        }
    }

    private bool IsJournal(string path) =>
        Path.GetFileName(path) == CommitJournal.Name && CommitJournal.Read(_resultFolder) is not null;

    private void ClearStore()
    {
        if (KeepsStore || !Directory.Exists(StorePath))
            return;
        _beforeChange(StorePath);
        Directory.Delete(StorePath, recursive: true);
    }

    private void Clear()
    {
        ClearStore();
        foreach (var path in Entries.Where(path => path != StorePath && path != MarkerPath))
            Delete(path);
        if (!Directory.Exists(StorePath))
            Delete(MarkerPath);
    }

    private void Delete(string path)
    {
        if (!File.Exists(path))
            return;
        _beforeChange(path);
        File.Delete(path);
    }
}
