using StorageEval.Tests.Support;

namespace StorageEval.Tests.Markets;

/// <summary>A lossless store of 1 MW and 6 MWh, too small to move the prices of a grid.</summary>
public class LostOpportunityTests
{
    /// <summary>Day-ahead prices are 10, 50, 10 and 90, for six hours each.</summary>
    private const string Grid = """
        study: market
        timezone: UTC
        period: {from: 2025-01-01, to: 2025-01-01}
        market:
          day_ahead: {lookahead_hours: 0}
          grid:
            generators:
              - {name: base, max_mw: 100, cost_per_mwh: 10}
              - {name: mid, max_mw: 100, cost_per_mwh: 50}
              - {name: peak, max_mw: 100, cost_per_mwh: 90}
            load_mw: {values: [50, 150, 50, 250], step: 6h, repeat: true}

        """;

    /// <summary>Real-time prices are 10, 90, 50 and 10.</summary>
    private const string OtherActuals = "    actual_load_mw: {values: [50, 250, 150, 50], step: 6h, repeat: true}\n";

    private const string Store =
        "power_mw: 1, energy_mwh: 6, initial_soc: 0, charge_efficiency: 1, discharge_efficiency: 1, "
        + "degradation_cost_per_mwh: 1";

    [Theory]
    [InlineData("bids: operator", "")]
    [InlineData("bids: schedule", "")]
    [InlineData("bids: schedule", "  real_time: {step: 30min}\n")]
    [InlineData("bids: schedule", OtherActuals + "  real_time: {}\n")]
    [InlineData("bids: schedule", OtherActuals + "  real_time: {add_only: true}\n")]
    public async Task An_asset_that_does_its_best_in_each_market_has_none(string bidding, string market)
    {
        var run = await RunAsync(market, $"{bidding}, conduct: price-taker");

        Assert.Equal(6 * (40 + 80), run.Total("day_ahead_revenue"), 1e-6);
        Assert.Equal(0, run.Total("lost_opportunity"), 1e-6);
    }

    [Fact]
    public async Task An_asset_that_sits_out_for_want_of_a_forecast_loses_the_best_profit()
    {
        var run = await RunAsync("", "forecast: backcast, conduct: price-taker");

        Assert.Equal(0, run.Total("profit"), 1e-6);
        Assert.Equal(6 * (38 + 78), Assert.Single(run.Column("assets", "lost_opportunity")), 1e-6);
    }

    [Fact]
    public async Task With_two_markets_it_is_the_most_that_either_would_have_added()
    {
        var run = await RunAsync(OtherActuals + "  real_time: {}\n", "forecast: backcast, conduct: price-taker");

        // It missed both cycles a day ahead. The best in real time takes 6 MWh from 10 to 90, and then buys at 10
        // whatever the store ended with.
        var bestInRealTime = (6 * 78) - (11 * run.Column("assets", "final_soc_mwh")[0]);
        Assert.Equal(0, run.Total("day_ahead_revenue"));
        Assert.Equal(
            Math.Max(6 * (38 + 78), bestInRealTime - run.Total("profit")),
            run.Total("lost_opportunity"),
            1e-6
        );
    }

    [Fact]
    public async Task Reserves_that_it_may_sell_count()
    {
        const string Reserve = """
                reserves: [{name: spin, requirement_mw: 1000, shortage_price: 7}]
                storage_sells_reserves: true

            """;

        var run = await RunAsync(
            Reserve,
            "forecast: backcast, conduct: price-taker",
            Store.Replace("soc: 0", "soc: 0.5").Replace("cost_per_mwh: 1", "cost_per_mwh: 500")
        );

        // Degradation rules out any trade, which leaves 1 MW of reserve all day.
        Assert.Equal(24 * 7, run.Total("lost_opportunity") + run.Total("profit"), 1e-6);
        Assert.True(run.Total("lost_opportunity") > 0);
    }

    [Fact]
    public async Task Reserves_that_are_cleared_again_in_real_time_leave_the_operators_store_none()
    {
        const string Reserve = """
                reserves: [{name: spin, requirement_mw: 1000, shortage_price: 7}]
                storage_sells_reserves: true
              real_time: {step: 30min}

            """;

        var run = await RunAsync(Reserve, "bids: operator");

        Assert.True(run.Total("service_revenue") > 0);
        Assert.Equal(0, run.Total("lost_opportunity"), 0.1);
    }

    private static Task<StudyRun> RunAsync(string market, string bidding, string store = Store) =>
        StudyRun.OfAsync($"{Grid}{market}aggregators: [{{name: a, {bidding}, assets: [{{name: b, {store}}}]}}]");
}
