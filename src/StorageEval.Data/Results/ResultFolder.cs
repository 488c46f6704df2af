using StorageEval.Core.Input;
using StorageEval.Core.Results;

namespace StorageEval.Data.Results;

/// <summary>A run's result folder. Nothing in it changes until <see cref="Commit"/>.</summary>
internal sealed class ResultFolder : IResultTables, IDisposable
{
    private readonly string _folder;
    private readonly PartialFolder _partial;
    private readonly List<string> _earlierFiles;
    private readonly List<string> _files = [];
    private readonly Dictionary<string, CsvResultTable> _tables = [];

    /// <param name="folder">Where the results go.</param>
    /// <param name="overwrite">Whether earlier results may be replaced.</param>
    /// <param name="inputs">What must never be replaced.</param>
    /// <param name="resume">Keeps the run store of an unfinished run, which already had leave to replace earlier results.</param>
    public ResultFolder(string folder, bool overwrite, ProtectedInputs inputs, bool resume = false)
    {
        _folder = folder;
        if (File.Exists(folder))
            throw Refusal("this is a file; --out needs a folder.");
        _partial = new PartialFolder(folder) { KeepsStore = resume };
        try
        {
            var present = Directory
                .GetFileSystemEntries(folder)
                .Select(path => Path.GetFileName(path))
                .Where(name => name != PartialFolder.Name)
                .ToList();
            if (present.Count > 0 && !overwrite && !(resume && Directory.Exists(StorePath)))
                throw Refusal(
                    "this folder is not empty; choose another with --out, or replace earlier results with --overwrite."
                );
            _earlierFiles = [.. present.Intersect(ListedInSummary())];
            if (_earlierFiles.Find(name => inputs.Contains(Path.Combine(folder, name))) is { } input)
                throw Refusal(
                    $"{input} is an input of this run, so it cannot be replaced; choose another folder with --out."
                );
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

    /// <summary>Replaces the earlier results. The summary goes first and comes last, so it never describes a mixture.</summary>
    public void Commit()
    {
        _partial.IsKept = true;
        foreach (var name in _earlierFiles.OrderBy(name => name != ResultNames.Summary))
            File.Delete(Path.Combine(_folder, name));
        foreach (var name in _files.OrderBy(name => name == ResultNames.Summary))
            File.Move(Path.Combine(PartialPath, name), Path.Combine(_folder, name));
        _partial.IsKept = false;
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
        if (Path.Exists(Path.Combine(_folder, name)) && !_earlierFiles.Contains(name))
            throw Refusal(
                $"{name} is not from an earlier run, so it cannot be replaced; move it, or choose another folder with --out."
            );
        _files.Add(name);
    }

    private IReadOnlyList<string> ListedInSummary() =>
        new Findings().Attempt(() => RunSummary.Read(_folder))?.Files ?? [];

    private InputException Refusal(string message) => new(new Place(_folder), message);
}
