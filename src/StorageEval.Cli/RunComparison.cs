using StorageEval.Core.Input;
using StorageEval.Core.Settings;
using StorageEval.Data.Results;
using StorageEval.Data.Scenarios;

namespace StorageEval.Cli;

/// <summary>Finished runs side by side. Each list of values has one for each run, null where the run has none.</summary>
/// <param name="Format">The version of this layout.</param>
/// <param name="Runs">Their folders, as given.</param>
/// <param name="Totals">Every total that any of them has.</param>
/// <param name="Differences">The scenario keys, input files and versions in which they differ.</param>
/// <param name="Warnings">Why they may not be comparable.</param>
internal sealed record RunComparison(
    int Format,
    string[] Runs,
    OrderedDictionary<string, double?[]> Totals,
    OrderedDictionary<string, string?[]> Differences,
    string[] Warnings
)
{
    public static RunComparison Of(string[] folders)
    {
        var summaries = Array.ConvertAll(folders, RunSummary.Read);
        var totals = Array.ConvertAll(folders, RunTotals.Read);
        OrderedDictionary<string, string>[] terms = [.. folders.Zip(summaries, Terms)];
        var differences = terms
            .SelectMany(run => run.Keys)
            .Distinct()
            .Select(key => KeyValuePair.Create(key, Array.ConvertAll(terms, run => run.GetValueOrDefault(key))))
            .Where(row => row.Value.Distinct().Count() > 1);
        var allTotals = totals
            .SelectMany(run => run.Keys)
            .Distinct()
            .Select(name =>
                KeyValuePair.Create(
                    name,
                    Array.ConvertAll(totals, run => run.TryGetValue(name, out var total) ? total : (double?)null)
                )
            );
        return new RunComparison(1, folders, new(allTotals), new(differences), [.. WarningsOf(folders, summaries)]);
    }

    private static OrderedDictionary<string, string> Terms(string folder, RunSummary summary)
    {
        var terms = new OrderedDictionary<string, string>(
            Values(ScenarioYaml.Load(Path.Combine(folder, ResultNames.Scenario), []), "").DistinctBy(term => term.Key)
        );
        if (summary.Provenance is { } provenance)
        {
            terms["version of StorageEval"] = provenance.Version;
            foreach (var input in provenance.Inputs)
                terms[$"sha256 of {input.File}"] = input.Sha256;
        }

        return terms;
    }

    private static IEnumerable<KeyValuePair<string, string>> Values(SettingNode node, string key) =>
        node switch
        {
            MapNode { Entries.Count: 0 } => [new(key, "{}")],
            MapNode map => map.Entries.SelectMany(entry =>
                Values(entry.Value, key.Length == 0 ? entry.Key : $"{key}.{entry.Key}")
            ),
            ListNode list => list.Items.SelectMany((item, index) => Values(item, $"{key}[{index}]")),
            ScalarNode scalar => [new(key, scalar.Text)],
            _ => [],
        };

    private static IEnumerable<string> WarningsOf(string[] folders, RunSummary[] summaries)
    {
        if (summaries.DistinctBy(summary => summary.Study).Count() > 1)
            yield return "The runs are of different studies, so totals of one name may not mean the same.";
        if (summaries.DistinctBy(summary => summary.Currency).Count() > 1)
            yield return $"The runs are in {string.Join(" and ", summaries.Select(summary => Spelling.Quote(summary.Currency)).Distinct())}; nothing is converted.";
        foreach (var (folder, summary) in folders.Zip(summaries))
        {
            if (summary.Audit.Violations > 0)
                yield return $"{folder}: {summary.Audit.Verdict()}";
            foreach (var warning in summary.Warnings)
                yield return $"{folder}: {warning}";
        }
    }
}
