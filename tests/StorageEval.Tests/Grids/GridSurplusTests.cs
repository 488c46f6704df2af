using StorageEval.Tests.Support;
using static StorageEval.Tests.Grids.TestGrid;

namespace StorageEval.Tests.Grids;

/// <summary>Who pays and who gains on one-zone grids of two half days, worked out by hand.</summary>
public class GridSurplusTests
{
    private const string Lossless = "charge_efficiency: 1, discharge_efficiency: 1";
    private const string Base = "{name: base, max_mw: 100, cost_per_mwh: 10}";
    private const string Peak = "{name: peak, max_mw: 100, cost_per_mwh: 50}";

    /// <summary>Prices are 10 and then 50. Moving more than 5 MW turns them round.</summary>
    private static readonly string NearTheStep = Zone($"{Base}, {Peak}", "95, 105");

    [Fact]
    public async Task Consumers_are_spared_the_uplift_of_a_unit_that_storage_replaces()
    {
        const string Units =
            "{name: base, max_mw: 500, cost_per_mwh: 10, must_run: true}, "
            + "{name: peak, max_mw: 100, cost_per_mwh: 12, no_load_cost_per_hour: 1000}";

        var run = await SweepAsync(Zone(Units, "400, 520"), "power_mw: [50], bids: operator");

        // The peak's price falls by 2 on 6,240 MWh, of which the base unit made 6,000, and 12,000 of uplift goes.
        Assert.Equal(-12_480, run.Total("load_payments_change"), 1.0);
        Assert.Equal(-24_480, run.Total("consumer_payments_change"), 1.0);
        Assert.Equal(-12_000, run.Total("producer_surplus_change"), 1.0);
        Assert.Equal(12_480, run.Total("welfare_change"), 1e-3);
        AssertAddsUp(run);
        Assert.Empty(LossWarnings(run));
    }

    [Fact]
    public async Task Consumers_gain_the_value_of_the_load_that_storage_serves()
    {
        var run = await SweepAsync(Zone(Base, "60, 120"), "power_mw: [5], bids: operator");

        // They pay the value of lost load for the 60 MWh, so all that it is worth goes to storage.
        AssertNear([-600_000], run.Column("fleets", "lost_load_cost_change"), 1e-2);
        AssertNear([600_000], run.Column("fleets", "consumer_payments_change"), 1e-2);
        AssertNear([0], run.Column("fleets", "consumer_surplus_change"), 1e-2);
        AssertNear([599_400], run.Column("fleets", "welfare_change"), 1e-2);
        AssertAddsUp(run);
        Assert.Empty(LossWarnings(run));
    }

    [Fact]
    public async Task Consumers_pay_for_the_reserves_of_generators_and_of_storage()
    {
        const string Reserve = """
                reserves: [{name: spin, requirement_mw: 40, shortage_price: 300}]
                storage_sells_reserves: true
            """;
        var grid = Zone("{name: peak, max_mw: 100, cost_per_mwh: 50, ramp_mw_per_hour: 60}", "50, 50", Reserve);

        var run = await MarketAsync(grid, "bids: operator", "power_mw: 10, energy_mwh: 2, initial_soc: 1");

        // The unit holds the 10 MW that it can ramp in time, and the store the 2 MW that it can keep up.
        Assert.Equal(24 * 50 * 50, run.Total("load_payments"), 1e-3);
        Assert.Equal(24 * 2 * 300, run.Total("storage_reserve_payments"), 1e-3);
        Assert.Equal(24 * ((50 * 50) + (12 * 300)), run.Total("consumer_payments"), 1e-3);
        Assert.Equal(0, run.Total("lost_opportunity"), 1e-3);
    }

    [Fact]
    public async Task What_generators_pay_to_dump_energy_goes_back_to_consumers()
    {
        var grid = Zone("{name: base, max_mw: 200, min_mw: 80, cost_per_mwh: 10, must_run: true}", "60, 100");

        var run = await StudyRun.OfAsync($"study: market\n{grid}");

        // Consumers then pay just the unit's cost: its uplift makes up the rest.
        Assert.Equal(-20 * 12 * 1000, run.Total("other_payments"), 1e-3);
        Assert.Equal((80 + 100) * 12 * 10, run.Total("consumer_payments"), 1e-3);
    }

    [Fact]
    public async Task The_load_weighted_price_leans_to_the_hours_of_high_load()
    {
        var run = await StudyRun.OfAsync($"study: market\n{Zone($"{Base}, {Peak}", "50, 150")}");

        AssertNear([30, 40], [run.Total("mean_price"), run.Total("load_weighted_price")]);
    }

    [Fact]
    public async Task Price_takers_that_turn_prices_round_are_warned_of_twice()
    {
        var run = await MarketAsync(
            NearTheStep,
            "conduct: price-taker",
            "power_mw: 20, energy_mwh: 240, initial_soc: 0"
        );

        // 240 MWh are bought at 50 and sold at 10. Standing idle was the best at those prices.
        AssertNear([-9600, -4800], [run.Total("profit"), run.Total("welfare_change")], 1e-3);
        AssertNear([9600], run.Column("assets", "lost_opportunity"), 1e-3);
        Assert.Collection(
            LossWarnings(run),
            cost => Assert.Matches("raises cost.* the fleet by 4,800.00 USD.*herd", cost),
            loss => Assert.Matches("despite foresight.* a loses 9,600.00 USD.*herd", loss)
        );
    }

