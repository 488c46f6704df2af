using System.Text.Json.Nodes;

namespace StorageEval.Tests.Cli;

public sealed class CompareCommandTests : IDisposable
{
    private readonly Workspace _workspace = Workspace.WithScenario();

    public void Dispose() => _workspace.Dispose();

    [Fact]
    public async Task Runs_stand_side_by_side_with_the_keys_and_files_that_differ()
    {
        await RunAsync("a");
        _workspace.Write("da.csv", Workspace.Prices.Replace(",50", ",30"));
        await RunAsync("b", "aggregators.0.assets.0.energy_mwh=3", "currency=EUR");

        var printed = await _workspace.RunAsync("compare a b");
        Assert.Matches(@"\nprofit +40\.00 +60\.00 +\+50\.0%\n", printed);
        Assert.Contains("nothing is converted", printed);
        Assert.DoesNotContain('\e', printed);
        var same = JsonNode.Parse(await _workspace.RunAsync("compare a a --json"))!;
        Assert.Equal([40, 40], same["totals"]!["profit"]!.AsArray().GetValues<double>());
        Assert.Empty(same["differences"]!.AsObject());
        Assert.Equal(
            ["currency", "aggregators[0].assets[0].energy_mwh", "sha256 of da.csv"],
            StorageEval.Cli.RunComparison.Of([_workspace.PathOf("a"), _workspace.PathOf("b")]).Differences.Keys
        );
    }

    [Theory]
    [InlineData("compare .", "expected from 2")]
    [InlineData("compare . absent", "summary.json")]
    public async Task What_is_not_two_runs_is_refused(string arguments, string cause) =>
        Assert.Contains(cause, await _workspace.RunAsync(arguments, 2));

    private async Task RunAsync(string folder, params string[] overrides) =>
        await Scenario
            .Load(_workspace.PathOf("small.yaml"), overrides)
            .RunAsync(_workspace.PathOf(folder), false, new Progress<double>(), TestContext.Current.CancellationToken);
}
