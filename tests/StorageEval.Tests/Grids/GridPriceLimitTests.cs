using StorageEval.Core.Grids;
using StorageEval.Core.Input;
using StorageEval.Markets.Rules;
using StorageEval.Markets.Supply.Grid;
using StorageEval.Markets.Supply.Grid.Pricing;
using StorageEval.Tests.Support;
using static StorageEval.Tests.Grids.TestGrid;

namespace StorageEval.Tests.Grids;

public class GridPriceLimitTests
{
    private const string MeritOrder = """
        [{name: a, max_mw: 50, cost_per_mwh: 300}, {name: b, max_mw: 50, cost_per_mwh: 200},
            {name: c, max_mw: 100, cost_per_mwh: 10}]
        """;

    [Theory]
    [InlineData("fixed-commitment")]
    [InlineData("relaxed")]
    [InlineData("convex-hull")]
    public async Task Units_above_the_cap_serve_load_in_their_order_and_are_made_whole(string pricing)
    {
        var run = await RunAsync(MeritOrder, "load_mw: 160", $"day_ahead: {{price_cap: 100, pricing: {pricing}}}");

        Assert.All(run.Column("prices", "price"), price => Assert.Equal(100, price));
        AssertNear([24 * 10, 24 * 50, 24 * 100], run.Column("generators", "mwh"));
        AssertNear([24 * 10 * 200, 24 * 50 * 100, 0], run.Column("generators", "uplift"));
        AssertNear([24 * 10 * 200, 24 * 50 * 100, 0], run.Column("generators", "lost_opportunity"));
    }

    [Fact]
    public async Task Running_at_a_loss_in_both_markets_is_one_lost_opportunity()
    {
        var run = await RunAsync(
            MeritOrder,
            "load_mw: 160",
            "day_ahead: {price_cap: 100}, real_time: {price_cap: 100}"
        );

        AssertNear([24 * 10 * 200, 24 * 50 * 100, 0], run.Column("generators", "lost_opportunity"));
    }

    [Fact]
    public async Task Each_market_has_its_own_limits()
    {
        var run = await RunAsync(
            MeritOrder,
            "load_mw: 220",
            "day_ahead: {price_cap: 100}, real_time: {price_cap: 2000}"
        );

        Assert.All(run.Column("prices", "price", "day_ahead"), price => Assert.Equal(100, price));
        Assert.All(run.Column("prices", "price", "real_time"), price => Assert.Equal(2000, price));
        Assert.Equal(24 * 20, run.Total("lost_load_mwh"), 1e-6);
    }

    [Fact]
    public async Task A_floor_holds_the_price_of_a_surplus()
    {
        var run = await RunAsync(
            "[{name: a, min_mw: 80, max_mw: 100, cost_per_mwh: 10, must_run: true}]",
            "load_mw: 50",
            "day_ahead: {price_floor: -150}"
        );

        Assert.All(run.Column("prices", "price"), price => Assert.Equal(-150, price));
        Assert.Equal(24 * 30, run.Total("surplus_mwh"), 1e-6);
    }

    [Fact]
    public async Task A_cap_does_not_keep_a_quick_unit_from_starting_within_the_hour()
    {
        // The hour's mean load fits the base unit, and its second half does not.
        var run = await RunAsync(
            "[{name: base, max_mw: 100, cost_per_mwh: 10}, "
                + "{name: quick, min_mw: 5, max_mw: 50, cost_per_mwh: 400, start_cost: 10}]",
            "load_mw: 90, actual_load_mw: {values: [60, 120], step: 30min, repeat: true}",
            "real_time: {price_cap: 100, step: 30min}"
        );

        Assert.Equal(0, run.Total("lost_load_mwh"));
        Assert.Equal(100, run.Column("prices", "price").Max());
    }

    [Fact]
    public void A_capped_offer_sets_the_prices_of_other_buses_at_the_cap()
    {
        // With the line from A to C full, B's price lies halfway between A's and C's.
        Generator[] units = [Unit(500, 20), Unit(500, 200, bus: 2)];
        var setup = Of(
            [
                [0],
                [0],
                [150],
            ],
            units,
            Line(0, 1),
            Line(1, 2),
            Line(0, 2, limitMw: 60)
        );

        var day = Limited(setup, new PriceLimits(Cap: 150)).Clear().Day;

        AssertNear([20, 85, 150], day.Intervals[0].Prices, 1e-4);
    }

    [Theory]
    [InlineData(10, 30)]
    [InlineData(40, 50)]
    [InlineData(90, 70)]
    public void A_quadratic_offer_is_limited_only_where_it_passes_a_limit(double loadMw, double price)
    {
        var setup = Of(
            [
                [loadMw],
            ],
            [Unit(100, 10) with { QuadraticCost = 0.5 }]
        );

        var day = Limited(setup, new PriceLimits(30, 70)).Clear().Day;

        Assert.Equal(price, day.Intervals[0].Prices[0], 0.01);
    }

    [Fact]
    public void Random_grids_under_limits_pass_the_audit_and_lose_no_load_under_every_rule()
    {
        for (var seed = 0; seed < 18; seed++)
        {
            var random = new RandomGrids(seed);
            var setup = random.Meshed(buses: 4, steps: 5, bus =>
                random.Committed(bus) with
                {
                    QuadraticCost = seed % 2 * 0.05,
                }
            );
            var rules = new GridRules { Pricing = (PricingMethod)(seed % 3), PriceLimits = new PriceLimits(20, 45) };

            var day = (setup.WithReserve(30) with { Rules = rules }).Clear().Day;

            Assert.Equal(0, day.Mwh(interval => interval.LostLoadMw.Sum()));
            Assert.All(day.Intervals.SelectMany(interval => interval.Prices), price => Assert.InRange(price, 20, 45));
        }
    }

    [Fact]
    public void The_audit_finds_a_price_beyond_the_cap()
    {
        var setup = Of(
            [
                [150],
            ],
            [Unit(100, 10)]
        );
        var uncapped = GridDayResult.Of(setup.Clear(), null);

        var violations = Violations(Limited(setup, new PriceLimits(Cap: 500)), uncapped);

        Assert.Contains("bus A: the price is 10000", Assert.Single(violations));
    }

    [Theory]
    [InlineData("day_ahead: {price_cap: 10, price_floor: 10}", "must be below 'price_cap'")]
    [InlineData("real_time: {price_floor: 10000}", "below the grid's 'value_of_lost_load'")]
    [InlineData("day_ahead: {price_cap: -1000}", "surplus_cost_per_mwh")]
    public async Task Limits_that_leave_no_trade_are_refused(string markets, string cause)
    {
        var error = await Assert.ThrowsAsync<InputException>(() => RunAsync(MeritOrder, "load_mw: 50", markets));

        Assert.Contains(cause, error.Message);
    }

    private static GridSetup Limited(GridSetup setup, PriceLimits limits) =>
        setup with
        {
            Rules = new GridRules { PriceLimits = limits },
        };

    private static Task<StudyRun> RunAsync(string generators, string load, string markets) =>
        StudyRun.OfAsync(
            $$"""
            study: market
            timezone: UTC
            period: {from: 2025-01-01, to: 2025-01-01}
            market: {grid: {generators: {{generators}}, {{load}}}, {{markets}}}
            """
        );
}
