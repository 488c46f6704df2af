using System.Text.RegularExpressions;
using StorageEval.Data.Tables;

namespace StorageEval.Data.Series;

/// <summary>A row taken as a table's header. Names are matched without case, spaces or punctuation.</summary>
internal sealed partial class Header(Row row)
{
    public Row Row { get; } = row;

    public int Width { get; } = row.Width;

    public string[] Keys { get; } = [.. row.Cells.Select(KeyOf)];

    public static string KeyOf(string name) => Table.KeyOf(name).Replace("_", "");

    public static string[] Words(string name) => Table.KeyOf(CamelHump().Replace(name, " ")).Split('_');

    /// <summary>The column of the first of these names that is present, or -1.</summary>
    public int Find(params string[] keys) => All(keys).FirstOrDefault(-1);

    public int[] All(params string[] keys) =>
        [.. keys.Select(key => Array.IndexOf(Keys, key)).Where(column => column >= 0)];

    public int Starting(string prefix) =>
        Array.FindIndex(Keys, key => key.StartsWith(prefix, StringComparison.Ordinal));

    public bool Has(params string[] keys) => All(keys).Length == keys.Length;

    [GeneratedRegex("(?<=[a-z])(?=[A-Z])")]
    private static partial Regex CamelHump();
}
