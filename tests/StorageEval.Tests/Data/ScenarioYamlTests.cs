using StorageEval.Core.Input;
using StorageEval.Core.Settings;
using StorageEval.Data.Scenarios;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Data;

public sealed class ScenarioYamlTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Values_know_their_line_and_key_and_only_unquoted_ones_are_numbers()
    {
        var asset = (MapNode)
            ((ListNode)Load("study: market\nassets:\n  - name: '7'\n    power_mw: 1e2\n")["assets"]!).Items[0];

        Assert.Null(((ScalarNode)asset["name"]!).Number);
        Assert.Equal(
            new ScalarNode(new Place(Path.Combine(_folder.Root, "s.yaml"), 4, "assets[0].power_mw"), "1e2", 100),
            asset["power_mw"]
        );
    }

    [Fact]
    public void No_break_spaces_from_a_web_page_count_as_spaces() =>
        Assert.Equal("a:\n  b: 1\n", Write(Load("a:\n\u00A0\u00A0b:\u00A01")));

    [Fact]
    public void Overrides_replace_and_add_values() =>
        Assert.Equal(
            "a:\n  - b:\n      - c: 5\nd:\n  e: [1, 2]\n",
            Write(Load("a: [{b: [{c: 1}]}]", "a.0.b[0].c=5", "d.e=[1,2]"))
        );

    [Theory]
    [InlineData("a: 1\na: 2", "line 2, a: the key 'a' is given twice")]
    [InlineData("a: [1, 2\nb: 3", "not valid YAML")]
    [InlineData("a: 1\nb:\n\tc: 2", "line 3: this is not valid YAML")]
    [InlineData("a: *b", "no anchor")]
    [InlineData("- 1", "not a scenario")]
    [InlineData("a: 1\n---\nb: 2", "second YAML document")]
    public void Bad_yaml_is_refused(string yaml, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Load(yaml)).Message);

    [Fact]
    public void Nesting_and_aliases_are_limited()
    {
        var aliases =
            "k0: &k0 [1, 1]\n"
            + string.Concat(Enumerable.Range(1, 40).Select(n => $"k{n}: &k{n} [*k{n - 1}, *k{n - 1}]\n"));

        Assert.Contains("aliases", Assert.Throws<InputException>(() => Load(aliases)).Message);
        Assert.Contains("nested", Assert.Throws<InputException>(() => Load("a: " + new string('[', 100_000))).Message);
    }

    [Theory]
    [InlineData("007")]
    [InlineData("null")]
    [InlineData("a: b # \"c\"\n")]
    [InlineData(@"C:\uD83D\Süd 🔋")]
    public void Written_text_reads_back_the_same(string text)
    {
        var read = (ScalarNode)Load(Write(new MapNode(default, [new("name", new ScalarNode(default, text))])))["name"]!;

        Assert.Equal((text, null), (read.Text, read.Number));
    }

    private static string Write(SettingNode node)
    {
        using var writer = new StringWriter();
        ScenarioYaml.Write(node, writer);
        return writer.ToString();
    }

    private MapNode Load(string yaml, params string[] overrides) =>
        ScenarioYaml.Load(_folder.Write("s.yaml", yaml), overrides);
}
