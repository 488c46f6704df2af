using StorageEval.Core.Grids;
using StorageEval.Markets.Supply.Grid;
using StorageEval.Markets.Supply.Grid.Pricing;
using StorageEval.Tests.Support;
using static StorageEval.Tests.Grids.TestGrid;

namespace StorageEval.Tests.Grids;

public class PricingRuleTests
{
    [Theory]
    [InlineData("block-loaded", "convex-hull", 24 * 1750, new[] { 10.0 })]
    [InlineData("block-loaded", "relaxed", 24 * 1750, new[] { 10.0 })]
    [InlineData("block-loaded", "fixed-commitment", 24 * 1750, new[] { 50.0 })]
    [InlineData("no-load", "convex-hull", 24 * 1850, new[] { 12.0 })]
    [InlineData("no-load", "relaxed", 24 * 1850, new[] { 12.0 })]
    [InlineData("no-load", "fixed-commitment", 24 * 1850, new[] { 50.0 })]
    [InlineData("ramping", "convex-hull", 20_960, new[] { 60, 60, 65.6 })]
    [InlineData("ramping", "fixed-commitment", 20_960, new[] { 60.0, 60, 60 })]
    [InlineData("start-up", "convex-hull", 12_800, new[] { 20, 31.25, 46.25, 31.25 })]
    [InlineData("start-up", "fixed-commitment", 12_800, new[] { 20.0, 20, 30, 20 })]
    public async Task A_known_case_has_its_cost_and_prices(string name, string pricing, double cost, double[] prices)
    {
        var run = await PricingCases.RunAsync(name, pricing);

        Assert.Equal(cost, run.Total("production_cost"), 1e-6);
        AssertNear(prices, run.Column("prices", "price")[^prices.Length..]);
    }

    [Fact]
    public void The_extended_price_case_of_UnitCommitment_jl_is_priced_at_the_average_cost_of_its_marginal_unit()
    {
        Generator[] units =
        [
            StartingFor(0, new(0, 0), new(200, 10_000), new(230, 11_590), new(260, 13_270)),
            StartingFor(30_000, new(100, 6000), new(140, 8600), new(180, 11_360)),
            StartingFor(5000, new(50, 10_000), new(100, 21_050), new(150, 33_100)),
        ];

        var day = Under(
                PricingMethod.ConvexHull,
                Of(
                    [
                        [365],
                    ],
                    units
                )
            )
            .Clear()
            .Day;

        AssertNear([41_360.0 / 180], Prices(day));

        static Generator StartingFor(double cost, params CostPoint[] curve) =>
            new($"start at {cost}", 0, curve) { Starts = [new(0, cost)], Initial = LongOff };
    }

    [Fact]
    public async Task Uplift_makes_a_unit_whole_at_the_prices_of_the_rule()
    {
        var run = await PricingCases.RunAsync("block-loaded", "convex-hull");

        // 35 MW that cost 50 are paid 10.
        Assert.Equal(24 * 35 * 40, run.Total("uplift"), 1e-6);
        Assert.Equal(24 * 35 * 10, run.Total("load_payments"), 1e-6);
    }

    [Theory]
    [InlineData("relaxed")]
    [InlineData("convex-hull")]
    public async Task A_rule_changes_no_dispatch_and_no_real_time_price(string pricing)
    {
        var usual = await PricingCases.RunAsync("start-up", "fixed-commitment", "  real_time: {}");

        var run = await PricingCases.RunAsync("start-up", pricing, "  real_time: {}");

        Assert.Equal(usual.Column("generation", "mw"), run.Column("generation", "mw"));
        Assert.Equal(usual.Column("prices", "price")[24..], run.Column("prices", "price")[24..]);
        Assert.NotEqual(usual.Column("prices", "price")[..24], run.Column("prices", "price")[..24]);
    }

