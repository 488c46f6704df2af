using System.Text.Json.Nodes;
using StorageEval.Core;
using StorageEval.Core.Input;
using StorageEval.Data.Results;

namespace StorageEval.Tests.Cli;

public sealed class ResultFolderTests : IDisposable
{
    private readonly Workspace _workspace = new();

    public void Dispose() => _workspace.Dispose();

    [Fact]
    public void Numbers_read_back_exactly_and_text_stays_text()
    {
        using (var results = Open())
        {
            results.Create("t", "a", "b", "c", "d", "e").Add(0.1 + 0.2, -0.0, "-x", "a,\"b\"", default);
            Finish(results);
        }

        Assert.Equal("a,b,c,d,e\n0.30000000000000004,0,'-x,\"a,\"\"b\"\"\",\n", _workspace.Read("out/t.csv"));
    }

    [Fact]
    public void A_number_that_is_not_finite_fails_the_run()
    {
        using var results = Open();

        Assert.Throws<RunFailedException>(() => results.Create("t", "a").Add(double.NaN));
        Assert.Throws<RunFailedException>(() => Finish(results, double.PositiveInfinity));
    }

    [Fact]
    public void Overwriting_replaces_all_earlier_results_and_nothing_else()
    {
        Run("old");
        _workspace.Write("out/notes.csv", "mine");
        Run("new");

        Assert.Equal(["new.csv", "notes.csv", "report.html", "scenario.yaml", "summary.json"], _workspace.List("out"));
        Assert.Throws<InputException>(() => Run("notes"));
        Assert.Equal("mine", _workspace.Read("out/notes.csv"));
    }

    [Fact]
    public void A_failed_run_leaves_earlier_results_as_they_were()
    {
        Run("t");
        var before = _workspace.List("out");
        using (var results = Open())
            results.Create("t", "other");

        Assert.Equal(before, _workspace.List("out"));
        Assert.Equal("a\n", _workspace.Read("out/t.csv"));
    }

    [Theory]
    [InlineData("out/t.csv")]
    [InlineData("out/*.csv")]
    public void An_earlier_result_that_is_now_an_input_is_not_replaced(string input)
    {
        Run("t");

        Assert.Contains("is an input", Assert.Throws<InputException>(() => Open(_workspace.PathOf(input))).Message);
    }

    [Fact]
    public void One_run_holds_a_folder_at_a_time()
    {
        using var first = Open();

        Assert.Contains("another run", Assert.Throws<InputException>(() => Open()).Message);
        Finish(first);
    }

    [Fact]
    public void What_a_failed_run_kept_is_cleared_but_a_users_partial_folder_is_not()
    {
        using (var failed = Open())
        {
            failed.Create("t", "a");
            failed.KeepPartial();
        }

        Run("t");
        _workspace.Write("out/partial/mine.txt", "mine");

        Assert.Throws<InputException>(() => Open());
        Assert.Equal(["mine.txt"], _workspace.List("out/partial"));
    }

    private static void Finish(ResultFolder results, double profit = 1)
    {
        results.FinishTables();
        foreach (var name in ResultNames.All)
            File.WriteAllText(Path.Combine(results.PartialPath, name), "");
        new RunSummary
        {
            Study = "market",
            Currency = "USD",
            Headline = "",
            Figures = [],
            Assumptions = [],
            Warnings = [],
            Audit = new(0, 0, []),
            Files = results.Files,
        }.Write(results.PartialPath, new JsonObject { ["profit"] = profit });
        results.Commit();
    }

    private ResultFolder Open(params string[] inputs) =>
        new(_workspace.PathOf("out"), overwrite: true, new ProtectedInputs(inputs));

    private void Run(string table)
    {
        using var results = Open();
        results.Create(table, "a");
        Finish(results);
    }
}
