using StorageEval.Core.Grids;
using StorageEval.Core.Input;
using StorageEval.Markets.Supply.Grid;
using static StorageEval.Tests.Grids.TestGrid;

namespace StorageEval.Tests.Grids;

public class GridPriceTests
{
    [Fact]
    public void Rounding_dust_does_not_set_the_price()
    {
        var cleared = Of(
                [
                    [0.1],
                    [0.2],
                ],
                [Unit(0.3, 30), Unit(1, 1000)],
                Line(0, 1)
            )
            .Clear()
            .Day.Intervals[0];

        Assert.Equal([30, 30], cleared.Prices);
        Assert.Equal(0, cleared.UnitMw[1]);
    }

    [Fact]
    public void Load_that_equals_a_minimum_output_is_priced_at_one_more_megawatt() =>
        Assert.Equal(
            20,
            Of(
                    [
                        [40],
                    ],
                    [Unit(100, 20, minMw: 40)]
                )
                .Clear()
                .Day.Intervals[0]
                .Prices[0]
        );

    [Fact]
    public void Five_minutes_at_twelve_megawatts_is_one_megawatt_hour()
    {
        var setup = Of(
            [
                [12],
            ],
            [Unit(20, 30)]
        ) with
        {
            Forecasts = [new(300, [12])],
            Rules = new GridRules { StepSeconds = 300 },
        };

        var result = setup.Clear();

        Assert.Equal(30, result.Day.Intervals[0].Prices[0]);
        Assert.Equal(1, setup.Accounts(result).Plants[0].Mwh, 1e-9);
        Assert.Equal(30, setup.Accounts(result).Buses[0].LoadPayments, 1e-9);
    }

