using System.Text.Json.Nodes;
using StorageEval.Core;
using StorageEval.Core.Input;
using StorageEval.Data.Results;
using StorageEval.Runs;
using StorageEval.Tests.Cli;

namespace StorageEval.Tests.Runs;

/// <summary>A kill is stood for by a copy of the folder as it is just before a step.</summary>
public sealed class ResultCommitTests : IDisposable
{
    private const string Earlier = "earlier";
    private const string New = "new";
    private const string UsersFile = "notes.txt";

    private readonly Workspace _workspace = Workspace.WithScenario();
    private int _copies;

    private string Out => _workspace.PathOf("out");

    public void Dispose() => _workspace.Dispose();

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_kill_at_any_step_leaves_a_whole_set_and_the_same_command_finishes(bool replaces)
    {
        if (replaces)
            PrepareEarlierResults();
        List<string> killed = [];
        Run(Out, New, replaces, _ => killed.Add(CopyOf(Out)));

        // Three writes of the journal, five moves up, and three deletions in the partial folder. Earlier results add
        // five moves, and the deletion of five files and their folder.
        Assert.Equal(replaces ? 22 : 11, killed.Count);
        foreach (var (step, folder) in killed.Index())
        {
            AssertAWholeSetIn(folder);
            var hasRunAgain = Run(folder, New, replaces);
            AssertHoldsOnly(folder, New, hasUsersFile: replaces);
            Assert.Equal(step == 0, hasRunAgain);
        }
    }

    [Fact]
    public void A_kill_at_any_step_of_putting_the_earlier_results_back_or_of_the_retry_loses_nothing()
    {
        PrepareEarlierResults();
        List<string> killed = [];
        var lastToMove = Path.Combine(Out, PartialFolder.Name, ResultNames.Summary);
        Assert.Throws<RunFailedException>(() => Run(Out, New, overwrite: true, path =>
            {
                killed.Add(CopyOf(Out));
                if (path == lastToMove)
                    throw new IOException("It is in use.");
            }));
        Run(Out, New, overwrite: true, _ => killed.Add(CopyOf(Out)));

        foreach (var folder in killed)
        {
            AssertAWholeSetIn(folder);
            Run(folder, New, overwrite: true);
            AssertHoldsOnly(folder, New);
        }
    }

    [Theory]
    [InlineData("summary.json")]
    [InlineData("both.csv")]
    [InlineData("earlier.csv")]
    [InlineData("partial/both.csv")]
    [InlineData("partial/new.csv")]
    [InlineData("partial/summary.json")]
    public void A_file_that_cannot_be_moved_leaves_the_earlier_results_and_the_new_ones_wait(string name)
    {
        PrepareEarlierResults();

        for (var attempt = 0; attempt < 2; attempt++)
        {
            var failure = Assert.Throws<RunFailedException>(() => Run(Out, New, overwrite: true, Lock(name)));
            Assert.Contains("the folder is as it was", failure.Message);
            Assert.Contains(Path.GetFileName(name), failure.Message);
            Assert.True(IsWhole(Out, Earlier));
            Assert.True(IsWhole(Path.Combine(Out, PartialFolder.Name), New));
        }

        Assert.False(Run(Out, New, overwrite: true));
        AssertHoldsOnly(Out, New);
    }

    [Theory]
    [InlineData("partial/earlier/both.csv")]
    [InlineData("partial/checkpoints")]
    public void A_file_that_cannot_be_deleted_does_not_fail_the_run_and_the_next_clears_it(string name)
    {
        PrepareEarlierResults();

        Run(Out, New, overwrite: true, Lock(name));
        Assert.True(IsWhole(Out, New));

        Run(Out, "third", overwrite: true);
        AssertHoldsOnly(Out, "third");
    }