    [Fact]
    public async Task Every_fleet_of_a_sweep_that_raises_cost_is_named()
    {
        var run = await SweepAsync(NearTheStep, "power_mw: [4, 15, 20], conduct: [competitive, price-taker]");

        var warning = LossWarnings(run)[0];
        Assert.Contains("price-taker fleet of 15 MW by 2,400.00 USD", warning);
        Assert.Contains("price-taker fleet of 20 MW by 4,800.00 USD", warning);
        Assert.DoesNotContain("of 4 MW", warning);
        AssertAddsUp(run);
    }

    [Fact]
    public async Task Price_takers_that_herd_on_a_price_history_are_warned_of()
    {
        var run = await SweepAsync(
            """
            timezone: UTC
            period: {from: 2025-01-01, to: 2025-01-01}
            market: {day_ahead: {prices: {values: [10, 50], step: 12h, repeat: true}, step: 1h, price_impact: 1}}
            """,
            "power_mw: [10, 50], conduct: [competitive, price-taker]"
        );

        // At 50 MW prices become 60 and 0, and supply costs 35 on average where 25 is saved.
        Assert.Collection(
            LossWarnings(run),
            cost => Assert.Contains(": the 12-hour price-taker fleet of 50 MW by 6,000.00 USD. As", cost),
            loss => Assert.Contains(": the 12-hour price-taker fleet of 50 MW loses 36,000.00 USD. As", loss)
        );
    }

    [Fact]
    public async Task A_store_that_must_make_good_its_self_discharge_is_given_that_reason()
    {
        const string Leaky = "power_mw: 10, energy_mwh: 40, initial_soc: 1, self_discharge_per_hour: 0.01";

        var run = await MarketAsync(Zone(Base, "50, 50"), "bids: operator", Leaky);

        Assert.Equal(
            2,
            LossWarnings(run).Count(warning => warning.Contains("self-discharge", StringComparison.Ordinal))
        );
        Assert.Equal(0, run.Total("lost_opportunity"), 1e-2);
    }

    [Fact]
    public async Task Selling_the_energy_that_a_store_began_with_is_no_gain_in_welfare()
    {
        var run = await StudyRun.OfAsync(
            $$"""
            study: market
            {{Zone(Base, "50, 50")}}
            aggregators:
              - name: a
                bids: operator
                horizon_end: free
                assets: [{name: b, power_mw: 10, energy_mwh: 40, initial_soc: 1, discharge_efficiency: 0.9}]
            """
        );

        AssertNear([360, 12_000 - 360], [run.Total("profit"), run.Total("production_cost")], 1e-3);
        AssertNear([-360, 0], [run.Total("stored_energy_value"), run.Total("welfare_change")], 1e-3);
        AssertNear([-360], run.Column("assets", "stored_energy_value"), 1e-3);
        Assert.Empty(run.Summary["warnings"]!.AsArray());
    }

    [Fact]
    public async Task Nor_does_it_make_a_fleet_pay()
    {
        var run = await StudyRun.OfAsync(
            $"study: price-impact\n{Zone(Base, "50, 50")}\n"
                + "fleet: {power_mw: [10], bids: operator, horizon_end: free, initial_soc: 1, cost_per_kw_year: 0.1}"
        );

        AssertNear([380, 0], [run.Total("profit"), run.Total("storage_surplus")], 1e-3);
        Assert.Contains("does not pay even at 10 MW", run.Lines("break_even")[1]);
        AssertAddsUp(run);
    }

    private static string Zone(string generators, string loadMw, string gridKeys = "") =>
        $$"""
            timezone: UTC
            period: {from: 2025-01-01, to: 2025-01-01}
            market:
              day_ahead: {mip_gap: 0, lookahead_hours: 0}
              grid:
                generators: [{{generators}}]
                load_mw: {values: [{{loadMw}}], step: 12h, repeat: true}
            {{gridKeys}}
            """;

    private static Task<StudyRun> MarketAsync(string grid, string bidding, string asset) =>
        StudyRun.OfAsync(
            $"study: market\n{grid}\naggregators: [{{name: a, {bidding}, assets: [{{name: b, {asset}, {Lossless}}}]}}]"
        );

    private static Task<StudyRun> SweepAsync(string market, string fleet) =>
        StudyRun.OfAsync(
            $"study: price-impact\n{market}\nfleet: {{{fleet}, duration_hours: 12, initial_soc: 0, {Lossless}}}"
        );

    private static List<string> LossWarnings(StudyRun run) =>
        [
            .. run.Summary["warnings"]!
                .AsArray()
                .Select(warning => (string)warning!)
                .Where(warning => warning.StartsWith("Storage ", StringComparison.Ordinal)),
        ];

    private static void AssertAddsUp(StudyRun run)
    {
        foreach (var (row, welfare) in run.Column("fleets", "welfare_change").Index())
        {
            var surpluses =
                Of("consumer_surplus_change")
                + Of("producer_surplus_change")
                + Of("storage_surplus")
                + Of("congestion_rent_change");
            var costs = Of("production_cost_change") + Of("lost_load_cost_change") + Of("degradation_cost");
            Assert.Equal(welfare, surpluses, 1e-4);
            Assert.Equal(welfare, Of("stored_energy_value") - costs, 1e-4);

            double Of(string column) => run.Column("fleets", column)[row];
        }
    }
}