    [Fact]
    public void A_start_is_paid_as_uplift_and_not_through_the_price()
    {
        var setup = Of(
            [
                [50],
            ],
            [Unit(100, 20, minMw: 20) with { Starts = [new(0, 500)], Initial = LongOff }]
        );

        var result = setup.Clear();

        Assert.Equal(20, result.Day.Intervals[0].Prices[0]);
        Assert.Equal(1500, setup.Accounts(result).ProductionCost(), 1e-9);
        Assert.Equal(500, setup.Accounts(result).Plants[0].Uplift, 1e-9);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void A_full_line_splits_the_price_whichever_bus_is_the_reference(int reference)
    {
        var setup = Of(
            [
                [0],
                [80],
            ],
            [Unit(100, 10), Unit(100, 50, bus: 1)],
            Line(0, 1, 50)
        );
        setup = setup with { Grid = setup.Grid with { ReferenceBus = reference } };

        var result = setup.Clear();

        Assert.Equal([10, 50], result.Day.Intervals[0].Prices);
        Assert.Equal(2000, setup.Accounts(result).Lines[0].CongestionRent, 1e-6);
    }

    [Fact]
    public void Prices_match_the_three_cases_of_UnitCommitment_jl()
    {
        Generator[] pair = [Unit(1000, 50), Unit(1000, 60, bus: 1)];
        Generator[] three = [Unit(1000, 50), Unit(1000, 70, bus: 1), Unit(1000, 100, bus: 2)];

        AssertNear(
            [50, 50],
            Of(
                    [
                        [0],
                        [100],
                    ],
                    pair,
                    Line(0, 1)
                )
                .Clear()
                .Day.Intervals[0]
                .Prices
        );
        AssertNear(
            [50, 60],
            Of(
                    [
                        [0],
                        [110],
                    ],
                    pair,
                    Line(0, 1, 100)
                )
                .Clear()
                .Day.Intervals[0]
                .Prices
        );
        AssertNear(
            [50, 70, 100],
            Of(
                    [
                        [0],
                        [50],
                        [100],
                    ],
                    three,
                    Line(0, 1, 25),
                    Line(1, 2, 25),
                    Line(0, 2, 25)
                )
                .Clear()
                .Day.Intervals[0]
                .Prices
        );
    }

    [Fact]
    public void Quadratic_costs_meet_at_equal_marginal_cost()
    {
        // 10 + 0.2 a = 20 + 0.1 b, with a + b = 200.
        var cleared = Of(
                [
                    [200],
                ],
                [Unit(300, 10) with { QuadraticCost = 0.1 }, Unit(300, 20) with { QuadraticCost = 0.05 }]
            )
            .Clear()
            .Day.Intervals[0];

        AssertNear([100, 100], cleared.UnitMw, 0.01);
        Assert.Equal(30, cleared.Prices[0], 1e-3);
    }

    [Fact]
    public void A_DC_line_joins_two_areas_up_to_its_limit()
    {
        var setup = Of(
            [
                [0, 0],
                [20, 80],
            ],
            [Unit(100, 10), Unit(100, 50, bus: 1)]
        );

        var day = (setup with { Grid = setup.Grid with { DcLines = [new("link", 0, 1, -30, 30)] } }).Clear().Day;

        AssertNear([10, 10, 10, 50], [.. day.Intervals.SelectMany(interval => interval.Prices)]);
        AssertNear([20, 30], day.Output(0));
    }

    [Fact]
    public void A_phase_shift_drives_flow_round_a_loop()
    {
        // Equal lines would carry 50 MW each; 0.02 rad at 1,000 MW per radian moves 10 MW from one to the other.
        var cleared = Of(
                [
                    [0],
                    [100],
                ],
                [Unit(200, 10)],
                Line(0, 1) with
                {
                    ShiftRadians = 0.02,
                },
                Line(0, 1)
            )
            .Clear()
            .Day.Intervals[0];

        AssertNear([40, 60], cleared.FlowMw);
    }

    [Fact]
    public void Two_lines_carry_only_what_one_could_carry_alone_under_outage_limits()
    {
        // The spur to C cannot be lost without an island, so its loss is not studied.
        var setup = Of(
            [
                [0],
                [90],
                [10],
            ],
            [Unit(200, 10), Unit(200, 50, bus: 1)],
            Line(0, 1, 60),
            Line(0, 1, 60) with
            {
                EmergencyMw = 70,
            },
            Line(1, 2, 20)
        );

        var secure = (setup with { Rules = new GridRules { SurvivesOutages = true } }).Clear().Day.Intervals[0];

        AssertNear([100, 0], setup.Clear().Day.Intervals[0].UnitMw);
        AssertNear([60, 40], secure.UnitMw);
        AssertNear([10, 50, 50], secure.Prices);
    }

    [Fact]
    public void Reserve_is_priced_at_the_energy_margin_that_it_displaces()
    {
        var cleared = Of(
                [
                    [120],
                ],
                [Unit(100, 10), Unit(100, 35) with { Reserves = [] }]
            )
            .WithReserve(30)
            .Clear()
            .Day.Intervals[0];

        AssertNear([70, 50], cleared.UnitMw);
        Assert.Equal((35, 25), (cleared.Prices[0], cleared.Reserves[0].Price));
    }

    [Fact]
    public void Reserve_is_limited_to_the_ramp_of_its_response_time_and_then_runs_short()
    {
        var cleared = Of(
                [
                    [50],
                ],
                [Unit(100, 10) with { RampUpMwPerHour = 60 }]
            )
            .WithReserve(30, shortagePrice: 400, responseMinutes: 10)
            .Clear()
            .Day.Intervals[0];

        Assert.Equal((10, 400), (cleared.Prices[0], cleared.Reserves[0].Price));
        Assert.Equal(20, cleared.Reserves[0].ShortageMw, 1e-9);
    }

    [Fact]
    public void Scarcity_climbs_from_the_shortage_price_to_the_value_of_lost_load()
    {
        var day = Of(
                [
                    [60, 90, 130],
                ],
                [Unit(100, 10)]
            )
            .WithReserve(30, shortagePrice: 400)
            .Clear()
            .Day;

        AssertNear([10, 410, 10_000], [.. day.Intervals.Select(interval => interval.Prices[0])]);
        Assert.Equal(30, day.Intervals[2].LostLoadMw[0], 1e-9);
    }

    [Fact]
    public void Wind_is_curtailed_at_zero_before_a_must_run_unit_makes_a_surplus()
    {
        var setup = Of(
            [
                [60, 30],
            ],
            [Unit(100, 10, minMw: 40) with { MustRun = true }]
        );
        setup = setup with
        {
            Grid = setup.Grid with { Renewables = [new("wind", 0, "Wind", new Profile(0), new Profile(50))] },
        };

        var result = setup.Clear();

        AssertNear([0, -1000], [.. result.Day.Intervals.Select(interval => interval.Prices[0])]);
        Assert.Equal(
            (80, 10),
            (setup.Accounts(result).Plants[1].CurtailedMwh, setup.Accounts(result).Buses[0].SurplusMwh)
        );
    }

    [Theory]
    [InlineData(80, 0, 0, "In period 2, generators and lines fall 30 MW short of the load at bus 'B'")]
    [InlineData(10, 20, 0, "In period 2, 10 MW that must be generated at bus 'A' has nowhere to go")]
    [InlineData(45, 0, 60, "In period 2, the reserve 'up' is 5 MW short")]
    public void A_strict_case_without_a_solution_names_the_cause(
        double loadMw,
        double minMw,
        double reserveMw,
        string cause
    )
    {
        var setup = Of(
                [
                    [0, 0],
                    [30, loadMw],
                ],
                [Unit(100, 10, minMw) with { MustRun = true }],
                Line(0, 1, 50)
            )
            .WithReserve(reserveMw);

        Assert.Contains(
            cause,
            Assert
                .Throws<InputException>(() => (setup with { Rules = new GridRules { IsStrict = true } }).Clear())
                .Message
        );
    }
}
