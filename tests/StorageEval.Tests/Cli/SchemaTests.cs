using System.Text.Json.Nodes;
using Json.Schema;
using StorageEval.Cli;
using StorageEval.Core.Input;
using StorageEval.Core.Settings;
using StorageEval.Data.Scenarios;
using StorageEval.Studies;
using StorageEval.Tests.Runs;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Cli;

public sealed class SchemaTests
{
    private static readonly JsonSchema Schema = JsonSchema.FromText(ScenarioSchema.Text());

    [Fact]
    public void The_committed_copy_is_current() =>
        Assert.True(
            ScenarioSchema.Text() == File.ReadAllText(Path.Combine(Checkout.Root, "docs", "scenario.schema.json")),
            "Run: dotnet run --project src/StorageEval.Cli -- schema > docs/scenario.schema.json"
        );

    [Fact]
    public void It_is_a_schema_of_the_draft_that_it_names() =>
        Assert.True(MetaSchemas.Draft7.Evaluate(JsonNode.Parse(ScenarioSchema.Text())).IsValid);

    [Fact]
    public void The_reference_lists_every_study() =>
        Assert.All(StudyCatalog.SettingsTypes.Keys, study =>
            Assert.Contains(
                $"| [`{study}`]({study}.md)",
                File.ReadAllText(Path.Combine(Checkout.Root, "docs", "scenario.md"))
            )
        );

    [Theory]
    [MemberData(nameof(BundledScenarioTests.Scenarios), MemberType = typeof(BundledScenarioTests))]
    public void A_bundled_scenario_fits_it_as_written_and_with_its_defaults(string name)
    {
        var path = Path.Combine(Checkout.Root, "scenarios", name);

        Assert.Empty(Faults(ScenarioYaml.Load(path, [])));
        Assert.Empty(Faults(YamlNodes.Parse(Scenario.Load(path, []).Submission.ResolvedYaml, new Place(path))));
    }

    [Theory]
    [InlineData("sweep={seeds: [1, 2], cases: [{name: a, set: {seed: 3}}]}", true)]
    [InlineData("market.day_ahead.prices=[a.csv, b.csv]", true)]
    [InlineData("aggregators.0.conduct=price_taker", true)]
    [InlineData("study=markt", false)]
    [InlineData("sead=1", false)]
    [InlineData("market.day_ahead.prices={fiel: a.csv}", false)]
    [InlineData("aggregators.0.conduct=greedy", false)]
    [InlineData("aggregators.0.assets.0.charge_efficiency=95", false)]
    [InlineData("aggregators.0.assets.0.power=1", false)]
    [InlineData("aggregators=[{name: north}]", false)]
    public void It_tells_right_keys_from_wrong(string change, bool isRight) =>
        Assert.Equal(
            isRight,
            Faults(
                Overrides.Apply((MapNode)YamlNodes.Parse(Workspace.Scenario, new Place("small.yaml")), change)
            ).Length == 0
        );

    [Fact]
    public async Task New_points_editors_to_the_schema_and_leaves_one_that_is_there()
    {
        using var workspace = new Workspace();
        await workspace.RunAsync("new price-impact");

        Assert.StartsWith(
            "# yaml-language-server: $schema=storageeval.schema.json\n",
            workspace.Read("price-impact.yaml")
        );
        Assert.Equal(ScenarioSchema.Text(), workspace.Read("storageeval.schema.json"));
        workspace.Write("storageeval.schema.json", "mine");
        await workspace.RunAsync("new valuation");
        Assert.Equal("mine", workspace.Read("storageeval.schema.json"));
    }

    private static string[] Faults(SettingNode scenario) =>
        Schema.Evaluate(Json(scenario), new EvaluationOptions { OutputFormat = OutputFormat.List })
            is { IsValid: false } result
            ?
            [
                .. result
                    .Details.Where(detail => detail.HasErrors)
                    .Select(detail => $"{detail.InstanceLocation}: {detail.Errors!.Values.First()}")
                    .DefaultIfEmpty("invalid"),
            ]
            : [];

    private static JsonNode? Json(SettingNode node) =>
        node switch
        {
            MapNode map => new JsonObject(
                map.Entries.Select(entry => KeyValuePair.Create(entry.Key, Json(entry.Value)))
            ),
            ListNode list => new JsonArray([.. list.Items.Select(Json)]),
            ScalarNode { Number: { } number } => JsonNode.Parse($"{number:R}"),
            ScalarNode { Text: "true" or "false" } flag => flag.Text == "true",
            ScalarNode scalar => scalar.Text,
            _ => null,
        };
}