    [Fact]
    public void While_a_replaced_file_cannot_be_deleted_the_next_run_says_so()
    {
        PrepareEarlierResults();
        var stuck = Lock(Path.Combine("partial", "earlier", "both.csv"));
        Run(Out, New, overwrite: true, stuck);

        var refusal = Assert.Throws<InputException>(() => Run(Out, "third", overwrite: true, stuck));

        Assert.Contains("still cannot be deleted", refusal.Message);
        Assert.True(IsWhole(Out, New));
    }

    [Fact]
    public void Another_command_moves_the_waiting_results_in_and_then_needs_leave_to_replace_them()
    {
        LeaveNewResultsWaiting();

        var refusal = Assert.Throws<InputException>(() => Run(Out, "third", overwrite: false));
        Assert.Contains("not empty", refusal.Message);
        Assert.True(IsWhole(Out, New));

        Assert.True(Run(Out, "third", overwrite: true));
        AssertHoldsOnly(Out, "third");
    }

    [Fact]
    public void Waiting_results_do_not_replace_an_input_of_the_next_run()
    {
        LeaveNewResultsWaiting();

        var inputs = new ProtectedInputs([Path.Combine(Out, "both.csv")]);
        Assert.Throws<InputException>(() => new ResultFolder(Out, overwrite: true, inputs));

        Assert.True(IsWhole(Out, Earlier));
    }

    [Fact]
    public void Waiting_results_that_have_lost_a_file_are_made_again_and_never_mixed_with_the_earlier()
    {
        LeaveNewResultsWaiting();
        File.Delete(Path.Combine(Out, PartialFolder.Name, "both.csv"));

        Assert.True(Run(Out, New, overwrite: true));
        AssertHoldsOnly(Out, New);
    }

    [Fact]
    public void A_file_that_the_user_saves_after_a_kill_is_never_replaced()
    {
        PrepareEarlierResults();
        List<string> killed = [];
        Run(Out, New, overwrite: true, _ => killed.Add(CopyOf(Out)));
        var withoutTheTable = killed.FindAll(folder => !File.Exists(Path.Combine(folder, "both.csv")));

        Assert.NotEmpty(withoutTheTable);
        foreach (var folder in withoutTheTable)
        {
            Assert.Contains("same command", Assert.Throws<InputException>(() => RunSummary.Read(folder)).Message);
            var mine = Path.Combine(folder, "both.csv");
            File.WriteAllText(mine, "mine");
            Assert.Contains("move it", Assert.Throws<InputException>(() => Run(folder, New, overwrite: true)).Message);
            Assert.Equal("mine", File.ReadAllText(mine));

            File.Delete(mine);
            Assert.False(Run(folder, New, overwrite: true));
            AssertHoldsOnly(folder, New);
        }
    }

    [Theory]
    [InlineData("", "prices.csv", true)]
    [InlineData("sweep: {seeds: [1, 2]}", "report.html", false)]
    public async Task A_run_or_a_sweep_whose_commit_failed_is_finished_without_being_solved_again(
        string sweep,
        string result,
        bool resumes
    )
    {
        var path = _workspace.Write("small.yaml", Workspace.Scenario + sweep);
        var cancellation = TestContext.Current.CancellationToken;
        var inTheWay = new RunOptions(Out, Overwrite: false)
        {
            Progress = new Listener(() => Directory.CreateDirectory(Path.Combine(Out, result))),
        };
        await Assert.ThrowsAsync<InputException>(() => Scenario.Load(path, []).RunAsync(inTheWay, cancellation));
        Directory.Delete(Path.Combine(Out, result));

        var retry = inTheWay with { Resume = resumes, Progress = new Listener(() => Assert.Fail("It ran again.")) };
        var summary = await Scenario.Load(path, []).RunAsync(retry, cancellation);

        Assert.Equal(summary.Files.Order(StringComparer.Ordinal), _workspace.List("out"));
        Assert.Contains("40", summary.Headline);
    }

