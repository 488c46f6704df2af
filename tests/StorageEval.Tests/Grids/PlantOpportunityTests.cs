using StorageEval.Core.Grids;
using StorageEval.Markets.Supply.Grid;
using StorageEval.Markets.Supply.Grid.Pricing;
using StorageEval.Tests.Support;
using static StorageEval.Tests.Grids.TestGrid;

namespace StorageEval.Tests.Grids;

public class PlantOpportunityTests
{
    private const int Hours = 5;

    [Theory]
    [InlineData("block-loaded", "convex-hull", 24 * 1000)]
    [InlineData("block-loaded", "fixed-commitment", 24 * 2000)]
    [InlineData("no-load", "convex-hull", 24 * 950)]
    [InlineData("no-load", "fixed-commitment", 24 * 1900)]
    [InlineData("ramping", "convex-hull", 168)]
    [InlineData("ramping", "fixed-commitment", 560)]
    [InlineData("start-up", "convex-hull", 712.5)]
    [InlineData("start-up", "fixed-commitment", 2300)]
    public async Task A_known_case_has_its_lost_opportunity(string name, string pricing, double expected)
    {
        var run = await PricingCases.RunAsync(name, pricing);

        Assert.Equal(expected, run.Total("generator_lost_opportunity"), 1e-4);
        Assert.Equal(expected, run.Column("generators", "lost_opportunity").Sum(), 1e-4);
    }

    [Fact]
    public async Task Real_time_that_repeats_the_auction_adds_nothing()
    {
        var run = await PricingCases.RunAsync("start-up", "convex-hull", "  real_time: {}");

        Assert.Equal(712.5, run.Total("generator_lost_opportunity"), 1e-4);
    }

    [Fact]
    public async Task A_unit_that_ramps_up_for_the_next_day_loses_nothing_on_a_convex_grid()
    {
        // The slow unit displaces wind before midnight, to be ready when the wind drops.
        var run = await StudyRun.OfAsync(
            """
            study: market
            timezone: UTC
            period: {from: 2025-01-01, to: 2025-01-02}
            market:
              grid:
                generators:
                  - {name: slow, max_mw: 100, cost_per_mwh: 10, ramp_mw_per_hour: 20, must_run: true}
                  - {name: peak, max_mw: 100, cost_per_mwh: 90, quadratic_cost: 0.1}
                renewables: [{name: wind, available_mw: {values: [150, 0], step: 24h, repeat: true}}]
                load_mw: 120
              day_ahead: {step: 1h, mip_gap: 0}
            """
        );

        Assert.Equal(80, run.Column("generation", "mw", ",slow,")[23], 1e-6);
        Assert.Equal(0, run.Total("generator_lost_opportunity"));
    }

    [Fact]
    public void Each_unit_has_the_lost_opportunity_that_brute_force_finds()
    {
        for (var seed = 0; seed < 12; seed++)
        {
            var setup = Drawn(seed, (PricingMethod)(seed % 3));
            var result = setup.Clear();
            var accounts = setup.Accounts(result);
            var prices = Array.ConvertAll(result.Day.Intervals, interval => interval.Prices[0]);
            var reservePrices = Array.ConvertAll(result.Day.Intervals, interval => interval.Reserves[0].Price);

            var expected = setup.Grid.Generators.Zip(accounts.Plants, (unit, plant) =>
                EveryCommitment.BestProfit(unit, prices, reservePrices)
                - (plant.EnergyRevenue + plant.ReserveRevenue - plant.Cost)
            );
            AssertNear([.. expected], accounts.LostOpportunities!, PlantOpportunity.NegligibleAmount);
        }
    }

