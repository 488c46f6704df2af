using System.IO.Compression;
using System.Text.Json.Nodes;
using StorageEval.Cli;
using StorageEval.Clusters;
using StorageEval.Core.Emissions;
using StorageEval.Core.Settings;
using StorageEval.Data.Records;
using StorageEval.Data.Results;
using StorageEval.Data.Runs;
using StorageEval.Grains;
using StorageEval.Runs;
using StorageEval.Studies.Common.Finance;
using StorageEval.Tests.Cli;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Releases;

/// <summary>What an earlier release stored, as <see cref="ReleaseArchive"/> saved it, opens in this one.</summary>
public sealed class ReleaseTests : IDisposable
{
    private const string StoreFolder = "partial/checkpoints";

    // Sums may be taken in another order, which changes their last digits.
    private const double Rounding = 1e-9;

    private readonly Workspace _stored = new();
    private readonly List<string> _news = [];

    public static TheoryData<string> Releases => [.. Versions];

    /// <summary>The runs whose scenarios name no files. A run is not recognised once its files have moved.</summary>
    public static TheoryData<string, string> LocalRuns =>
        [.. RunsWith(RunIdentity.EntryName).Except(RunsWith(ClusterStore.SubmissionName))];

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

    [Theory]
    [MemberData(nameof(Releases))]
    public void No_record_that_it_stored_has_been_redefined(string release)
    {
        Unpack(release);

        // Before records, the layouts were those of the frozen table, which the runs here put to the test.
        var hasRecords = File.Exists(_stored.PathOf(StoredRecords.FileName));
        Assert.Equal(new Version(release) >= new Version("0.3.0"), hasRecords);
        if (hasRecords)
            Assert.Empty(File.ReadLines(_stored.PathOf(StoredRecords.FileName)).Except(StoredRecords.Listed()));
    }

    [Theory]
    [InlineData("grid", "grid-files/gen.csv", "STEAM,Coal,200", "STEAM,Coal,201")]
    [InlineData("grid-only", "grid-files/bus.csv", "City,PQ,300", "City,PQ,301")]
    [InlineData("sweep", "nodes.csv", "T00:00-06,20,", "T00:00-06,21,")]
    [InlineData("node-screening", "nodes.csv", "T00:00-06,20,0,0", "T00:00-06,20,0,1")]
    [InlineData("site-fleet", "meters.csv", "60,90,120", "60,91,120")]
    [InlineData("tariff", "short.yml", "share: 0.06", "share: 0.07")]
    [InlineData("urdb", "urdb.json", "\"rate\": 15", "\"rate\": 16")]
    public async Task A_run_begun_by_0_2_0_is_recognised_by_its_files_until_one_changes(
        string name,
        string file,
        string before,
        string after
    )
    {
        var store = new RunStore(new FolderBlobs(Path.Combine(Unpack("0.2.0"), name, StoreFolder)));
        var begun = await store.LoadAsync<Fingerprint>(RunIdentity.EntryName, Cancellation);

        Assert.Null(Difference());
        _stored.Write(file, _stored.Read(file).Replace(before, after));
        Assert.Equal("an input file has changed", Difference());

        // The scenario's hash holds its files' full paths, which differ from those of the archive's day.
        string? Difference()
        {
            var identity = Scenario.Load(_stored.PathOf($"{name}.yaml"), []).Identity;
            return identity.DifferenceFrom(begun with { Scenario = identity.Fingerprint.Scenario });
        }
    }

    [Fact]
    public async Task Rows_have_the_hash_that_0_2_0_gave_them()
    {
        // Rows hold the full path of their file, so they are taken from the store, where that hash is their name.
        var store = new RunStore(new FolderBlobs(Path.Combine(Unpack("0.2.0"), "market-files", StoreFolder)));
        var submission = await store.LoadAsync<Submission>(ClusterStore.SubmissionName, Cancellation);
        var name = submission.Reads[0][^1].Content;
        var kind = InputKind.Of<IReadOnlyList<MapNode>>();

        var rows = (MapNode[])kind.Read(await store.At(Submission.InputsFolder).ReadAsync(name, Cancellation));

        Assert.Equal([5, 10], rows.Select(row => ((ScalarNode)row["power_mw"]!).Number));
        Assert.Equal(name, kind.Version1Hash(rows, TreeBytes.Hash(kind.ToTree(rows))));
    }

    [Fact]
    public async Task The_status_of_a_run_on_a_cluster_opens_as_submitted_and_as_last_reported()
    {
        var folder = Path.Combine(Unpack("0.2.0"), "grid", StoreFolder);
        var store = new RunStore(new FolderBlobs(folder));

        var first = await store.LoadAsync<RunStatus>(ClusterStore.FirstStatusName, Cancellation);
        var last = RunStatus.FromJson(File.ReadAllBytes(Path.Combine(folder, "status.json")), "status");

        Assert.Equal((RunState.Queued, "grid"), (first.State, first.Name));
        Assert.Equal((RunState.Running, 0.5), (last.State, last.Progress));
        Assert.Equal((first.Id, first.Submitted, first.Fingerprint), (last.Id, last.Submitted, last.Fingerprint));
        Assert.Equal("Attempt 1 runs on 1 silo.", Assert.Single(last.Notices).Text);
    }