    /// <summary>
    /// The peaker is marginal for twelve hours. With its no-load offer spread over its 100 MW it asks 56, which the cap
    /// cuts to 54, and the store sells 40 MWh that it bought at 10.
    /// </summary>
    [Theory]
    [InlineData("schedule", "price-taker", "relaxed", 1000, 56)]
    [InlineData("schedule", "competitive", "relaxed", 1000, 56)]
    [InlineData("curve", "competitive", "convex-hull", 1000, 56)]
    [InlineData("operator", "price-taker", "convex-hull", 54, 54)]
    [InlineData("schedule", "price-taker", "fixed-commitment", 40, 40)]
    public async Task Storage_is_paid_the_prices_of_the_rule(
        string bids,
        string conduct,
        string pricing,
        double cap,
        double peakPrice
    )
    {
        var run = await StudyRun.OfAsync(
            $$"""
            study: market
            timezone: UTC
            period: {from: 2025-01-01, to: 2025-01-01}
            market:
              grid:
                generators:
                  - {name: base, max_mw: 100, cost_per_mwh: 10}
                  - {name: peak, max_mw: 100, cost_per_mwh: 50, no_load_cost_per_hour: 600}
                load_mw: {values: [60, 125], step: 12h, repeat: true}
              day_ahead: {pricing: {{pricing}}, price_cap: {{cap}}, lookahead_hours: 0}
            aggregators:
              - name: a
                bids: {{bids}}
                conduct: {{conduct}}
                assets:
                  - {name: b, power_mw: 10, energy_mwh: 40, initial_soc: 0,
                     charge_efficiency: 1, discharge_efficiency: 1}
            """
        );

        Assert.Equal(40 * (peakPrice - 10), run.Total("profit"), 1e-3);
    }

    [Fact]
    public void On_a_convex_grid_every_rule_gives_the_same_prices()
    {
        for (var seed = 0; seed < 10; seed++)
        {
            var random = new RandomGrids(seed);
            var setup = random.Meshed(buses: 4, steps: 4, ConvexUnit).WithReserve(30);
            var expected = Prices(setup.Clear().Day);

            AssertNear(expected, Prices(Under(PricingMethod.Relaxed, setup).Clear().Day));
            AssertNear(expected, Prices(Under(PricingMethod.ConvexHull, setup).Clear().Day));

            Generator ConvexUnit(int bus) => Unit(random.Between(30, 90), random.Between(10, 50), bus: bus);
        }
    }

    [Fact]
    public void Relaxed_prices_can_be_had_beside_those_of_the_rule()
    {
        var setup = BlockLoaded() with { Rules = new GridRules { AlsoPricesRelaxed = true } };

        var day = setup.ClearDays(days: 1, stepsPerDay: 1)[0];

        AssertNear([50], Prices(day.DayAhead));
        AssertNear([10], Prices(day.RelaxedDayAhead!));
    }

    [Theory]
    [InlineData(5, "the profit of staying off")]
    [InlineData(15, "the gain from another output")]
    public void The_audit_finds_a_price_that_does_not_support_the_pricing_run(double price, string rule)
    {
        // A fifth of the second unit runs, at 10.
        Generator[] units = [Unit(20, 8), Unit(50, 10, minMw: 40), Unit(50, 12) with { MustRun = true }];
        var setup = Under(
            PricingMethod.Relaxed,
            Of(
                [
                    [30],
                ],
                units
            )
        );
        var (cleared, run) = setup.Clear().Repricing!;

        var wrong = (run with { Prices = [new StepPrices([price], [])] }).Reprice(cleared);

        Assert.Contains(Violations(setup, GridDayResult.Of(wrong, null)), text => text.Contains(rule));
    }

    private static GridSetup BlockLoaded() =>
        Of(
            [
                [35],
            ],
            [Unit(50, 50, minMw: 10) with { MustRun = true }, Unit(51, 10, minMw: 50)]
        );

    private static GridSetup Under(PricingMethod pricing, GridSetup setup) =>
        setup with
        {
            Rules = setup.Rules with { Pricing = pricing },
        };

    private static double[] Prices(ClearedGrid day) => [.. day.Intervals.SelectMany(interval => interval.Prices)];
}
