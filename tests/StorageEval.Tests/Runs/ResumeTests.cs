using StorageEval.Core;
using StorageEval.Core.Input;
using StorageEval.Core.Records;
using StorageEval.Data.Records;
using StorageEval.Data.Results;
using StorageEval.Data.Runs;
using StorageEval.Runs;
using StorageEval.Studies.Market;
using StorageEval.Tests.Cli;
using StorageEval.Tests.Clusters.Processes;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Runs;

public sealed class ResumeTests : IDisposable
{
    private readonly Workspace _workspace = new();
    private readonly List<string> _news = [];

    public ResumeTests()
    {
        LongScenarios.CopyPrices(_workspace.Root);
        _workspace.Write("market.yaml", LongScenarios.Market(assets: 2, days: 8));
    }

    private RunOptions Resume => new(_workspace.PathOf("out"), Overwrite: false) { Resume = true, Notify = _news.Add };

    public void Dispose() => _workspace.Dispose();

    [Fact]
    public async Task A_changed_scenario_or_input_is_refused_and_the_checkpoints_are_kept()
    {
        await InterruptAsync();
        var prices = _workspace.Read("synthetic-day-ahead.csv");

        var scenario = await Assert.ThrowsAsync<InputException>(() => RunAsync(Resume, "seed=2"));
        _workspace.Write("synthetic-day-ahead.csv", prices.TrimEnd() + "1\n");
        var input = await Assert.ThrowsAsync<InputException>(() => RunAsync(Resume));
        _workspace.Write("synthetic-day-ahead.csv", prices);
        _workspace.Write("market.yaml", "# A comment changes nothing.\n" + _workspace.Read("market.yaml"));
        await RunAsync(Resume);

        Assert.Contains("the scenario has changed", scenario.Message);
        Assert.Contains("an input file has changed", input.Message);
        Assert.StartsWith("Going on from checkpoint", Assert.Single(_news));
        Assert.DoesNotContain("partial", _workspace.List("out"));
    }

    [Fact]
    public async Task Without_resume_a_run_starts_again_and_resume_never_replaces_finished_results()
    {
        await InterruptAsync();

        await RunAsync(Resume with { Resume = false }, "seed=2");

        Assert.Empty(_news);
        Assert.Contains("not empty", (await Assert.ThrowsAsync<InputException>(() => RunAsync(Resume))).Message);
    }

    [Fact]
    public async Task A_state_that_breaks_the_audit_ends_with_code_1_and_leaves_the_files_in_partial()
    {
        _workspace.Write(
            "market.yaml",
            Workspace.Scenario.Replace("da.csv", "30").Replace("initial_soc: 0", "initial_soc: 0.375")
                + "period: {from: 2025-01-01, to: 2025-01-08}"
        );
        await InterruptAsync();

        // No input breaks the audit, so the owner is made to believe that the store is full, and sells what it does not hold.
        var states = new RunStore(new FolderBlobs(_workspace.PathOf("out/partial/checkpoints/work/states")));
        foreach (var name in await states.ListAsync(TestContext.Current.CancellationToken))
        {
            var format = SavedMarketStudy.StoredAs;
            var checkpoint = SavedCheckpoint.Read(
                await states.ReadAsync(name, TestContext.Current.CancellationToken),
                format.Name
            );
            var study = format.Upgrade(checkpoint.State).To<SavedMarketStudy>();
            study.Market!.Assets.ExpectedSocMwh[0] = 1;
            var misled = RecordBytes.Write(checkpoint with { State = format.Label(StoredNode.From(study)) });
            await states.WriteAsync(name, misled, TestContext.Current.CancellationToken);
        }

        var printed = await _workspace.RunAsync("run market.yaml --out out --resume", exitCode: 1);

        Assert.Contains("Do not use these results", printed);
        Assert.Equal(["partial"], _workspace.List("out"));
        Assert.Equal(
            ["UNFINISHED.txt", "assets.csv", "dispatch.csv", "prices.csv", "scenario.yaml", "summary.json"],
            _workspace.List("out/partial")
        );
        Assert.Contains(RunSummary.Read(_workspace.PathOf("out/partial")).Audit.Details[0], printed);
        await RunAsync(Resume);
        Assert.DoesNotContain("partial", _workspace.List("out"));
    }

    [Fact]
    public async Task Offers_that_rest_on_a_month_of_past_prices_are_the_same_after_a_resume()
    {
        var random = new StableRandom(1, "prices");
        string Market()
        {
            var prices = Enumerable.Range(0, 76 * 24).Select(_ => Math.Round(random.Uniform(10, 60)));
            return $"{{prices: {StudyRun.Values("2025-01-01T00:00", "1h", prices)}, price_impact: 0.5}}";
        }

        _workspace.Write(
            "market.yaml",
            $$"""
            study: market
            timezone: UTC
            market:
              day_ahead: {{Market()}}
              real_time: {{Market()}}
              services: {reserves: [{name: spin, direction: up, prices: 3}]}
            aggregators:
              - {name: a, conduct: price-taker, forecast: backcast, assets: [{name: b, power_mw: 10, energy_mwh: 20}]}
            """
        );
        await RunAsync(new RunOptions(_workspace.PathOf("whole"), Overwrite: false));

        await InterruptAsync();
        await RunAsync(Resume);

        Assert.Equal(_workspace.Read("whole/dispatch.csv"), _workspace.Read("out/dispatch.csv"));
    }

    private async Task InterruptAsync()
    {
        using var interruption = new CancellationTokenSource();
        var options = Resume with
        {
            NewPace = () => new EveryBoundary(),
            Progress = new AfterCheckpoint(_workspace, interruption),
        };
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() =>
            Scenario.Load(_workspace.PathOf("market.yaml"), []).RunAsync(options, interruption.Token)
        );
        Assert.Contains("starts from the beginning", _news[0]);
        Assert.Contains("--resume", _news[1]);
        _news.Clear();
    }

    private Task<RunSummary> RunAsync(RunOptions options, params string[] overrides) =>
        Scenario
            .Load(_workspace.PathOf("market.yaml"), overrides)
            .RunAsync(options, TestContext.Current.CancellationToken);

    private sealed class AfterCheckpoint(Workspace workspace, CancellationTokenSource interruption) : IProgress<double>
    {
        public void Report(double value)
        {
            if (value < 0.5)
                return;
            SpinWait.SpinUntil(
                () => File.Exists(workspace.PathOf("out/partial/checkpoints/work/states/00000001")),
                TimeSpan.FromSeconds(10)
            );
            interruption.Cancel();
        }
    }
}