    [Fact]
    public void No_prices_nearby_or_of_another_rule_give_a_higher_dual_value_than_convex_hull_prices()
    {
        for (var seed = 0; seed < 6; seed++)
        {
            var setup = Drawn(seed, PricingMethod.ConvexHull);
            var result = setup.Clear();
            var hull = result.Repricing!.Run;
            var best = DualValue(setup, hull.Prices);

            // No dual value can pass the cost of a mean of whole schedules that meets the load.
            Assert.False(hull.Gap.IsOpen);
            Assert.Equal(hull.Units.Sum(unit => unit.OfferedCost), best, 0.01);
            var relaxed = Drawn(seed, PricingMethod.Relaxed).Clear().Repricing!.Run;
            Assert.InRange(
                DualValue(setup, relaxed.Prices),
                relaxed.Units.Sum(unit => unit.OfferedCost) - 0.01,
                best + 0.01
            );
            var random = new RandomGrids(seed);
            var nearby = Array.ConvertAll(hull.Prices, step =>
                step with
                {
                    Energy = [step.Energy[0] + random.Between(-1, 1)],
                }
            );
            Assert.InRange(DualValue(setup, nearby), double.NegativeInfinity, best + 0.01);
        }
    }

    [Fact]
    public void A_search_that_ends_early_reports_a_gap_that_holds()
    {
        var open = 0;
        for (var seed = 0; seed < 30; seed++)
        {
            var setup = Drawn(seed, PricingMethod.FixedCommitment);
            var cleared = setup.Clear();
            var early = new ConvexHullPricing(MaxRounds: 1).Price(cleared);
            var run = early.Repricing!.Run;
            if (!run.Gap.IsOpen)
                continue;

            open++;
            var best = DualValue(setup, new ConvexHullPricing().Price(cleared).Repricing!.Run.Prices);
            Assert.InRange(best - DualValue(setup, run.Prices), -0.01, run.Gap.Amount + 0.01);
            Assert.Equal(1, setup.Accounts(early).DaysWithOpenPricingGap);
            Assert.Empty(Violations(setup, GridDayResult.Of(early, null)));
        }

        Assert.NotEqual(0, open);
    }

    [Fact]
    public async Task Wind_that_is_curtailed_at_a_positive_price_loses_that_price()
    {
        // 50 MW at 10 displace wind. The wind alone falls 30 MW short, so the relaxed price is 10.
        var run = await StudyRun.OfAsync(
            """
            study: market
            timezone: UTC
            period: {from: 2025-01-01, to: 2025-01-01}
            market:
              grid:
                generators: [{name: block, min_mw: 50, max_mw: 50, cost_per_mwh: 10}]
                renewables: [{name: wind, available_mw: 70}]
                load_mw: 100
              day_ahead: {pricing: relaxed}
            """
        );

        AssertNear([0, 24 * 20 * 10], run.Column("generators", "lost_opportunity"));
    }

    /// <summary>Three units with every rule, and a dear one that can always make up the load and the reserve.</summary>
    private static GridSetup Drawn(int seed, PricingMethod pricing)
    {
        var random = new RandomGrids(seed);
        var backstop = Unit(500, 150) with
        {
            MustRun = true,
            Initial = new UnitState(true, 1, 0),
            RampUpMwPerHour = 500,
            RampDownMwPerHour = 500,
        };
        Generator[] units = [random.Committed(), random.Committed(), random.Committed(), backstop];
        var leastLoadMw = units.Sum(unit => unit.Initial!.Mw) + 10;
        var setup = Of([random.Series(Hours, leastLoadMw, leastLoadMw + 90)], units).WithReserve(20);
        return setup with
        {
            Rules = new GridRules { Pricing = pricing, IsStrict = true },
        };
    }

    /// <summary>What load and reserve would pay, less the most that the units could earn.</summary>
    private static double DualValue(GridSetup setup, StepPrices[] steps)
    {
        var prices = Array.ConvertAll(steps, step => step.Energy[0]);
        var reservePrices = Array.ConvertAll(steps, step => step.Reserves[0]);
        var payments =
            prices.Zip(setup.Forecasts[0].Values, (price, mw) => price * mw).Sum() + (20 * reservePrices.Sum());
        return payments - setup.Grid.Generators.Sum(unit => EveryCommitment.BestProfit(unit, prices, reservePrices));
    }
}
