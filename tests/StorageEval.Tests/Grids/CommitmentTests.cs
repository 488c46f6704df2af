using StorageEval.Core;
using StorageEval.Core.Grids;
using StorageEval.Markets.Supply.Grid;
using static StorageEval.Tests.Grids.TestGrid;

namespace StorageEval.Tests.Grids;

public class CommitmentTests
{
    private static readonly Generator Coal = Unit(10_000, 20, minMw: 3000);
    private static readonly Generator Gas = Unit(1000, 70, minMw: 100);

    [Fact]
    public void Minimum_output_matches_PyPSA()
    {
        var day = Of(
                [
                    [4000, 6000, 5000, 800],
                ],
                [Coal, Gas]
            )
            .Clear()
            .Day;

        AssertNear([4000, 6000, 5000, 0], day.Output(0));
        AssertNear([0, 0, 0, 800], day.Output(1));
    }

    [Fact]
    public void A_unit_that_runs_for_free_is_not_left_off_within_the_gap()
    {
        double[] loadMw = [1000, 1000.5];
        var setup = Of([loadMw], [Unit(1000, 20), Unit(400, 30) with { Initial = LongOff }, Unit(400, 90)]);

        var day = setup.Clear().Day;

        Assert.All(day.Intervals, interval => Assert.All(interval.IsOn, Assert.True));
        Assert.Equal(30, day.Intervals[1].Prices[0], 1e-6);
    }

    [Fact]
    public void Minimum_up_time_matches_PyPSA()
    {
        var day = Of(
                [
                    [4000, 800, 5000, 3000],
                ],
                [Coal, Gas with { MinUpHours = 3, Initial = LongOff }]
            )
            .Clear()
            .Day;

        AssertNear([3900, 0, 4900, 3000], day.Output(0));
        AssertNear([100, 800, 100, 0], day.Output(1));
    }

    [Fact]
    public void A_unit_started_in_a_days_last_hour_stays_on_into_the_next()
    {
        var setup = Of(
            [
                [50, 50, 150, 50, 50, 50],
            ],
            [Unit(100, 10), Unit(100, 50, minMw: 20) with { MinUpHours = 3, Initial = LongOff }]
        );

        var days = setup.ClearDays(2, stepsPerDay: 3);

        AssertNear([0, 0, 50, 20, 20, 0], [.. days.SelectMany(day => day.DayAhead.Output(1))]);
    }

    [Theory]
    [InlineData(0, 60)]
    [InlineData(2, 0)]
    public void Look_ahead_keeps_on_a_unit_that_could_not_be_back_in_time(int lookaheadSteps, double lostMwh)
    {
        var peaker = Unit(100, 50, minMw: 20) with { MinDownHours = 2, Initial = new(true, 10, 60) };
        var setup = Of(
            [
                [160, 50, 160, 160],
            ],
            [Unit(100, 10), peaker]
        ) with
        {
            Rules = new GridRules { LookaheadSteps = lookaheadSteps },
        };

        Assert.Equal(
            lostMwh,
            setup.ClearDays(2, stepsPerDay: 2).Sum(day => GridAccounts.Of(setup.Grid, day).LostLoadMwh()),
            1e-6
        );
    }

    [Fact]
    public void A_start_costs_more_the_longer_the_unit_was_off()
    {
        var unit = Unit(100, 10, minMw: 50) with
        {
            Starts = [new(1, 100), new(2, 300), new(4, 900)],
            Initial = new(false, 3, 0),
        };
        var setup = Of(
            [
                [50, 0, 50, 0, 0, 0, 0, 50],
            ],
            [unit]
        );

        var account = setup.Accounts(setup.Clear()).Plants[0];

        Assert.Equal((3, 1500 + 300 + 100 + 900), (account.Starts, account.Cost));
    }

    [Theory]
    [InlineData(70.1, 0.1, 1_010)]
    [InlineData(70.6, 0, 10)]
    public void A_reserve_is_left_short_only_where_that_costs_less_than_a_start(
        double loadMw,
        double shortMw,
        double price
    )
    {
        // A MW short costs 1,000. The start costs 500, and 20 more for the unit's minimum output.
        var setup = Of(
                [
                    [loadMw],
                ],
                [Unit(100, 10), Unit(100, 30, minMw: 1) with { Starts = [new(0, 500)], Initial = LongOff }]
            )
            .WithReserve(30);

        var cleared = setup.Clear().Day.Intervals[0];

        Assert.Equal(shortMw, cleared.Reserves[0].ShortageMw, 6);
        Assert.Equal(price, cleared.Prices[0], 6);
    }