    [Fact]
    public async Task The_books_and_emissions_in_a_checkpoint_of_0_2_0_hold_the_days_that_were_run()
    {
        var states = new RunStore(new FolderBlobs(Path.Combine(Unpack("0.2.0"), "market", StoreFolder, "work/states")));
        var state = SavedCheckpoint.Read(await states.ReadAsync("00000002", Cancellation), "market").State.Tree;
        var days = RunResults
            .Open(_stored.PathOf("finished/market"))
            .ReadTable("finance_daily_revenue")
            .Take(4)
            .ToList();

        var books = state["Books"].MapValues(SavedAssetBook.FromVersion1).To<Dictionary<string, SavedAssetBook>>();
        var emissions = SavedEmissions.FromVersion1(state["Emissions"]).To<SavedEmissions>();

        var dischargedMwh = days.Sum(day => day.Number("discharged_mwh"))!.Value;
        Assert.Equal([2, 2], books.Values.Select(book => book.Days));
        Assert.Equal(dischargedMwh, books.Values.Sum(book => book.DischargedMwh), 6);
        Assert.Equal(dischargedMwh, emissions.DischargedMwh, 6);
    }

    [Theory]
    [InlineData("0.1.0", "market", "market")]
    [InlineData("0.1.0", "grid", "market")]
    [InlineData("0.2.0", "grid", "market")]
    [InlineData("0.2.0", "grid-only", "grid-only")]
    [InlineData("0.2.0", "price-impact", "price-impact")]
    [InlineData("0.2.0", "price-impact-grid", "price-impact")]
    public async Task The_frozen_layouts_read_a_checkpoint_whole(string release, string name, string record)
    {
        var states = new RunStore(new FolderBlobs(Path.Combine(Unpack(release), name, StoreFolder, "work/states")));
        var newest = (await states.ListAsync(Cancellation))[^1];

        var checkpoint = SavedCheckpoint.Read(await states.ReadAsync(newest, Cancellation), record);

        Assert.True(checkpoint.State.Tree["Checks"]["Checks"].Long > 0);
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
    private static void AssertSameTable(RunResults expected, RunResults actual, string table, int rows = int.MaxValue)
    {
        var expectedRows = expected.ReadTable(table).Take(rows).ToList();
        var actualRows = RowsThatThereWere(expected, actual, table);
        foreach (var (index, row) in expectedRows.Index())
        {
            foreach (var column in row.Columns.Where(column => !IsCorrected(expected, column)))
            {
                var then = row.Text(column);
                var now = actualRows[index].Text(column);
                Assert.True(AreSame(then, now), $"{table}, row {index + 1}, {column}: {then} has become {now}.");
            }
        }
    }

    /// <summary>On a grid, 0.2.0 left reserves and uplift out of consumers' payments.</summary>
    private static bool IsCorrected(RunResults released, string figure) =>
        figure == "consumer_payments_change" && released.Totals.ContainsKey("uplift");

    /// <summary>The release had everyone else's figures right, and those give the consumers'.</summary>
    private static void AssertConsumersPayWhatOthersReceive(RunResults released, RunResults resumed)
    {
        var changes = released
            .ReadTable("grid_changes")
            .ToLookup(row => row.Text("measure"), row => row.Number("change"));
        foreach (var (index, (then, now)) in released.ReadTable("fleets").Zip(resumed.ReadTable("fleets")).Index())
        {
            var toGenerators = then.Number("producer_surplus_change") + changes["production_cost"].ElementAt(index);
            var receipts = toGenerators + then.Number("revenue") + changes["congestion_rent"].ElementAt(index);
            Assert.Equal(receipts!.Value, now.Number("consumer_payments_change")!.Value, 1e-4);
        }
    }

    /// <summary>A new total is a new row of the table of changes, which has one for each.</summary>
    private static List<ResultRow> RowsThatThereWere(RunResults expected, RunResults actual, string table)
    {
        if (table != "grid_changes")
            return [.. actual.ReadTable(table)];
        var measures = expected.ReadTable(table).Select(row => row.Text("measure")).ToHashSet();
        return [.. actual.ReadTable(table).Where(row => measures.Contains(row.Text("measure")))];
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

    private static string ExpectedNews(string release, string name) =>
        ArchivedRuns.All.Single(run => run.Name == name).Saved switch
        {
            ArchivedRuns.States => "^Going on from checkpoint",
            ArchivedRuns.Solved when release == "0.2.0" => "0.2.0 or earlier solved will be solved again",
            ArchivedRuns.Solved => "^Going on with [0-9]+ cases already solved",
            _ => "^Going on with 5 of 6",
        };

    /// <summary>
    /// Since 0.2.0 an offer of reserve counts what it forgoes in real time, so the days after the checkpoint go
    /// otherwise. The two before it, the capacity sold then, and their part of the totals must all have been kept.
    /// </summary>
    private static void AssertKeptItsFirstDays(RunResults whole, RunResults resumed)
    {
        Assert.All(whole.Tables, table =>
            Assert.Equal(whole.ReadTable(table).Count(), resumed.ReadTable(table).Count())
        );
        foreach (var table in new[] { "dispatch", "prices", "service_prices", "finance_daily_revenue" })
        {
            var firstDays = whole.ReadTable(table).Take(whole.ReadTable(table).Count() / 2);
            foreach (var (then, now) in firstDays.Zip(resumed.ReadTable(table)))
                Assert.All(then.Columns, column => Assert.Equal(then.Text(column), now.Text(column)));
        }

        var dayAhead = resumed.ReadTable("prices").Where(row => row.Text("market") == "day_ahead");
        var dayAheadRevenue = dayAhead.Sum(row => row.Number("price") * row.Number("storage_mw"))!.Value;
        var spinRevenue = resumed
            .ReadTable("service_prices")
            .Where(row => row.Text("service") == "spin")
            .Sum(row => row.Number("price") * row.Number("storage_mw"))!
            .Value;
        Assert.Equal(dayAheadRevenue, resumed.Totals["day_ahead_revenue"], 6);
        Assert.Equal(spinRevenue, resumed.Totals["revenue_spin"], 6);
        Assert.Equal(whole.Totals["revenue_capacity"], resumed.Totals["revenue_capacity"], 6);
        Assert.Equal(spinRevenue + whole.Totals["revenue_capacity"], resumed.Totals["service_revenue"], 6);
        AssertSameTable(whole, resumed, "capacity");
    }

    private void AssertWentOn(string release, string name, string folder)
    {
        var resumed = RunResults.Open(_stored.PathOf(folder));
        var whole = RunResults.Open(_stored.PathOf($"finished/{name}"));
        Assert.Matches(ExpectedNews(release, name), _news[^1]);
        Assert.DoesNotContain(_news, news => news.Contains("damaged", StringComparison.Ordinal));
        Assert.Equal(
            !Fingerprint.ThisBuild.StartsWith(release, StringComparison.Ordinal),
            resumed.Warnings.Any(warning =>
                warning.Contains($"begun by StorageEval {release}", StringComparison.Ordinal)
            )
        );
        Assert.NotEmpty(whole.Totals);
        if (release == "0.2.0" && name == "market")
        {
            AssertKeptItsFirstDays(whole, resumed);
            return;
        }

        if (name == "price-impact-grid")
            AssertConsumersPayWhatOthersReceive(whole, resumed);
        Assert.All(whole.Tables, table =>
            Assert.Equal(whole.ReadTable(table).Count(), RowsThatThereWere(whole, resumed, table).Count)
        );
        if (name is "grid" or "grid-baseline")
        {
            AssertKeptWhatWasDoneOnAGrid(whole, resumed, daysWithFleet: name == "grid" ? 1 : 0);
            return;
        }

        Assert.All(whole.Totals.Where(total => !IsCorrected(whole, total.Key)), total =>
            Assert.Equal(total.Value, resumed.Totals[total.Key], Rounding * (1 + Math.Abs(total.Value)))
        );
        Assert.All(whole.Tables, table => AssertSameTable(whole, resumed, table));
    }

    /// <summary>
    /// Releases up to 0.2.0 dispatched a fleet wrongly in real time, so the days still to come differ. The baseline and
    /// the days done must stay as they were, and the totals must count old days and new.
    /// </summary>
    private static void AssertKeptWhatWasDoneOnAGrid(RunResults released, RunResults resumed, int daysWithFleet)
    {
        var days = released.ReadTable("commitment").Count();
        foreach (var table in new[] { "commitment", "dispatch", "prices", "system", "reserves", "generation" })
            AssertSameTable(released, resumed, table, rows: released.ReadTable(table).Count() * daysWithFleet / days);
        Assert.All(released.ReadTable("prices").Zip(resumed.ReadTable("prices")), pair =>
            Assert.True(AreSame(pair.First.Text("baseline_price"), pair.Second.Text("baseline_price")))
        );

        var costOfDays = resumed.ReadTable("commitment").Sum(day => day.Number("production_cost"))!.Value;
        Assert.Equal(costOfDays, resumed.Totals["production_cost"], 1e-6);
        var netMw = resumed.ReadTable("dispatch").Select(row => row.Number("mw")!.Value).ToList();
        var stepHours = 24.0 * days * resumed.ReadTable("assets").Count() / netMw.Count;
        Assert.Equal(stepHours * netMw.Sum(mw => Math.Max(mw, 0)), resumed.Totals["discharged_mwh"], 1e-6);
    }
}
