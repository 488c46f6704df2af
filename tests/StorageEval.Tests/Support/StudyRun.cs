using System.Globalization;
using System.Text.Json.Nodes;

namespace StorageEval.Tests.Support;

/// <summary>A scenario run on the embedded silo, and the result files that it wrote.</summary>
internal sealed class StudyRun(JsonNode summary, Dictionary<string, string[]> tables)
{
    public JsonNode Summary { get; } = summary;

    /// <summary>Runs the scenario beside the files given. A run whose audit fails throws.</summary>
    public static async Task<StudyRun> OfAsync(string yaml, params (string Name, string Text)[] files)
    {
        using var folder = new ScratchFolder();
        var results = folder.PathOf("results");
        await Scenario
            .Load(folder.WriteScenario(yaml, files), [])
            .RunAsync(results, false, new Progress<double>(), TestContext.Current.CancellationToken);
        var summary = JsonNode.Parse(File.ReadAllText(Path.Combine(results, "summary.json")))!;
        Assert.Equal(0, (int)summary["audit"]!["violations"]!);
        return new StudyRun(
            summary,
            Directory
                .GetFiles(results, "*.csv")
                .ToDictionary(path => Path.GetFileNameWithoutExtension(path), File.ReadAllLines)
        );
    }

    public static string Values(string start, string step, IEnumerable<double> values) =>
        $"{{start: {start}, step: {step}, values: [{string.Join(", ", values)}]}}";

    public double Total(string name) => (double)Summary["totals"]![name]!;

    public string[] Lines(string table) => tables[table];

    /// <summary>A column of the rows that contain <paramref name="filter"/>.</summary>
    public double[] Column(string table, string column, string filter = "")
    {
        var index = Array.IndexOf(tables[table][0].Split(','), column);
        return
        [
            .. tables[table]
                .Skip(1)
                .Where(row => row.Contains(filter, StringComparison.Ordinal))
                .Select(row => double.Parse(row.Split(',')[index], CultureInfo.InvariantCulture)),
        ];
    }
}
