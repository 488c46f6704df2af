using StorageEval.Core;
using StorageEval.Core.Input;

namespace StorageEval.Data.Results;

/// <summary>
/// Puts a finished run's files in the place of the earlier results. It only renames files until the new set is in
/// place, and one of the two sets is whole in one folder at every step. The summary leaves a folder first and enters it
/// last, so a folder that has a summary has all its files.
/// </summary>
/// <param name="folder">The result folder.</param>
/// <param name="journal">What is to be done, or what a stopped command had begun.</param>
/// <param name="beforeChange">Hears the path of each file that is about to be moved, written or deleted.</param>
internal sealed class ResultCommit(string folder, CommitJournal journal, Action<string> beforeChange)
{
    private const string SetAsideName = "earlier";

    private readonly string _partial = Path.Combine(folder, PartialFolder.Name);
    private readonly string _setAside = Path.Combine(folder, PartialFolder.Name, SetAsideName);
    private CommitJournal _journal = journal;

    /// <summary>False if someone has taken any of the new files away since the commit began.</summary>
    public bool HasAllNewFiles =>
        _journal.NewFiles.All(name =>
            Holds(_partial, name) || (_journal.Stage != CommitStage.SettingAside && Holds(folder, name))
        );

    /// <summary>
    /// Records the commit. From here on the new results are safe, since any later command finishes it.
    /// </summary>
    public void Begin()
    {
        // A power cut must not find the earlier results deleted and the new ones still in the system's cache.
        if (_journal.EarlierFiles.Length > 0)
            Array.ForEach(_journal.NewFiles, name => FlushToDisk(Path.Combine(_partial, name)));
        Record(CommitStage.SettingAside);
    }

    /// <summary>Goes on from wherever it stands. If a file cannot be moved, the earlier results are put back.</summary>
    public void Finish()
    {
        RefuseFilesInTheWay();
        try
        {
            if (_journal.Stage == CommitStage.SettingAside)
            {
                SetEarlierFilesAside();
                Record(CommitStage.MovingUp);
            }

            foreach (var name in SummaryLast(_journal.NewFiles).Where(name => Holds(_partial, name)))
                Move(name, _partial, folder);
            Record(CommitStage.Done);
        }
        catch (Exception fault) when (IsFileFault(fault))
        {
            var outcome = TryUndo() ? "so the folder is as it was" : "and the folder holds only a part of them";
            throw new RunFailedException(
                $"{folder}: the new results could not be moved in, {outcome}. {fault.Message}\n"
                    + $"Close any program that has these files open, and give the same command again. {Waiting}"
            );
        }
    }

    /// <summary>Puts the earlier results back and forgets the commit.</summary>
    public void Abandon()
    {
        Undo();
        beforeChange(CommitJournal.PathIn(folder));
        File.Delete(CommitJournal.PathIn(folder));
    }

    /// <summary>Deletes the files that were replaced, once the commit is done.</summary>
    public void DeleteEarlierFiles()
    {
        foreach (var name in SummaryFirst(_journal.EarlierFiles).Where(name => Holds(_setAside, name)))
        {
            var file = new FileInfo(Path.Combine(_setAside, name));
            beforeChange(file.FullName);

            // Windows moves a read-only file, but does not delete it.
            if (OperatingSystem.IsWindows())
                file.IsReadOnly = false;
            file.Delete();
        }

        DeleteSetAsideFolder();
    }

    public static bool IsFileFault(Exception fault) => fault is IOException or UnauthorizedAccessException;

    private string Waiting => $"The run is not repeated: its results are waiting in {_partial}.";

    private static bool Holds(string place, string name) => File.Exists(Path.Combine(place, name));

    private static IEnumerable<string> SummaryFirst(string[] names) =>
        names.OrderBy(name => name != ResultNames.Summary);

    private static IEnumerable<string> SummaryLast(string[] names) =>
        names.OrderBy(name => name == ResultNames.Summary);

    private static void FlushToDisk(string path)
    {
        using var file = File.OpenHandle(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        RandomAccess.FlushToDisk(file);
    }

    /// <summary>The user may have saved a file under the name of a new result since the run began.</summary>
    private void RefuseFilesInTheWay()
    {
        foreach (var name in _journal.NewFiles)
        {
            var isTaken = Holds(_partial, name) && Path.Exists(Path.Combine(folder, name));
            if (isTaken && !IsYetToBeSetAside(name))
            {
                throw new InputException(
                    new Place(folder),
                    $"{name} is not from an earlier run, so it cannot be replaced; move it, and give the same command "
                        + $"again. {Waiting}"
                );
            }
        }
    }

    private bool IsYetToBeSetAside(string name) =>
        _journal.Stage == CommitStage.SettingAside
        && _journal.EarlierFiles.Contains(name)
        && Holds(folder, name)
        && !Holds(_setAside, name);

    private void SetEarlierFilesAside()
    {
        foreach (var name in SummaryFirst(_journal.EarlierFiles).Where(IsYetToBeSetAside))
        {
            Directory.CreateDirectory(_setAside);
            Move(name, folder, _setAside);
        }
    }

    private bool TryUndo()
    {
        try
        {
            Undo();
            return true;
        }
        catch (Exception fault) when (IsFileFault(fault))
        {
            return false;
        }
    }

    private void Undo()
    {
        if (_journal.Stage == CommitStage.MovingUp)
        {
            var movedUp = SummaryFirst(_journal.NewFiles).Where(name => Holds(folder, name) && !Holds(_partial, name));
            foreach (var name in movedUp)
                Move(name, folder, _partial);
            Record(CommitStage.SettingAside);
        }

        foreach (var name in SummaryLast(_journal.EarlierFiles).Where(name => Holds(_setAside, name)))
            Move(name, _setAside, folder);
        DeleteSetAsideFolder();
    }

    private void DeleteSetAsideFolder()
    {
        if (!Directory.Exists(_setAside))
            return;
        beforeChange(_setAside);
        Directory.Delete(_setAside);
    }

    private void Record(CommitStage stage)
    {
        var next = _journal with { Stage = stage };
        beforeChange(CommitJournal.PathIn(folder));
        next.Write(folder);
        _journal = next;
    }

    private void Move(string name, string from, string to)
    {
        var source = Path.Combine(from, name);
        var target = Path.Combine(to, name);
        try
        {
            beforeChange(source);
            if (Path.Exists(target))
                throw new IOException($"{target} is in the way.");

            // Without 'overwrite', .NET answers a refused rename with a copy, which would leave the file in both places.
            File.Move(source, target, overwrite: true);
        }
        catch (Exception fault) when (IsFileFault(fault))
        {
            // The system's message may name only the target.
            throw new IOException($"Moving {source} failed: {fault.Message}", fault);
        }
    }
}
