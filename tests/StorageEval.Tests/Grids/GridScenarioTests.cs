using StorageEval.Core.Input;
using StorageEval.Tests.Cli;
using StorageEval.Tests.Support;
using static StorageEval.Tests.Grids.TestGrid;

namespace StorageEval.Tests.Grids;

public class GridScenarioTests
{
    /// <summary>Twelve hours at 10, then twelve at 50. A lossless store that moves 40 MWh saves 1,600 of 34,200.</summary>
    private const string Zone = """
        timezone: UTC
        period: {from: 2025-01-01, to: 2025-01-01}
        market:
          grid:
            generators: units.csv
            load_mw: {values: [60, 125], step: 12h, repeat: true}

        """;

    private const string Store =
        "power_mw: 10, energy_mwh: 40, initial_soc: 0, charge_efficiency: 1, discharge_efficiency: 1";

    private static readonly (string, string) Units = (
        "units.csv",
        "Name,Max MW,Cost per MWh,CO2 tonnes per MWh\nbase,100,10,1\npeak,100,50,0.5\n"
    );

    [Fact]
    public async Task A_merit_order_needs_no_aggregators()
    {
        var run = await StudyRun.OfAsync($"study: market\n{Zone}", Units);

        AssertNear([.. Enumerable.Repeat(10.0, 12), .. Enumerable.Repeat(50.0, 12)], run.Column("prices", "price"));
        Assert.Equal(run.Column("prices", "price"), run.Column("prices", "baseline_price"));
        AssertNear(
            [34_200, 82_200, 2070, 0],
            [run.Total("production_cost"), run.Total("load_payments"), run.Total("co2_tonnes"), run.Total("profit")]
        );
    }

    [Theory]
    [InlineData("schedule", "")]
    [InlineData("curve", "")]
    [InlineData("operator", "")]
    [InlineData("schedule", "  real_time: {step: 30min}\n")]
    [InlineData("curve", "  real_time: {step: 30min}\n")]
    [InlineData("operator", "  real_time: {step: 30min}\n")]
    public async Task Each_form_of_bid_earns_what_it_saves_the_grid(string bids, string realTime)
    {
        var run = await StudyRun.OfAsync(
            $"study: market\n{Zone}{realTime}aggregators: [{{name: a, bids: {bids}, conduct: price-taker, assets: [{{name: b, {Store}}}]}}]",
            Units
        );

        AssertNear(
            [1600, 32_600, 34_200],
            [run.Total("profit"), run.Total("production_cost"), (double)run.Summary["baseline"]!["production_cost"]!],
            1e-3
        );
    }

    [Theory]
    [InlineData("schedule")]
    [InlineData("curve")]
    [InlineData("operator")]
    public async Task Storage_sells_the_reserve_that_its_energy_can_sustain(string bids)
    {
        // The peaker can hold 10 MW, so the rest is short at 300; 2 MWh held for an hour is 2 MW.
        var run = await StudyRun.OfAsync(
            $$$"""
            study: market
            timezone: UTC
            period: {from: 2025-01-01, to: 2025-01-01}
            market:
              grid:
                generators: [{name: peak, max_mw: 100, cost_per_mwh: 50, ramp_mw_per_hour: 60}]
                load_mw: 50
                reserves: [{name: spin, requirement_mw: 40, shortage_price: 300}]
                storage_sells_reserves: true
              real_time: {}
            aggregators: [{name: a, bids: {{{bids}}}, assets: [{name: b, power_mw: 10, energy_mwh: 2, initial_soc: 1}]}]
            """
        );

        Assert.Equal(24 * 1.9 * 300, run.Total("service_revenue"), 1e-3);
        AssertNear([.. Enumerable.Repeat(28.1, 48)], run.Column("reserves", "shortage_mw"));
    }

    [Fact]
    public async Task In_real_time_a_store_keeps_the_energy_that_a_unit_was_stopped_for()
    {
        var run = await StudyRun.OfAsync(
            """
            study: market
            timezone: UTC
            period: {from: 2025-01-01, to: 2025-01-01}
            market:
              grid:
                generators:
                  - {name: base, max_mw: 100, cost_per_mwh: 10}
                  - {name: mid, max_mw: 100, min_mw: 5, cost_per_mwh: 30, no_load_cost_per_hour: 500, min_up_hours: 6}
                  - {name: peak, max_mw: 100, cost_per_mwh: 100}
                load_mw: {values: [70, 160, 120, 70], step: 6h, repeat: true}
              day_ahead: {mip_gap: 0, lookahead_hours: 0}
              real_time: {}
            aggregators: [{name: a, bids: operator, assets: [{name: b, power_mw: 30, energy_mwh: 180, initial_soc: 0, charge_efficiency: 1, discharge_efficiency: 1}]}]
            """
        );

        // The store serves the second peak alone, and takes 60 MWh off the first, for which the middle unit runs six hours.
        Assert.Equal((2220 * 10) + (300 * 30) + (6 * 500), run.Total("production_cost"), 0.01);
    }

