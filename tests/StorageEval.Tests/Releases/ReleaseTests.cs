using System.IO.Compression;
using System.Text.Json.Nodes;
using StorageEval.Cli;
using StorageEval.Clusters;
using StorageEval.Data.Results;
using StorageEval.Data.Runs;
using StorageEval.Grains;
using StorageEval.Runs;
using StorageEval.Tests.Cli;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Releases;

/// <summary>What was stored with an earlier release, as <see cref="ReleaseArchive"/> saved it, opens in this one.</summary>
public sealed class ReleaseTests : IDisposable
{
    private const string StoreFolder = "partial/checkpoints";
    private const string Fingerprints = "fingerprint";

    // Sums may be taken in another order, which changes their last digits.
    private const double Rounding = 1e-9;

    private readonly Workspace _stored = new();
    private readonly List<string> _news = [];

    public static TheoryData<string> Releases => [.. Versions];

    /// <summary>The runs whose scenarios name no files. A run is not recognised once its files have moved.</summary>
    public static TheoryData<string, string> LocalRuns =>
        [.. RunsWith(Fingerprints).Except(RunsWith(ClusterStore.SubmissionName))];

    public static TheoryData<string, string> SubmittedRuns => [.. RunsWith(ClusterStore.SubmissionName)];

    private static string[] Versions =>
        [.. Directory.GetFiles(ReleaseArchive.Folder, "*.zip").Select(path => Path.GetFileNameWithoutExtension(path))];

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public void Dispose() => _stored.Dispose();

    [Theory]
    [MemberData(nameof(Releases))]
    public void Every_key_keeps_its_default_and_no_new_one_is_required(string release)
    {
        Unpack(release);
        var (then, now) = (JsonNode.Parse(_stored.Read("schema.json"))!, JsonNode.Parse(ScenarioSchema.Text())!);

        var (released, current) = (Promises(then, then, "").ToHashSet(), Promises(now, now, "").ToHashSet());

        Assert.Contains(".aggregators.assets.charge_efficiency default 0.95", released);
        Assert.Empty(
            released.Where(promise => !promise.Contains(" requires ", StringComparison.Ordinal)).Except(current)
        );
        Assert.DoesNotContain(current.Except(released), promise =>
            promise.Split(" requires ") is [var section, _] && released.Contains(section)
        );
    }

    [Theory]
    [MemberData(nameof(Releases))]
    public void A_resolved_scenario_resolves_to_itself_so_that_its_run_can_be_resumed(string release)
    {
        Unpack(release);

        Assert.All(_stored.List("resolved"), name =>
        {
            var yaml = _stored.Read($"resolved/{name}").Replace(ReleaseArchive.RootMark, Checkout.Root);
            Assert.Equal(yaml, Scenario.Parse(yaml, _stored.Root, [], null).Submission.ResolvedYaml);
        });
    }

    [Theory]
    [MemberData(nameof(Releases))]
    public void No_stored_type_has_changed_its_layout(string release)
    {
        Unpack(release);

        Assert.Empty(_stored.Read("shapes.txt").Split('\n').Except(PackedShapes.Lines()));
    }

    [Theory]
    [MemberData(nameof(Releases))]
    public void Its_results_can_be_read_and_compared_and_their_report_rebuilt(string release)
    {
        var folder = Path.Combine(Unpack(release), "finished", "market");

        var results = RunResults.Open(folder);
        StorageEval.Reports.Report.Write(folder);

        Assert.Equal(results.Totals["profit"], results.ReadTable("assets").Sum(row => row.Number("profit"))!.Value, 6);
        Assert.Contains(
            $"made a profit of {results.Totals["profit"]:N2} USD",
            _stored.Read("finished/market/report.html")
        );
        Assert.Empty(RunComparison.Of([folder, folder]).Differences);
    }

    [Theory]
    [MemberData(nameof(LocalRuns))]
    public async Task An_interrupted_run_goes_on_to_the_tables_that_the_release_gave_and_says_who_began_it(
        string release,
        string name
    )
    {
        var path = Path.Combine(Unpack(release), $"{name}.yaml");

        await Scenario
            .Load(path, [])
            .RunAsync(new RunOptions(_stored.PathOf(name), false) { Resume = true, Notify = _news.Add }, Cancellation);

        AssertWentOn(release, name, name);
    }

