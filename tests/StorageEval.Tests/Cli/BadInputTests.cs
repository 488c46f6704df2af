namespace StorageEval.Tests.Cli;

public class BadInputTests
{
    [Theory]
    [InlineData("power_mw", "powr_mw", "Did you mean 'power_mw'")]
    [InlineData("power_mw: 1", "power_mw: -1", "power_mw")]
    [InlineData("da.csv", "absent.csv", "absent.csv")]
    [InlineData("UTC", "America/New_Yrok", "America/New_York")]
    [InlineData("study: market", "study: markt", "unknown study")]
    [InlineData("timezone: UTC", "timezone: UTC\nperiod: {from: 2025-01-01, to: 2025-01-05}", "period")]
    [InlineData("name: b1", "name: b1, count: 1000001", "1,000,000")]
    [InlineData("2025-01-01T05:00:00Z,10\n", "", "05:00")]
    [InlineData("2025-01-01T05:00:00Z,10\n", "2025-01-01T05:00:00Z,10\n2025-01-01T05:00:00Z,11\n", "05:00")]
    public async Task Bad_input_is_named_and_leaves_no_results(string right, string wrong, string cause)
    {
        using var workspace = Workspace.WithScenario(
            Workspace.Scenario.Replace(right, wrong),
            Workspace.Prices.Replace(right, wrong)
        );

        Assert.Contains(cause, await workspace.RunAsync("run small.yaml", 2));
        Assert.Equal(["da.csv", "small.yaml"], workspace.List("."));
    }

    [Theory]
    [InlineData("", "--help")]
    [InlineData("run", "--help")]
    [InlineData("run small.yaml --ovewrite", "--ovewrite")]
    [InlineData("run small.yaml --out da.csv", "needs a folder")]
    [InlineData("validate absent.yaml", "absent.yaml")]
    [InlineData("new markt", "market")]
    [InlineData("report .", "summary.json")]
    public async Task A_wrong_command_line_is_bad_input(string arguments, string cause)
    {
        using var workspace = Workspace.WithScenario();

        Assert.Contains(cause, await workspace.RunAsync(arguments, 2));
    }

    [Fact]
    public async Task Validate_lists_every_problem()
    {
        using var workspace = Workspace.WithScenario();
        Assert.Contains("valid", await workspace.RunAsync("validate small.yaml"));

        var printed = await workspace.RunAsync("validate small.yaml --set sead=2 --set timezone=Mars", 2);
        Assert.Contains("'sead'", printed);
        Assert.Contains("'Mars'", printed);
    }
}
