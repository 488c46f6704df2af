using System.Text.RegularExpressions;
using StorageEval.Core.Input;

namespace StorageEval.Data.Tables;

/// <summary>A text file or a sheet.</summary>
/// <param name="Name">What a message calls it.</param>
/// <param name="Separator">What divides its cells, which hints at its decimal mark; a comma for a sheet.</param>
/// <param name="Rows">Read afresh on each enumeration, so that a large file is never held whole.</param>
internal sealed partial record Table(string Name, char Separator, IEnumerable<Row> Rows)
{
    // Enough to get past the first stamp of a file with a row for each of its nodes.
    private const int SampleRows = 2000;
    private const int WideSampleRows = 150;
    private const int SampleCells = 200_000;

    /// <summary>Its name in a workbook.</summary>
    public string? Sheet { get; init; }

    /// <summary>A header in snake_case, so that case, spaces and brackets do not matter.</summary>
    public static string KeyOf(string header) => NotAlphanumeric().Replace(header.ToLowerInvariant(), "_").Trim('_');

    public Place At(Row row, string column = "") => new(Name, row.Line, column);

    /// <summary>The first rows, by which its layout is judged.</summary>
    public List<Row> Sample() =>
        [.. Rows.Take(SampleRows).TakeWhile((row, index) => index < WideSampleRows || index * row.Count < SampleCells)];

    [GeneratedRegex(@"[^\p{L}\p{N}]+")]
    private static partial Regex NotAlphanumeric();
}
