using StorageEval.Tests.Grids.Reference;
using StorageEval.Tests.Support;
using static StorageEval.Tests.Grids.Reference.GridCase;

namespace StorageEval.Tests.Grids;

/// <summary>Owners' forecasts and the auction's designs, on a zone with 100 MW at 10 and the rest at 50.</summary>
public sealed class GridBiddingTests(SharedSilo silo) : IClassFixture<SharedSilo>
{
    private const double Tolerance = 0.01;

    private const string Lossless = "charge_efficiency: 1, discharge_efficiency: 1";

    /// <summary>The night leaves 5 MW of the cheap unit to spare, so a store can save 60 MWh at 40 each.</summary>
    private static readonly double[] Day = Hourly((12, 95), (12, 130));

    private const double DayCost = (12 * 95 * 10) + (12 * 100 * 10) + (12 * 30 * 50);

    private const double DaySaving = 60 * 40;

    [Theory]
    [InlineData("schedule", "")]
    [InlineData("schedule", "real_time: {}")]
    [InlineData("curve", "real_time: {}")]
    public async Task Where_days_repeat_a_backcast_does_as_well_as_foresight_from_the_second(string bids, string market)
    {
        var run = await RunAsync([.. Day, .. Day, .. Day], $"bids: {bids}, forecast: backcast", market);

        var costs = run.Column("commitment", "production_cost");
        TestGrid.AssertNear([DayCost - DaySaving, DayCost - DaySaving], costs[1..], Tolerance);
    }

    [Fact]
    public async Task Energy_that_is_left_over_is_not_valued_at_the_price_of_lost_load()
    {
        var grid = new GridCase([new(100, 10), new(100, 50)], Hourly((10, 50), (4, 300), (10, 150)))
        {
            Stores = [new CaseStore(1, 2) { DischargeEfficiency = 1 }],
        };
        var scenario = CaseScenario
            .Text(grid, new Trading("operator"))
            .Replace("\"bids\"", "\"horizon_end\":\"free\",\"bids\"");

        var run = await silo.RunAsync(scenario, CaseScenario.Files(grid));

        // It ends empty, 1 MWh short, and the twenty ordinary hours average 30.
        Assert.Equal(-30, run.Total("stored_energy_value"), Tolerance);
    }

    /// <summary>
    /// Without the store the prices are 10 and 50, and with its 5 MW they are 20 and 40. It once held out in real time
    /// for the former, and so gave up its award.
    /// </summary>
    [Fact]
    public async Task A_price_taker_keeps_in_real_time_to_an_award_that_pays_at_the_cleared_prices()
    {
        CaseUnit[] units = [new(100, 10), new(50, 20), new(50, 40), new(500, 50)];
        var grid = new GridCase(units, Hourly((12, 98), (12, 202)))
        {
            Stores = [new CaseStore(5, 60, InitialSoc: 0) { ChargeEfficiency = 1, DischargeEfficiency = 1 }],
        };

        var run = await silo.RunAsync(grid, new Trading("schedule", RealTimeMinutes: 60, "price-taker"));

        Assert.Equal(60 * (40 - 20), run.Total("profit"), Tolerance);
    }

    [Theory]
    [InlineData("competitive")]
    [InlineData("strategic")]
    [InlineData("price-taker")]
    public async Task A_backcast_schedule_knows_nothing_of_the_day_that_it_is_for(string conduct)
    {
        var owner = $"conduct: {conduct}, forecast: backcast";
        var usual = await RunAsync([.. Day, .. Day], owner);

        var reversed = await RunAsync([.. Day, .. Day.Reverse()], owner);

        var awardsMw = usual.Column("dispatch", "day_ahead_mw");
        Assert.Contains(awardsMw, mw => mw > 1);
        TestGrid.AssertNear(awardsMw, reversed.Column("dispatch", "day_ahead_mw"), 1e-6);
    }

    [Theory]
    [InlineData("schedule", "")]
    [InlineData("curve", "")]
    [InlineData("operator", "")]
    [InlineData("curve", "real_time: {}")]
    public async Task With_a_further_day_in_view_energy_is_carried_over_midnight(string bids, string market)
    {
        var run = await RunAsync(Hourly((24, 95), (24, 130)), $"bids: {bids}, lookahead_days: 1", market);

        // All that the cheap unit has to spare on the first day replaces the dear one on the second.
        Assert.Equal((2 * DayCost) - (120 * 40), run.Total("production_cost"), Tolerance);
    }

