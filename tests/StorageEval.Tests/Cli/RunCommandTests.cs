namespace StorageEval.Tests.Cli;

public class RunCommandTests
{
    [Fact]
    public async Task The_bundled_scenario_runs_as_it_is()
    {
        using var workspace = new Workspace();
        await workspace.RunAsync("new market");
        var printed = await workspace.RunAsync("run market.yaml");

        Assert.Contains("Perfect foresight", printed);
        Assert.Equal(
            ["assets.csv", "dispatch.csv", "prices.csv", "report.html", "scenario.yaml", "summary.json"],
            workspace.List("results/market")
        );
        var summary = workspace.Summary("results/market");
        Assert.Equal(1, (int)summary["format"]!);
        Assert.Equal(0, (int)summary["audit"]!["violations"]!);
        Assert.True(workspace.Profit("results/market") > 0);
    }

    [Fact]
    public async Task New_writes_nothing_if_one_of_its_files_exists()
    {
        using var workspace = new Workspace();
        workspace.Write("synthetic-real-time.csv", "mine");

        Assert.Contains("already exists", await workspace.RunAsync("new market", 2));
        Assert.Equal(["synthetic-real-time.csv"], workspace.List("."));
    }

    [Fact]
    public async Task The_written_scenario_runs_again_with_the_same_results()
    {
        using var workspace = Workspace.WithScenario();
        await workspace.RunAsync(
            "run small.yaml --out first --set market.day_ahead.prices=da.csv --set aggregators[0].assets[0].energy_mwh=2"
        );
        await workspace.RunAsync("run first/scenario.yaml --out second");

        Assert.Equal(80, workspace.Profit("first"), 9);
        Assert.All(workspace.List("first"), name =>
            Assert.Equal(workspace.Read($"first/{name}"), workspace.Read($"second/{name}"))
        );
    }

    [Fact]
    public async Task Two_runs_share_a_machine()
    {
        using var workspace = Workspace.WithScenario();
        await Task.WhenAll(workspace.RunAsync("run small.yaml --out a"), workspace.RunAsync("run small.yaml --out b"));

        Assert.Equal(40, workspace.Profit("a"), 9);
        Assert.Equal(40, workspace.Profit("b"), 9);
    }

    [Fact]
    public async Task Results_are_replaced_only_when_asked_and_never_if_they_are_input()
    {
        using var workspace = Workspace.WithScenario();
        await workspace.RunAsync("run small.yaml --out out");

        Assert.Contains("--overwrite", await workspace.RunAsync("run small.yaml --out out", 2));
        Assert.Contains("is an input", await workspace.RunAsync("run out/scenario.yaml --out out --overwrite", 2));
        await workspace.RunAsync("run small.yaml --out out --overwrite --set aggregators[0].assets[0].energy_mwh=2");
        Assert.Equal(80, workspace.Profit("out"), 9);
    }

    [Fact]
    public async Task Names_stay_text_in_tables_and_in_a_rebuilt_report()
    {
        using var workspace = Workspace.WithScenario(
            Workspace.Scenario.Replace("north", "\"<script>alert(1)</script>\"").Replace("b1", "\"=1+1\"")
        );
        await workspace.RunAsync("run small.yaml --out out");
        var report = workspace.Read("out/report.html");
        File.Delete(workspace.PathOf("out/report.html"));
        await workspace.RunAsync("report out");

        Assert.Contains("\n'=1+1,", workspace.Read("out/assets.csv"));
        Assert.Contains(",'=1+1,", workspace.Read("out/dispatch.csv"));
        Assert.DoesNotContain("<script>alert", report);
        Assert.Contains("&lt;script&gt;alert", report);
        Assert.Equal(report, workspace.Read("out/report.html"));
    }
}
