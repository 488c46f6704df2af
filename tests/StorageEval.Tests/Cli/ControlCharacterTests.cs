using StorageEval.Core.Input;

namespace StorageEval.Tests.Cli;

public sealed class ControlCharacterTests
{
    [Theory]
    [InlineData("\e[31mred", @"\u001b[31mred")]
    [InlineData("a\r\nb\t\a\0", @"a\u000d\u000ab\u0009\u0007\u0000")]
    [InlineData("\u007f\u009b2J", @"\u007f\u009b2J")]
    [InlineData("\u202evsc.a\u2028", @"\u202evsc.a\u2028")]
    [InlineData("Zürich 東京 🔋 C:\\new", "Zürich 東京 🔋 C:\\new")]
    public void Control_characters_are_written_as_codes_and_all_others_stay(string text, string shown) =>
        Assert.Equal(shown, ControlCharacters.Escape(text));

    [Fact]
    public async Task None_reaches_the_terminal_from_a_name_a_path_a_file_or_an_argument()
    {
        var scenario = Workspace.Scenario.Replace("north", @"""\e[31mred\nAudit: forged""", StringComparison.Ordinal);
        using var workspace = Workspace.WithScenario(scenario + @"currency: ""\e]0;title\a""");
        workspace.Write("bad.csv", "time,\e[2Jprice\n2025-01-01T00:00Z,1\n2025-01-01T01:00Z,\e[2J\n");

        string[] printed =
        [
            await workspace.RunAsync("run small.yaml"),
            await workspace.RunAsync("inspect bad.csv", exitCode: 2),
            await workspace.RunAsync("validate \e[2J.yaml", exitCode: 2),
            await workspace.RunAsync("--\e[2J", exitCode: 2),
        ];

        Assert.All(printed, text => Assert.Contains(@"\u001b", text));
        Assert.All(printed, text => Assert.DoesNotMatch(@"[\p{Cc}-[\r\n]]", text));
        Assert.Contains(@"\u001b[31mred\u000aAudit: forged", printed[0]);
        Assert.Contains("\e[31mred", workspace.Read("results/small/assets.csv"), StringComparison.Ordinal);
    }
}
