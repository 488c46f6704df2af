using StorageEval.Core.Input;
using StorageEval.Runs;
using StorageEval.Tests.Cli;
using StorageEval.Tests.Clusters.Processes;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Runs;

public sealed class SweepTests
{
    private const string Energy = "aggregators.0.assets.0.energy_mwh";
    private const string Wear = "aggregators.0.assets.0.degradation_cost_per_mwh";

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task A_grid_gives_a_row_for_each_combination_in_order()
    {
        var run = await StudyRun.OfAsync(
            Workspace.Scenario + $"sweep: {{grid: {{{Energy}: [1, 2, 4], {Wear}: [0, 5]}}}}",
            ("da.csv", Workspace.Prices)
        );

        // Each MWh earns the spread of 40, less its wear on the way in and out.
        Assert.Equal([40, 30, 80, 60, 160, 120], run.Column("sweep", "profit").Select(profit => Math.Round(profit, 9)));
        Assert.Equal([1, 1, 2, 2, 4, 4], run.Column("sweep", Energy));
        Assert.Equal("lines", (string)run.Summary["charts"]![0]!["kind"]!);
        Assert.Equal(6, run.Total("cases"));
    }

    [Fact]
    public async Task Each_seed_gives_what_a_run_of_its_own_gives()
    {
        using var workspace = new Workspace();
        LongScenarios.CopyPrices(workspace.Root);
        var prices = workspace.List("").Select(name => (name, workspace.Read(name))).ToArray();
        var market = LongScenarios.Market(assets: 3, days: 3);

        var profits = (await StudyRun.OfAsync(market + "sweep: {seeds: [7, 8]}", prices)).Column("sweep", "profit");

        Assert.Equal((await StudyRun.OfAsync(market + "seed: 8", prices)).Total("profit"), profits[1]);
        Assert.NotEqual(profits[0], profits[1]);
    }

    [Fact]
    public async Task Draws_give_their_mean_beside_the_first_draws_totals()
    {
        var market =
            Workspace.Scenario.Replace("name: north", "name: north\n    forecast: {method: noise, error_percent: 200}")
            + "draws: 4\n";
        var prices = ("da.csv", Workspace.Prices.Replace("3:00:00Z,", "3:00:00Z,1", StringComparison.Ordinal));

        var sweep = await StudyRun.OfAsync(market + "sweep: {seeds: [1]}", prices);

        var profits = (await StudyRun.OfAsync(market, prices)).Column("draws", "profit");
        Assert.NotEqual(profits[0], profits.Average());
        Assert.Equal(
            (profits[0], profits.Average()),
            (sweep.Column("sweep", "profit")[0], sweep.Column("sweep", "draws_mean_profit")[0])
        );
    }

    [Fact]
    public async Task Lines_whose_shortened_labels_read_alike_are_drawn_as_bars()
    {
        const string Assets =
            "[{name: the-southern-battery, power_mw: 1, initial_soc: 0, charge_efficiency: 1}, {name: the-southern-battery, power_mw: 2, initial_soc: 0, charge_efficiency: 1}]";

        var run = await StudyRun.OfAsync(
            Workspace.Scenario + $"sweep: {{grid: {{aggregators.0.assets.0: {Assets}, {Energy}: [1, 2]}}}}",
            ("da.csv", Workspace.Prices)
        );

        Assert.Equal("bars", (string)run.Summary["charts"]![0]!["kind"]!);
    }

