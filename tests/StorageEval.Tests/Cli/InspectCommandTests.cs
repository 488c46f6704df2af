using System.Text.Json.Nodes;

namespace StorageEval.Tests.Cli;

public class InspectCommandTests
{
    private const string TwoNodes =
        "time,node,price\n2024-01-01 00:00,a,1\n2024-01-01 00:00,b,10\n2024-01-01 01:00,b,20\n2024-01-01 03:00,b,60\n";

    [Fact]
    public async Task The_JSON_gives_span_gaps_and_statistics()
    {
        using var workspace = Workspace.WithScenario(prices: TwoNodes);

        var json = JsonNode.Parse(
            await workspace.RunAsync("inspect da.csv --node b --timezone America/Chicago --json")
        )!;

        Assert.Equal((3, 1, "1h"), ((int)json["intervals"]!, (int)json["missing_intervals"]!, (string?)json["step"]));
        Assert.Equal(
            ("2024-01-01T00:00:00-06:00", "2024-01-01T03:00:00-06:00"),
            ((string?)json["first_start"], (string?)json["last_start"])
        );
        Assert.Equal((30, 10, 60), (Math.Round((double)json["mean"]!, 9), (double)json["min"]!, (double)json["max"]!));
        Assert.Equal(["a", "b"], json["nodes"]!.AsArray().Select(node => (string?)node));
    }

    [Fact]
    public async Task An_open_choice_is_listed_as_bad_input()
    {
        using var workspace = Workspace.WithScenario(prices: TwoNodes);

        Assert.Contains("one of: 'a', 'b'", await workspace.RunAsync("inspect da.csv", exitCode: 2));
    }
}