    [Theory]
    [InlineData(60, 9900, true)]
    [InlineData(45, 100, false)]
    public async Task A_schedule_that_is_cut_sets_the_price_and_is_warned_of(double powerMw, double price, bool warns)
    {
        var run = await StudyRun.OfAsync(
            $$"""
            study: market
            timezone: UTC
            period: {from: 2025-01-01, to: 2025-01-01}
            market:
              grid:
                generators: [{name: base, max_mw: 100, cost_per_mwh: 10}, {name: peak, max_mw: 20, cost_per_mwh: 100}]
                load_mw: {values: [70, 110], step: 12h, repeat: true}
              day_ahead: {lookahead_hours: 0}
            aggregators: [{name: a, conduct: price-taker, assets: [{name: b, power_mw: {{powerMw}}, energy_mwh: 1000, initial_soc: 0}]}]
            """
        );

        // The store plans to charge flat out for twelve hours in which the grid has 50 MW to spare.
        Assert.Equal(price, run.Column("prices", "price")[0], 1e-6);
        Assert.Equal(
            warns,
            run.Summary["warnings"]!
                .ToJsonString()
                .Contains("For 12 h the grid could not take", StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task Where_real_time_only_adds_a_days_charging_comes_before_load()
    {
        var run = await StudyRun.OfAsync(
            $$"""
            study: market
            {{Zone}}    actual_load_mw: {values: [200, 125], step: 12h, repeat: true}
              real_time: {add_only: true}
            aggregators: [{name: a, conduct: price-taker, assets: [{name: b, {{Store}}}]}]
            """,
            Units
        );

        Assert.Equal(40, run.Total("lost_load_mwh"), 1e-6);
    }

    [Fact]
    public async Task Without_real_time_the_grid_counts_only_what_storage_delivers()
    {
        // The generators cannot make the charge that the store has planned, yet its later sale is still awarded.
        var run = await StudyRun.OfAsync(
            $"study: market\n{Zone}    exclude: [peak]\naggregators: [{{name: a, conduct: price-taker, assets: [{{name: b, {Store.Replace("10", "900").Replace("40", "900")}}}]}}]",
            Units
        );

        // The base unit makes 100 MW at most, at 10, for the load that is served and what stays in the store.
        var madeMwh = run.Total("load_mwh") - run.Total("lost_load_mwh") + run.Column("assets", "final_soc_mwh")[0];
        Assert.Equal(10 * madeMwh, run.Total("production_cost"), 1e-3);
    }

    [Fact]
    public async Task Assets_are_paid_the_price_at_their_own_bus()
    {
        var run = await StudyRun.OfAsync(
            """
            study: market
            market: {grid: case.m}
            aggregators:
              - name: a
                horizon_end: free
                assets: [{name: x, bus: 1, power_mw: 2, energy_mwh: 20}, {name: y, bus: 2, power_mw: 3, energy_mwh: 20}]
            """,
            ("case.m", GridFileTests.TwoBuses)
        );

        AssertNear([20, 150], run.Column("assets", "day_ahead_revenue"));
        AssertNear(
            [10, 10, 0, 40],
            [.. run.Column("prices", "energy_price"), .. run.Column("prices", "congestion_price")]
        );
        Assert.Equal(2000, run.Total("congestion_rent"), 1e-6);
        Assert.Null(run.Summary["totals"]!["co2_tonnes"]);
    }

    [Fact]
    public async Task Price_impact_compares_the_grid_with_and_without_each_fleet()
    {
        var run = await StudyRun.OfAsync(
            $"study: price-impact\n{Zone}fleet: {{power_mw: [10, 100], bids: operator, initial_soc: 0, charge_efficiency: 1, discharge_efficiency: 1}}",
            Units
        );

        // The larger fleet replaces all 300 MWh of the peaker, which takes the dear hours' price down to 10.
        AssertNear([-1600, -12_000], run.Column("grid_changes", "change", "production_cost"), 1e-3);
        AssertNear([20, 150], run.Column("grid_changes", "change", "co2_tonnes"), 1e-3);
        AssertNear([0, -20], run.Column("bus_prices", "change"), 1e-3);
        AssertNear([0, -60_000], run.Column("fleets", "consumer_payments_change"), 1e-2);
        AssertNear([1600, 12_000], run.Column("fleets", "welfare_change"), 1e-3);
        AssertNear([0, -48_000], run.Column("fleets", "producer_surplus_change"), 1e-2);
        Assert.Equal(0, run.Total("gap_cost"), 1e-6);
    }

    [Fact]
    public async Task The_order_of_a_grids_rows_changes_nothing()
    {
        var files = Directory
            .GetFiles(Path.Combine(Checkout.Root, "scenarios", "grid"), "*.csv")
            .Select(path => (Name: Path.GetFileName(path), Lines: File.ReadAllLines(path)))
            .ToList();
        const string Yaml =
            "study: market\ntimezone: UTC\nperiod: {to: 2025-04-07}\nmarket: {grid: ., day_ahead: {lookahead_hours: 0, mip_gap: 0.05}}";

        var straight = await StudyRun.OfAsync(
            Yaml,
            [.. files.Select(file => (file.Name, string.Join('\n', file.Lines)))]
        );
        var reversed = await StudyRun.OfAsync(
            Yaml,
            [
                .. files.Select(file =>
                    (
                        file.Name,
                        string.Join(
                            '\n',
                            file.Name.StartsWith("synthetic", StringComparison.Ordinal)
                                ? file.Lines
                                : [file.Lines[0], .. file.Lines.Skip(1).Reverse()]
                        )
                    )
                ),
            ]
        );

        Assert.Equal(straight.Lines("generation"), reversed.Lines("generation"));
        Assert.Equal(straight.Lines("prices"), reversed.Lines("prices"));
    }

    [Theory]
    [InlineData(
        "market: {grid: case.m}\naggregators: [{name: a, assets: [{name: b, bus: 7, power_mw: 1, energy_mwh: 1}]}]",
        "the grid has no bus '7'; its buses are '1', '2'"
    )]
    [InlineData(
        "market: {grid: case.m}\naggregators: [{name: a, assets: [{name: b, power_mw: 1, energy_mwh: 1}]}]",
        "asset 'b' needs a 'bus'"
    )]
    [InlineData("market: {grid: case.m, real_time: {}}", "runs as one day-ahead auction")]
    [InlineData("market: {grid: case.m, day_ahead: {prices: 5}}", "on a grid, prices come from")]
    [InlineData("market: {day_ahead: {prices: 5, mip_gap: 0.01}}", "only to a grid")]
    [InlineData("market: {day_ahead: {prices: 5}}", "give at least one aggregator")]
    [InlineData("market: {grid: {path: case.m, exclude: [gen 3]}}", "no unit, category or reserve product 'gen 3'")]
    [InlineData("market: {grid: {path: case.m, reserves: [{name: spin}]}}", "so it needs 'requirement_mw'")]
    [InlineData("market: {grid: {path: case.m, storage_sells_reserves: true}}", "no reserves to sell")]
    [InlineData("market: {grid: {path: case.m, load_mw: 5}}", "give either the 'path'")]
    [InlineData(
        "market: {grid: {generators: [{name: g, max_mw: 5, min_mw: 6, cost_per_mwh: 1}], load_mw: 5}}",
        "has a minimum of 6 MW, above its maximum"
    )]
    public async Task Bad_keys_are_refused_by_name(string yaml, string message) =>
        Assert.Contains(
            message,
            (
                await Assert.ThrowsAsync<InputException>(() =>
                    StudyRun.OfAsync($"study: market\n{yaml}", ("case.m", GridFileTests.TwoBuses))
                )
            ).Message
        );

    [Fact]
    public async Task An_infeasible_case_is_bad_input_and_a_feasible_one_runs_again_from_its_results()
    {
        using var workspace = new Workspace();
        workspace.Write("case.m", GridFileTests.TwoBuses);
        workspace.Write("grid.yaml", "study: market\nmarket: {grid: case.m}");
        workspace.Write("short.yaml", "study: market\nmarket: {grid: {path: case.m, exclude: [gen 2]}}");

        var printed = await workspace.RunAsync("run short.yaml --out short", exitCode: 2);
        await workspace.RunAsync("run grid.yaml --out first");
        await workspace.RunAsync("run first/scenario.yaml --out second");

        Assert.Contains("30 MW short of the load at bus '2'", printed);
        Assert.Equal(workspace.Read("first/prices.csv"), workspace.Read("second/prices.csv"));
    }
}
