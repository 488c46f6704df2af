namespace StorageEval.Core.Results;

/// <summary>Where a study writes its tables, row by row as the run goes.</summary>
internal interface IResultTables
{
    /// <summary>Starts a table, named without its file extension.</summary>
    IResultTable Create(string name, params IReadOnlyList<string> columns);
}

/// <summary>A table being written; disposing it finishes the file.</summary>
internal interface IResultTable : IDisposable
{
    void Add(params ReadOnlySpan<Cell> row);
}

/// <summary>Text, a number, or (the default) blank.</summary>
internal readonly record struct Cell(string? Text, double? Number)
{
    public static implicit operator Cell(string? text) => new(text, null);

    public static implicit operator Cell(double? number) => new(null, number);
}
