using StorageEval.Data.Results;
using StorageEval.Tests.Cli;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Runs;

public sealed class ProvenanceTests
{
    [Fact]
    public async Task Results_record_the_version_the_seed_and_each_files_hash()
    {
        var run = await StudyRun.OfAsync(Workspace.Scenario + "seed: 7", ("da.csv", Workspace.Prices));

        var provenance = run.Summary["provenance"]!;
        Assert.Matches(@"^\d+\.\d+\.\d+", (string)provenance["version"]!);
        Assert.Equal(7, (int)provenance["seed"]!);

        // As sha256sum gives it.
        Assert.Equal(
            """[{"file":"da.csv","sha256":"6b31de91798840522c5efa7743d288246a3c481fb84b58595aca3f93b75ee88f"}]""",
            provenance["inputs"]!.ToJsonString()
        );
    }

    [Fact]
    public void Files_that_a_folder_leads_to_are_recorded()
    {
        var folder = Path.Combine(Checkout.Root, "scenarios", "grid");

        Assert.Equal(
            Directory.GetFiles(folder, "*.csv").Select(Path.GetFileName).Order(),
            Of(Path.Combine(folder, "grid.yaml")).Inputs.Select(input => input.File).Order()
        );
    }

    [Fact]
    public void A_sweep_records_the_files_of_all_its_cases_and_no_seed_that_it_varies()
    {
        using var workspace = Workspace.WithScenario();
        workspace.Write("other/da.csv", Workspace.Prices);
        var provenance = Of(
            workspace.PathOf("small.yaml"),
            "sweep={seeds: [1, 2], grid: {market.day_ahead.prices: [da.csv, other/*.csv]}}"
        );

        Assert.Null(provenance.Seed);
        Assert.Equal(["da.csv", "other/da.csv"], provenance.Inputs.Select(input => input.File));
    }

    private static Provenance Of(string path, params string[] overrides) =>
        Scenario.Load(path, overrides).Submission.Provenance;
}