    [Theory]
    [MemberData(nameof(SubmittedRuns))]
    public async Task A_run_submitted_to_a_cluster_goes_on_from_its_stored_inputs(string release, string name)
    {
        var store = new RunStore(new FolderBlobs(Path.Combine(Unpack(release), name, StoreFolder)));
        var submission = await store.LoadAsync<Submission>(ClusterStore.SubmissionName, Cancellation);
        await using var cluster = await EmbeddedCluster.StartAsync(store, Cancellation);

        using (var results = new ResultFolder(_stored.PathOf("resumed"), overwrite: false, new ProtectedInputs([])))
        {
            var attempt = new Attempt(
                cluster,
                store,
                new RunOptions(_stored.PathOf("resumed"), false) { Notify = _news.Add },
                Cancellation
            );
            RunFiles.Publish(
                results,
                await RunFiles.WriteAsync(
                    await submission.PrepareAsync(store, Cancellation),
                    submission,
                    results,
                    attempt
                ),
                Cancellation
            );
        }

        AssertWentOn(release, name, "resumed");
    }

    /// <summary>The runs of all archives whose stores have an entry of this name.</summary>
    private static IEnumerable<(string Release, string Name)> RunsWith(string entryName)
    {
        var ending = $"/{StoreFolder}/{entryName}";
        foreach (var release in Versions)
        {
            using var archive = ZipFile.OpenRead(Path.Combine(ReleaseArchive.Folder, $"{release}.zip"));
            foreach (var entry in archive.Entries)
            {
                if (entry.FullName.EndsWith(ending, StringComparison.Ordinal))
                    yield return (release, entry.FullName[..^ending.Length]);
            }
        }
    }

    /// <summary>A later version may add columns, and must keep those that there were.</summary>
    private static void AssertSameTable(RunResults expected, RunResults actual, string table)
    {
        var expectedRows = expected.ReadTable(table).ToList();
        var actualRows = actual.ReadTable(table).ToList();
        foreach (var (index, row) in expectedRows.Index())
        {
            foreach (var column in row.Columns)
            {
                var then = row.Text(column);
                var now = actualRows[index].Text(column);
                Assert.True(AreSame(then, now), $"{table}, row {index + 1}, {column}: {then} has become {now}.");
            }
        }
    }

    private static bool AreSame(string then, string now)
    {
        if (double.TryParse(then, out var expected) && double.TryParse(now, out var actual))
            return Math.Abs(expected - actual) <= Rounding * (1 + Math.Abs(expected));
        return then == now;
    }

    /// <summary>Each key by its path from a study, with its default, its choices and what it requires.</summary>
    private static IEnumerable<string> Promises(JsonNode root, JsonNode? schema, string path) =>
        (schema as JsonObject ?? []).SelectMany(entry =>
            entry.Key switch
            {
                "$ref" => Promises(root, root["definitions"]![((string)entry.Value!).Split('/')[^1]], path),
                "properties" => entry
                    .Value!.AsObject()
                    .SelectMany(key => Promises(root, key.Value, $"{path}.{key.Key}").Append($"{path}.{key.Key}")),
                "allOf" or "anyOf" => entry.Value!.AsArray().SelectMany(form => Promises(root, form, path)),
                "then" or "else" or "items" or "additionalProperties" => Promises(root, entry.Value, path),
                "default" => [$"{path} default {entry.Value}"],
                "enum" => entry.Value!.AsArray().Select(choice => $"{path} may be {choice}"),
                "required" => entry.Value!.AsArray().Select(key => $"{path} requires {key}"),
                _ => [],
            }
        );

    private string Unpack(string release)
    {
        ZipFile.ExtractToDirectory(Path.Combine(ReleaseArchive.Folder, $"{release}.zip"), _stored.Root);
        return _stored.Root;
    }

    private void AssertWentOn(string release, string name, string folder)
    {
        var resumed = RunResults.Open(_stored.PathOf(folder));
        var whole = RunResults.Open(_stored.PathOf($"finished/{name}"));
        Assert.Matches("^Going on (from checkpoint|with 5 of 6|with [0-9]+ cases already solved)", _news[^1]);
        Assert.DoesNotContain(_news, news => news.Contains("damaged", StringComparison.Ordinal));
        Assert.Equal(
            !Fingerprint.ThisBuild.StartsWith(release, StringComparison.Ordinal),
            resumed.Warnings.Any(warning =>
                warning.Contains($"begun by StorageEval {release}", StringComparison.Ordinal)
            )
        );
        Assert.NotEmpty(whole.Totals);
        Assert.All(whole.Totals, total =>
            Assert.Equal(total.Value, resumed.Totals[total.Key], Rounding * (1 + Math.Abs(total.Value)))
        );
        Assert.All(whole.Tables, table =>
            Assert.Equal(whole.ReadTable(table).Count(), resumed.ReadTable(table).Count())
        );

        // Since 0.2.0 a tie between providers of reserve is broken otherwise, so that run's rows differ.
        var breaksTiesOtherwise = release == "0.1.0" && name == "grid";
        if (!breaksTiesOtherwise)
            Assert.All(whole.Tables, table => AssertSameTable(whole, resumed, table));
    }
}
