using StorageEval.Core;
using StorageEval.Core.Grids;
using StorageEval.Data.Packing;
using StorageEval.Markets.Participants.Generators;
using StorageEval.Markets.Supply.Grid;
using StorageEval.Markets.Supply.Grid.Model;
using StorageEval.Optimization.Programs;
using static StorageEval.Tests.Grids.TestGrid;

namespace StorageEval.Tests.Grids;

public class GeneratorOfferTests
{
    private static readonly Generator Coal = new("coal", 0, [new(0, 0), new(100, 1000, Co2TonnesPerHour: 100)]);
    private static readonly Generator Gas = new("gas", 0, [new(0, 0), new(100, 2000, Co2TonnesPerHour: 50)]);

    [Fact]
    public void Prices_follow_offers_while_cost_and_emissions_follow_true_costs()
    {
        // Coal costs 10 and offers 30, so gas at 20 runs first and coal makes the last 50 MW.
        var setup = WithBidder(
            Of(
                [
                    [150],
                ],
                [Coal, Gas]
            ),
            Coal,
            new MarkUpBidder(3)
        );

        var result = setup.Clear();

        var accounts = setup.Accounts(result);
        Assert.Equal(30, result.Day.Intervals[0].Prices[0]);
        AssertNear([50, 100], result.Day.Intervals[0].UnitMw);
        Assert.Equal((50 * 10) + (100 * 20), accounts.ProductionCost(), 1e-6);
        Assert.Equal(50 + 50, accounts.Plants.Sum(plant => plant.Co2Tonnes), 1e-6);
        Assert.Equal(150 * 30, accounts.Buses[0].LoadPayments, 1e-6);
    }

    [Fact]
    public void Uplift_makes_a_unit_whole_on_its_offer()
    {
        // The peaker runs for an hour at its minimum of 40 MW, and is paid coal's price of 10.
        var peaker = Unit(100, 50, minMw: 40) with { Starts = [new(0, 300)], StopCost = 20, Initial = LongOff };
        var setup = WithBidder(
            Of(
                [
                    [120, 60],
                ],
                [Coal, peaker]
            ),
            peaker,
            new MarkUpBidder(1.5)
        );

        var account = setup.Accounts(setup.Clear()).Plants[1];

        Assert.Equal(2000 + 300 + 20, account.Cost, 1e-6);
        Assert.Equal((1.5 * 2320) - 400, account.Uplift, 1e-6);
    }

    [Fact]
    public void A_start_offer_decides_the_commitment()
    {
        // For 50 MW the cheap unit costs 500 + 400 against gas's 1,000, but asks 500 + 600.
        var cheap = Unit(100, 10, minMw: 10) with { Starts = [new(0, 400)], Initial = LongOff };
        var atCost = Of(
            [
                [50],
            ],
            [cheap, Gas]
        );
        var offer = AtCostBidder.Instance.Offer(cheap, 0) with { Starts = [new(0, 600)] };

        AssertNear([50], atCost.Clear().Day.Output(0));
        AssertNear([0], WithBidder(atCost, cheap, new FixedBidder(offer)).Clear().Day.Output(0));
    }

    [Fact]
    public void A_quadratic_offer_sets_the_price()
    {
        // At 50 MW the cost is 500 + 0.1 × 2,500, and its slope 10 + 0.2 × 50.
        var unit = Coal with { QuadraticCost = 0.1 };
        var setup = WithBidder(
            Of(
                [
                    [50],
                ],
                [unit]
            ),
            unit,
            new MarkUpBidder(2)
        );

        var result = setup.Clear();

        Assert.Equal(2 * 20, result.Day.Intervals[0].Prices[0], 1e-3);
        Assert.Equal(750, setup.Accounts(result).ProductionCost(), 1e-6);
    }

    [Fact]
    public void Each_days_offer_holds_in_both_markets()
    {
        var setup = WithBidder(
            Of(
                [
                    [50, 50],
                ],
                [Coal]
            ),
            Coal,
            new MarkUpBidder(2, RisePerStep: 1)
        ) with
        {
            RealTime = new RealTimeSetup([new(3600, [60, 70])], 1800, 0, 0),
        };

        var days = setup.ClearDays(2, stepsPerDay: 1);

        AssertNear([20, 30], [.. days.Select(day => day.DayAhead.Intervals[0].Prices[0])]);
        AssertNear([20, 30], [.. days.Select(day => day.RealTime!.Intervals[1].Prices[0])]);
        AssertNear([600, 700], [.. days.Select(day => GridAccounts.Of(setup.Grid, day).ProductionCost())]);
    }