    [Fact]
    public void Load_is_lost_where_only_a_fraction_of_a_unit_could_serve_it()
    {
        var cleared = Of(
                [
                    [1],
                ],
                [Unit(100, 10, minMw: 50)]
            )
            .Clear()
            .Day.Intervals[0];

        Assert.Equal((1, 10_000), (cleared.LostLoadMw[0], cleared.Prices[0]));
    }

    [Theory]
    [InlineData(3, 0, 80)]
    [InlineData(0, 30, 10_000)]
    public void Real_time_starts_a_quick_unit_for_load_that_was_not_forecast(
        double quickStartHours,
        double lostMwh,
        double price
    )
    {
        var setup = Of(
            [
                [90, 90],
            ],
            [Unit(100, 10), Unit(50, 80, minMw: 10) with { MinUpHours = 1, Initial = LongOff }]
        );
        setup = setup with { RealTime = new RealTimeSetup([new(3600, [90, 130])], 300, 2, quickStartHours) };

        var day = setup.ClearDays(1, stepsPerDay: 2)[0];

        var accounts = GridAccounts.Of(setup.Grid, day);
        Assert.Equal(lostMwh, accounts.LostLoadMwh(), 1e-6);
        Assert.Equal(price, day.RealTime!.Intervals[^1].Prices[0]);
        Assert.Equal((180 * 10) + ((40 - lostMwh) * price), accounts.Buses[0].LoadPayments, 1e-6);
    }

    [Fact]
    public void A_peak_that_the_hours_mean_hides_starts_a_quick_unit_when_it_comes()
    {
        var setup = Of(
            [
                [90, 90],
            ],
            [Unit(100, 10), Unit(50, 80, minMw: 10) with { MinUpHours = 1, Initial = LongOff }]
        );
        setup = setup with { RealTime = new RealTimeSetup([new(900, [80, 80, 80, 130, 90, 90, 90, 90])], 900, 1, 3) };

        AssertNear([0, 0, 0, 30, 10, 10, 10, 10], setup.ClearDays(1, stepsPerDay: 2)[0].RealTime!.Output(1));
    }

    [Fact]
    public void A_quick_unit_of_unknown_state_can_start_in_the_runs_first_interval()
    {
        var setup = Of(
            [
                [90],
            ],
            [Unit(100, 10), Unit(50, 80, minMw: 10)]
        ) with
        {
            RealTime = new RealTimeSetup([new(900, [130, 80, 80, 80])], 900, 1, 3),
        };

        AssertNear([30, 10, 10, 10], setup.ClearDays(1, stepsPerDay: 1)[0].RealTime!.Output(1));
    }

    [Fact]
    public void Real_time_ramps_a_unit_down_in_time_for_a_stop_beyond_its_look_ahead()
    {
        var slow = Unit(100, 10, minMw: 40) with
        {
            RampDownMwPerHour = 60,
            StopLimitMw = 40,
            MinDownHours = 8,
            Initial = new(true, 10, 100),
        };
        var setup = Of(
            [
                [100, 5],
            ],
            [slow, Unit(200, 50)]
        ) with
        {
            RealTime = new RealTimeSetup([new(3600, [100, 5])], 900, 0, 0),
        };

        AssertNear([85, 70, 55, 40, 0, 0, 0, 0], setup.ClearDays(1, stepsPerDay: 2)[0].RealTime!.Output(0));
    }

    [Fact]
    public void A_time_limit_too_short_for_any_schedule_is_named()
    {
        var setup = Of(
            [
                [4000, 800],
            ],
            [Coal, Gas]
        ) with
        {
            Rules = new GridRules { TimeLimitSeconds = 1e-9 },
        };

        Assert.Contains(
            "test, day-ahead: the solver timed out",
            Assert.Throws<RunFailedException>(() => setup.Clear()).Message
        );
    }
}
