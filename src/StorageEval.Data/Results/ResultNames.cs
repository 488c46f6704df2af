using System.Text.RegularExpressions;

namespace StorageEval.Data.Results;

/// <summary>The files that every result folder holds besides its tables.</summary>
internal static partial class ResultNames
{
    public const string Summary = "summary.json";
    public const string Scenario = "scenario.yaml";
    public const string Report = "report.html";

    public static IReadOnlyList<string> All { get; } = [Summary, Scenario, Report];

    public static bool IsTable(string file) => Path.GetExtension(file) is ".csv" or ".parquet";

    /// <summary>Whether a run could have written a file of this name, which is then safe on every system.</summary>
    public static bool IsResult(string file) => file is Summary or Scenario || TableOrWorkbook().IsMatch(file);

    public static string Table(string name) => name + ".csv";

    public static string ParquetTable(string name) => name + ".parquet";

    // Windows takes the names that are ruled out for devices, whatever their extension.
    [GeneratedRegex(@"\A(?!(con|prn|aux|nul|com\d|lpt\d)\.)[a-z0-9][a-z0-9_-]{0,99}\.(csv|parquet|xlsx)\z")]
    private static partial Regex TableOrWorkbook();
}