    /// <summary>Does what a command does. Every file names its run. False if the run did not have to be made.</summary>
    private static bool Run(string folder, string run, bool overwrite, Action<string>? beforeChange = null)
    {
        using var results = new ResultFolder(folder, overwrite, new([]), origin: run, beforeChange: beforeChange);
        if (results.HoldsResultsAlready)
            return false;

        Directory.CreateDirectory(results.StorePath);
        File.WriteAllText(Path.Combine(results.StorePath, "checkpoint"), run);
        results.Create("both", run);
        results.Create(run, run);
        results.FinishTables();
        foreach (var name in ResultNames.All)
            File.WriteAllText(Path.Combine(results.PartialPath, name), run);
        var summary = new RunSummary
        {
            Study = "market",
            Currency = "USD",
            Headline = run,
            Figures = [],
            Assumptions = [],
            Warnings = [],
            Audit = new(0, 0, []),
            Files = results.Files,
        };
        summary.Write(results.PartialPath, new JsonObject());
        results.Commit();
        return true;
    }

    private static string[] FilesOf(string run) => [.. ResultNames.All, "both.csv", $"{run}.csv"];

    private static bool IsWhole(string folder, string run) =>
        FilesOf(run)
            .Select(name => Path.Combine(folder, name))
            .All(path => File.Exists(path) && File.ReadAllText(path).Contains(run, StringComparison.Ordinal));

    /// <summary>Wherever there is a summary its whole set is beside it, or else the other set is whole.</summary>
    private static void AssertAWholeSetIn(string folder)
    {
        var isWholeHere = IsWhole(folder, Earlier) || IsWhole(folder, New);
        var partial = Path.Combine(folder, PartialFolder.Name);
        Assert.Equal(isWholeHere, File.Exists(Path.Combine(folder, ResultNames.Summary)));
        Assert.True(
            isWholeHere
                || IsWhole(partial, New)
                || IsWhole(Path.Combine(partial, "earlier"), Earlier)
                || IsFirstSet(folder)
        );
    }

    /// <summary>With nothing to replace, each new file is in one of the two folders.</summary>
    private static bool IsFirstSet(string folder) =>
        !File.Exists(Path.Combine(folder, UsersFile))
        && FilesOf(New).All(name => Directory.GetFiles(folder, name, SearchOption.AllDirectories).Length == 1);

    private static void AssertHoldsOnly(string folder, string run, bool hasUsersFile = true)
    {
        string[] expected = hasUsersFile ? [.. FilesOf(run), UsersFile] : FilesOf(run);
        Assert.Equal(expected.Order(), Directory.GetFileSystemEntries(folder).Select(Path.GetFileName).Order());
        Assert.True(IsWhole(folder, run));
    }

    private void PrepareEarlierResults()
    {
        Run(Out, Earlier, overwrite: false);
        _workspace.Write($"out/{UsersFile}", "mine");
    }

    private void LeaveNewResultsWaiting()
    {
        PrepareEarlierResults();
        Assert.Throws<RunFailedException>(() => Run(Out, New, overwrite: true, Lock("both.csv")));
    }

    /// <summary>Refuses every change to one file, as Windows does while a spreadsheet has it open.</summary>
    private Action<string> Lock(string name) =>
        path =>
        {
            if (path == Path.GetFullPath(name, Out))
                throw new IOException($"The process cannot access the file '{path}'.");
        };

    /// <summary>The lock of a killed run is held by nobody, so the copy has an empty file in its place.</summary>
    private string CopyOf(string folder)
    {
        var copy = $"killed-{_copies++}";
        foreach (var inner in Directory.GetDirectories(folder, "*", SearchOption.AllDirectories))
            Directory.CreateDirectory(_workspace.PathOf(Path.Combine(copy, Path.GetRelativePath(folder, inner))));
        foreach (var file in Directory.GetFiles(folder, "*", SearchOption.AllDirectories))
        {
            var bytes = Path.GetExtension(file) == ".lock" ? [] : File.ReadAllBytes(file);
            _workspace.Write(Path.Combine(copy, Path.GetRelativePath(folder, file)), bytes);
        }

        return _workspace.PathOf(copy);
    }

    private sealed class Listener(Action onProgress) : IProgress<double>
    {
        public void Report(double value) => onProgress();
    }
}