    [Theory]
    [InlineData("")]
    [InlineData("real_time: {}")]
    public async Task Without_state_of_charge_in_the_auction_totals_count_only_what_was_stored(string market)
    {
        // Its owner expects to fill the store at 10, and so offers energy that the grid then cannot sell it.
        var run = await RunAsync(
            Day,
            "bids: curve, conduct: price-taker, horizon_end: free",
            market,
            dayAhead: "state_of_charge: ignored"
        );

        var dischargedMwh = run.Total("discharged_mwh");
        Assert.True(run.Total("shortfall_mwh") > 1);
        Assert.InRange(dischargedMwh, 1, run.Total("charged_mwh") + Tolerance);
        Assert.InRange(run.Total("production_cost"), DayCost - DaySaving - Tolerance, DayCost + Tolerance);

        var delivery = market.Length > 0 ? "real_time" : "reliability";
        TestGrid.AssertNear(run.Column("dispatch", "mw"), run.Column("system", "storage_mw", delivery), 1e-6);
    }

    [Theory]
    [InlineData("")]
    [InlineData("real_time: {}")]
    public async Task A_store_keeps_to_its_minimum_power(string market)
    {
        // It must charge at 8 MW, of which 3 cost 50. That still gains 5 MW at 40 in each hour.
        var run = await RunAsync(Day, "bids: schedule", market, store: "min_charge_mw: 8");

        Assert.Equal(DayCost - DaySaving, run.Total("production_cost"), Tolerance);
        Assert.All(run.Column("dispatch", "mw").Where(mw => mw < -1e-6), mw => Assert.InRange(mw, -20.001, -7.999));
    }

    [Fact]
    public async Task In_real_time_a_store_gives_up_its_reserve_to_serve_load()
    {
        // The store's reserve is free a day ahead. In the last hour its power is all that can serve 10 MW of load.
        var run = await silo.RunAsync(
            $$"""
            study: market
            timezone: UTC
            market:
              real_time: {}
              grid:
                generators: [{name: base, max_mw: 100, cost_per_mwh: 10, must_run: true}]
                load_mw: {{Series(Hourly((24, 100)))}}
                actual_load_mw: {{Series(Hourly((23, 100), (1, 110)))}}
                reserves: [{name: spin, requirement_mw: 10, shortage_price: 300}]
                storage_sells_reserves: true
            aggregators:
              - name: owner
                bids: operator
                assets: [{name: store, power_mw: 10, energy_mwh: 40, initial_soc: 1, {{Lossless}}}]
            """
        );

        Assert.Equal(0, run.Total("lost_load_mwh"), 1e-6);
        Assert.Equal(10, run.Column("dispatch", "spin_day_ahead_mw")[^1], 1e-6);
        Assert.Equal(0, run.Column("dispatch", "spin_mw")[^1], 1e-6);

        // It buys its last hour back at the price of the shortage.
        var soldAhead = 10 * run.Column("reserves", "price", "day_ahead").Sum();
        Assert.Equal(soldAhead - (10 * 300), run.Total("service_revenue"), Tolerance);
    }

    [Fact]
    public async Task A_monopolist_counts_on_no_more_than_the_price_cap()
    {
        // Load is lost in the peak whatever the store does. It earns the cap on 200 MWh bought at 10.
        var run = await RunAsync(Hourly((12, 50), (12, 400)), "conduct: strategic", dayAhead: "price_cap: 100");

        Assert.Equal(200 * (100 - 10), run.Total("profit"), Tolerance);
        Assert.Equal(0, run.Figure("solve", "gap"), 1e-4);
    }

    private static string Series(double[] values) => StudyRun.Values("2025-03-03T00:00", "1h", values);

    private Task<MemoryRun> RunAsync(
        double[] loadMw,
        string owner,
        string market = "",
        string dayAhead = "",
        string store = ""
    ) =>
        silo.RunAsync(
            $$"""
            study: market
            timezone: UTC
            market:
              day_ahead: { {{dayAhead}} }
              {{market}}
              grid:
                generators:
                  - {name: cheap, max_mw: 100, cost_per_mwh: 10, must_run: true}
                  - {name: dear, max_mw: 200, cost_per_mwh: 50, must_run: true}
                load_mw: {{Series(loadMw)}}
            aggregators:
              - { {{owner}}, name: owner, assets: [{name: store, power_mw: 20, energy_mwh: 200, initial_soc: 0, {{Lossless}}, {{store}} }] }
            """
        );
}
