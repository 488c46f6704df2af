using StorageEval.Core.Input;
using StorageEval.Core.Results;

namespace StorageEval.Data.Results;

/// <summary>A run's result folder. Nothing in it changes until <see cref="Commit"/>.</summary>
internal sealed class ResultFolder : IResultTables, IDisposable
{
    private readonly string _folder;
    private readonly string _origin;
    private readonly Action<string> _beforeChange;
    private readonly PartialFolder _partial;
    private readonly List<string> _earlierFiles;
    private readonly List<string> _files = [];
    private readonly Dictionary<string, CsvResultTable> _tables = [];

    /// <param name="folder">Where the results go.</param>
    /// <param name="overwrite">Whether earlier results may be replaced.</param>
    /// <param name="inputs">What must never be replaced.</param>
    /// <param name="resume">
    /// Keeps the run store of an unfinished run, which already had leave to replace earlier results.
    /// </param>
    /// <param name="origin">
    /// Stands for all that the results depend on, so that a stopped command is known again.
    /// </param>
    /// <param name="beforeChange">
    /// Hears each step of a commit before it is taken, so that a test can stop it there.
    /// </param>
    public ResultFolder(
        string folder,
        bool overwrite,
        ProtectedInputs inputs,
        bool resume = false,
        string origin = "",
        Action<string>? beforeChange = null
    )
    {
        _folder = folder;
        _origin = origin;
        _beforeChange = beforeChange ?? (_ => { });
        if (File.Exists(folder))
            throw Refusal("this is a file; --out needs a folder.");
        _partial = new PartialFolder(folder, _beforeChange) { KeepsStore = resume };
        try
        {
            HoldsResultsAlready = FinishStoppedCommit(inputs);
            if (HoldsResultsAlready)
                KeepsStore = RunSummary.Read(folder).Failure is not null;

            var present = Directory
                .GetFileSystemEntries(folder)
                .Select(path => Path.GetFileName(path))
                .Where(name => name != PartialFolder.Name)
                .ToList();
            var mayReplace = overwrite || HoldsResultsAlready || (resume && Directory.Exists(StorePath));
            if (present.Count > 0 && !mayReplace)
                throw Refusal(
                    "this folder is not empty; choose another with --out, or replace earlier results with --overwrite."
                );
            _earlierFiles = [.. present.Intersect(ListedInSummary()).Where(name => File.Exists(PathOf(name)))];
            RefuseInputsAmong(_earlierFiles, inputs);
            foreach (var name in ResultNames.All)
                Claim(name);
            _partial.Reset(inputs);
        }
        catch
        {
            _partial.Dispose();
            throw;
        }
    }

    /// <summary>
    /// Whether a command that was stopped while it committed had made these very results, now in place.
    /// </summary>
    public bool HoldsResultsAlready { get; }

    /// <summary>Whether the run has succeeded, and only its commit is left for the next command.</summary>
    public bool AwaitsCommit { get; private set; }

    /// <summary>Where the files are written until the run has succeeded.</summary>
    public string PartialPath => _partial.FullPath;

    /// <inheritdoc cref="PartialFolder.StorePath"/>
    public string StorePath => _partial.StorePath;

    /// <inheritdoc cref="PartialFolder.KeepsStore"/>
    public bool KeepsStore
    {
        get => _partial.KeepsStore;
        set => _partial.KeepsStore = value;
    }

    public ResultFormat Format { get; init; }

    public IReadOnlyList<string> Files => _files;

    public IResultTable Create(string name, params IReadOnlyList<string> columns)
    {
        Claim(Format == ResultFormat.Parquet ? ResultNames.ParquetTable(name) : ResultNames.Table(name));
        _tables.Add(name, new CsvResultTable(Path.Combine(PartialPath, ResultNames.Table(name)), columns));
        return _tables[name];
    }

    /// <summary>Tables are CSV while the run goes, and take their final format here.</summary>
    public void FinishTables()
    {
        CloseTables();
        foreach (var (name, table) in _tables.Where(_ => Format == ResultFormat.Parquet))
            ParquetResultTable.ReplaceCsvAsync(PartialPath, name, table.IsText).GetAwaiter().GetResult();
    }

    /// <summary>Leaves the files of a failed run in <see cref="PartialPath"/>.</summary>
    public void KeepPartial() => _partial.IsKept = true;

    /// <summary>Replaces the earlier results, all or none.</summary>
    public void Commit()
    {
        var journal = new CommitJournal(_origin, [.. _files], [.. _earlierFiles], CommitStage.SettingAside);
        var commit = new ResultCommit(_folder, journal, _beforeChange);
        _partial.IsKept = true;
        commit.Begin();
        AwaitsCommit = true;
        commit.Finish();
        AwaitsCommit = false;
        try
        {
            commit.DeleteEarlierFiles();
            _partial.IsKept = false;
        }
        catch (Exception fault) when (ResultCommit.IsFileFault(fault))
        {
            // The run has succeeded all the same. The journal stays, so the next run deletes the rest.
        }
    }

    public void Dispose()
    {
        using (_partial)
            CloseTables();
    }

    private void CloseTables()
    {
        foreach (var table in _tables.Values)
            table.Dispose();
    }

    /// <summary>Counts a file in <see cref="PartialPath"/> among the results.</summary>
    public void Claim(string name)
    {
        if (Path.Exists(PathOf(name)) && !_earlierFiles.Contains(name))
            throw Refusal(
                $"{name} is not from an earlier run, so it cannot be replaced; move it, or choose another folder with --out."
            );
        _files.Add(name);
    }

    /// <summary>
    /// Moves in the results that a stopped command left waiting, whatever this one is, since that command had leave to.
    /// True if they are the results that this one is to make.
    /// </summary>
    private bool FinishStoppedCommit(ProtectedInputs inputs)
    {
        if (CommitJournal.Read(_folder) is not { } journal)
            return false;
        var commit = new ResultCommit(_folder, journal, _beforeChange);
        if (journal.Stage != CommitStage.Done)
        {
            if (!commit.HasAllNewFiles)
            {
                commit.Abandon();
                return false;
            }

            RefuseInputsAmong(journal.EarlierFiles, inputs);
            commit.Finish();
        }

        try
        {
            commit.DeleteEarlierFiles();
        }
        catch (Exception fault) when (ResultCommit.IsFileFault(fault))
        {
            throw Refusal(
                $"the results here are whole, but a file that they replaced still cannot be deleted. {fault.Message} "
                    + "Close any program that has it open, or choose another folder with --out."
            );
        }

        return journal.Origin == _origin && journal.NewFiles.All(name => File.Exists(PathOf(name)));
    }

    private void RefuseInputsAmong(IEnumerable<string> names, ProtectedInputs inputs)
    {
        if (names.FirstOrDefault(name => inputs.Contains(PathOf(name))) is { } input)
            throw Refusal(
                $"{input} is an input of this run, so it cannot be replaced; choose another folder with --out."
            );
    }

    private string PathOf(string name) => Path.Combine(_folder, name);

    private IReadOnlyList<string> ListedInSummary() =>
        new Findings().Attempt(() => RunSummary.Read(_folder))?.Files ?? [];

    private InputException Refusal(string message) => new(new Place(_folder), message);
}