    [Fact]
    public void The_audit_refuses_prices_that_follow_costs_where_offers_differ()
    {
        var setup = Of(
            [
                [50],
            ],
            [Coal]
        );
        var clearedAtCost = GridDayResult.Of(setup.Clear(), null);

        var violations = Violations(setup, clearedAtCost with { Offers = [new MarkUpBidder(3).Offer(Coal, 0)] });

        Assert.Contains("the price at its bus is 10 but should be", Assert.Single(violations));
    }

    [Theory]
    [InlineData(100, 900, "its price must not fall")]
    [InlineData(90, 2000, "its curve must run from 0 to 100 MW")]
    [InlineData(100, double.NaN, "its amounts must be finite")]
    public void An_offer_that_the_model_would_misread_is_refused(double lastMw, double lastAmount, string problem)
    {
        var offer = new GeneratorOffer([new(0, 0), new(50, 800), new(lastMw, lastAmount)]);
        var setup = WithBidder(
            Of(
                [
                    [50],
                ],
                [Coal]
            ),
            Coal,
            new FixedBidder(offer)
        );

        var error = Assert.Throws<RunFailedException>(() => setup.Clear());

        Assert.Contains($"the offer of unit 'coal' cannot be cleared: {problem}", error.Message);
    }

    [Fact]
    public void A_bidder_travels_between_silos_with_its_setup()
    {
        var setup = WithBidder(
            Of(
                [
                    [50],
                ],
                [Coal]
            ),
            Coal,
            new MarkUpBidder(3)
        );

        var arrived = Packer.Unpack<GridSetup>(Packer.Pack(setup));

        Assert.Equal(30, arrived.Clear().Day.Intervals[0].Prices[0]);
    }

    [Fact]
    public void A_unit_can_be_scheduled_alone_against_given_prices()
    {
        // It earns 100 × 20 in the second hour, less a start of 300, and loses 40 × 5 in the hour that it must add.
        double[] prices = [0, 30, 5];
        var unit = Unit(100, 10, minMw: 40) with { Starts = [new(0, 300)], MinUpHours = 2, Initial = LongOff };
        var window = new UnitWindow(
            unit,
            AtCostBidder.Instance.Offer(unit, 0),
            unit.Initial,
            StepHours: 1,
            [
                [],
                [],
                [],
            ]
        );
        using var program = new IncrementalProgram();
        var model = new UnitModel(program, window);
        program.AddCost(model.OfferedCost - Linear.Sum(model.OutputMw.Zip(prices, (mw, price) => mw * price)));

        var best = program.SolveInteger(new IntegerSearch(Gap: 0, Target: double.NegativeInfinity), seconds: 60).Best!;

        AssertNear([0, 100, 40], [.. model.OutputMw.Select(mw => best[mw])]);
        Assert.Equal(2000 - 300 - 200, -best.Cost, 1e-6);
    }

    private static GridSetup WithBidder(GridSetup setup, Generator unit, IGeneratorBidder bidder) =>
        setup with
        {
            Bidders = new() { [unit.Name] = bidder },
        };

    /// <summary>Asks a multiple of every cost, which may rise from day to day.</summary>
    private sealed record MarkUpBidder(double Multiple, double RisePerStep = 0) : IGeneratorBidder
    {
        public GeneratorOffer Offer(Generator unit, int firstStep)
        {
            var multiple = Multiple + (RisePerStep * firstStep);
            return new GeneratorOffer([
                .. unit.Curve.Select(point => new OfferPoint(point.Mw, multiple * point.CostPerHour)),
            ])
            {
                QuadraticTerm = multiple * unit.QuadraticCost,
                Starts = [.. unit.Starts.Select(start => new StartOffer(start.HoursOff, multiple * start.Cost))],
                StopAmount = multiple * unit.StopCost,
            };
        }
    }

    private sealed class FixedBidder(GeneratorOffer offer) : IGeneratorBidder
    {
        public GeneratorOffer Offer(Generator unit, int firstStep) => offer;
    }
}
