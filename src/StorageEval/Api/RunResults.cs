using StorageEval.Data.Results;

namespace StorageEval;

/// <summary>The result folder of a finished run.</summary>
public sealed class RunResults
{
    private readonly RunSummary _summary;

    private RunResults(string folder)
    {
        (Folder, _summary, Totals) = (folder, RunSummary.Read(folder), RunTotals.Read(folder));
        Tables = [.. _summary.Files.Where(ResultNames.IsTable).Select(file => Path.GetFileNameWithoutExtension(file))];
    }

    /// <summary>The folder's full path.</summary>
    public string Folder { get; }

    /// <summary>The kind of study, or <c>sweep</c>.</summary>
    public string Study => _summary.Study;

    /// <summary>The label of all money.</summary>
    public string Currency => _summary.Currency;

    /// <summary>The answer in a sentence.</summary>
    public string Headline => _summary.Headline;

    /// <summary>The numbers under <c>totals</c> in <c>summary.json</c>. Nested names are joined by an underscore, as in <c>revenue_energy</c>.</summary>
    public IReadOnlyDictionary<string, double> Totals { get; }

    /// <summary>What the numbers rest on, such as the foresight assumed.</summary>
    public IReadOnlyList<string> Assumptions => _summary.Assumptions;

    /// <summary>What must be known before the numbers are used.</summary>
    public IReadOnlyList<string> Warnings => _summary.Warnings;

    /// <summary>The names of the result tables, such as <c>prices</c>.</summary>
    public IReadOnlyList<string> Tables { get; }

    /// <summary>Opens the results of an earlier run, whether by the library or by the command.</summary>
    /// <param name="folder">The result folder.</param>
    /// <exception cref="InvalidInputException">It does not hold a finished run.</exception>
    public static RunResults Open(string folder)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(folder);
        return PublicCall.Make(() => new RunResults(Path.GetFullPath(folder)));
    }

    /// <summary>Reads a table a row at a time, from CSV or Parquet, so that it need not fit in memory.</summary>
    /// <param name="name">One of <see cref="Tables"/>.</param>
    /// <exception cref="ArgumentException">The run has no such table.</exception>
    /// <exception cref="InvalidInputException">The table's file is missing or damaged.</exception>
    public IEnumerable<ResultRow> ReadTable(string name) =>
        Tables.Contains(name)
            ? Rows(name)
            : throw new ArgumentException(
                $"There is no table '{name}'; the tables are {string.Join(", ", Tables)}.",
                nameof(name)
            );

    private IEnumerable<ResultRow> Rows(string name)
    {
        using var table = PublicCall.Make(() => ResultTableReader.Open(Folder, name));
        while (PublicCall.Make(table.Next))
            yield return new ResultRow(table.Columns, [.. table.Columns.Select(table.Text)]);
    }
}