    [Fact]
    public async Task Listed_cases_may_name_files_and_the_written_scenario_runs_again()
    {
        using var workspace = Workspace.WithScenario(
            Workspace.Scenario
                + """
                sweep:
                  cases:
                    - name: as it is
                    - {name: "=dear", set: {market.day_ahead.prices: dear.csv}}
                """
        );
        workspace.Write("dear.csv", Workspace.Prices.Replace(",50", ",90", StringComparison.Ordinal));

        await Scenario
            .Load(workspace.PathOf("small.yaml"), [])
            .RunAsync(new RunOptions(workspace.PathOf("first"), false), Cancellation);
        await Scenario
            .Load(workspace.PathOf("first/scenario.yaml"), [])
            .RunAsync(new RunOptions(workspace.PathOf("second"), false), Cancellation);

        Assert.Contains(
            "from 40 in case 1 (as it is) to 80 in case 2 (=dear)",
            (string)workspace.Summary("first")["headline"]!
        );
        Assert.Equal((string)workspace.Summary("first")["headline"]!, (string)workspace.Summary("second")["headline"]!);
        Assert.DoesNotContain(",=dear", workspace.Read("first/sweep.csv"));
    }

    [Fact]
    public async Task A_failed_case_spares_the_others_and_only_it_is_run_again()
    {
        using var workspace = Workspace.WithScenario(
            Workspace.Scenario + "solver: ortools\nsweep: {grid: {solve.time_limit_seconds: [10, 0.0001, 20]}}"
        );

        Assert.Contains(
            "1 of 3 cases failed. The first, case 2",
            await workspace.RunAsync("run small.yaml --out out", exitCode: 1)
        );
        var (table, finished) = (
            workspace.Read("out/sweep.csv"),
            workspace.PathOf("out/partial/checkpoints/work/finished/3")
        );
        var written = File.GetLastWriteTimeUtc(finished);
        Assert.Contains(
            "Going on with 2 of 3 cases finished",
            await workspace.RunAsync("run small.yaml --out out --resume", exitCode: 1)
        );

        Assert.Equal(["done", "failed", "done"], table.Split('\n')[1..^1].Select(row => row.Split(',')[2]));
        Assert.Contains("timed out", table);
        Assert.Equal(table, workspace.Read("out/sweep.csv"));
        Assert.Equal(written, File.GetLastWriteTimeUtc(finished));
    }

    [Theory]
    [InlineData("{}", "varies nothing")]
    [InlineData("[1]", "expected a mapping")]
    [InlineData("{seed: [1]}", "Did you mean 'seeds'?")]
    [InlineData("{seeds: []}", "at least one value")]
    [InlineData("{seeds: [1, 1]}", "given twice")]
    [InlineData("{seeds: [1, x]}", "line 9, sweep.seeds[1]: found 'x'")]
    [InlineData("{seeds: [1], grid: {seed: [2]}}", "which the sweep also sets")]
    [InlineData("{grid: {study: [market]}}", "cannot be swept")]
    [InlineData("{grid: {a..b: [1]}}", "expected a key")]
    [InlineData("{grid: {market.day_ahead.price_impct: [1]}}", "Did you mean 'price_impact'?")]
    [InlineData("{grid: {aggregators.3.name: [x]}}", "is a list of 1")]
    [InlineData("{grid: {" + Energy + ": [1, -1]}}", "(Case 2: energy_mwh -1.)")]
    [InlineData("{cases: [{name: a}, {name: a}]}", "two cases are named")]
    [InlineData(
        "{grid: {a: &ten [0,1,2,3,4,5,6,7,8,9], b: *ten, c: *ten, d: *ten, e: *ten}}",
        "100,000 cases; the limit is 10,000"
    )]
    [InlineData("{seeds: [1, 2]}", "the sweep sets this key", "seed=3")]
    [InlineData("{cases: [{set: {seed: 1}}, {set: {seed: 2}}]}", "the sweep sets this key", "seed=3")]
    public void A_bad_sweep_is_refused_before_any_case_runs(string sweep, string expected, params string[] overrides)
    {
        using var workspace = Workspace.WithScenario($"{Workspace.Scenario}sweep: {sweep}");

        Assert.Contains(
            expected,
            Assert.Throws<InputException>(() => Scenario.Load(workspace.PathOf("small.yaml"), overrides)).Message
        );
    }
}
