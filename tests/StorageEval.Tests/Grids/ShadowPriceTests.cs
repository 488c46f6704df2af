using StorageEval.Markets.Supply.Grid;
using StorageEval.Tests.Support;
using static StorageEval.Tests.Grids.TestGrid;

namespace StorageEval.Tests.Grids;

public class ShadowPriceTests
{
    [Theory]
    [InlineData(0, 2, 1)]
    [InlineData(2, 0, -1)]
    public void A_line_of_a_triangle_is_worth_three_times_the_difference_in_cost(int from, int to, int direction)
    {
        // Each MW moved from the dear unit to the cheap one saves 40, and puts a third of a MW more on the line.
        var setup = Of(
            [
                [0],
                [0],
                [150],
            ],
            [Unit(200, 10), Unit(200, 50, bus: 1)],
            Line(0, 1),
            Line(1, 2),
            Line(from, to, 60)
        );

        var result = setup.Clear();

        var limit = Assert.Single(result.Day.Intervals[0].Limits);
        Assert.Equal((2, direction, 60), (limit.Line, limit.Direction, limit.LimitMw));
        Assert.Equal(120, limit.ShadowPrice, 1e-6);
        AssertNear([0, 0, 7200], [.. setup.Accounts(result).Limits!.Select(line => line.Rent)]);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Rent_is_the_sum_of_shadow_prices_times_limits(bool survivesOutages)
    {
        var contingencies = 0;
        for (var seed = 0; seed < 10; seed++)
        {
            var random = new RandomGrids(seed);
            var setup = random.Meshed(6, 3, bus => Unit(150, random.Between(5, 60), bus: bus));

            // A phase shifter uses up limits with a flow that no one pays for.
            setup.Grid.Branches[0] = setup.Grid.Branches[0] with { ShiftRadians = 0 };
            setup = setup with { Rules = new GridRules { SurvivesOutages = survivesOutages } };

            var result = setup.Clear();

            var limits = result.Day.Intervals.SelectMany(interval => BindingLimit.In(interval, setup.Grid)).ToList();
            var accounts = setup.Accounts(result);
            Assert.True(accounts.CongestionRent() > 1);
            Assert.Equal(accounts.CongestionRent(), limits.Sum(limit => limit.ShadowPrice * limit.LimitMw), 1e-3);
            Assert.Equal(accounts.CongestionRent(), accounts.Limits!.Sum(line => line.Rent), 1e-3);
            contingencies += limits.Count(limit => limit.Outage is not null);
        }

        Assert.Equal(survivesOutages, contingencies > 0);
    }

    [Fact]
    public void In_real_time_a_limit_earns_on_the_flow_that_was_not_sold_a_day_ahead()
    {
        var setup = Of(
            [
                [0],
                [30],
            ],
            [Unit(200, 10), Unit(200, 50, bus: 1)],
            Line(0, 1, 50)
        ) with
        {
            RealTime = new RealTimeSetup([new(1800, [0, 0]), new(1800, [30, 70])], 1800, 0, 0),
        };

        var accounts = GridAccounts.Of(setup.Grid, setup.ClearDays(1, stepsPerDay: 1)[0]);

        AssertNear([400, 400], [accounts.CongestionRent(), accounts.Limits![0].Rent]);
        Assert.Equal(0, accounts.Limits[0].ShadowPriceHours);
    }

    [Fact]
    public async Task The_tables_give_each_limit_and_name_the_outage_that_binds()
    {
        const string TwoLines = """
            function mpc = two
            mpc.version = '2';
            mpc.baseMVA = 100;
            mpc.bus = [1 3 0 0 0 0 1 1 0 230 1 1.1 0.9; 2 1 100 0 0 0 1 1 0 230 1 1.1 0.9];
            mpc.gen = [1 0 0 0 0 1 100 1 200 0; 2 0 0 0 0 1 100 1 200 0];
            mpc.branch = [1 2 0 0.1 0 40 0 60 0 0 1 -360 360; 1 2 0 0.1 0 45 0 70 0 0 1 -360 360];
            mpc.gencost = [2 0 0 2 10 0; 2 0 0 2 50 0];
            """;

        var intact = await StudyRun.OfAsync("study: market\nmarket: {grid: case.m}", ("case.m", TwoLines));
        var secure = await StudyRun.OfAsync(
            "study: market\nmarket: {grid: {path: case.m, security: n-minus-one}}",
            ("case.m", TwoLines)
        );

        // While both lines share the flow, a MW more on the first lets two through. After an outage it lets one.
        AssertNear([40, 45], intact.Column("flows", "limit_mw"));
        AssertNear([80, 0], intact.Column("flows", "shadow_price"));
        AssertNear([80, 0], intact.Column("lines", "mean_shadow_price"));
        AssertNear([3200, 0], intact.Column("lines", "constraint_rent"));
        AssertNear([0, 0], secure.Column("flows", "shadow_price"));
        AssertNear([60, 70], secure.Column("flows", "emergency_limit_mw"));
        AssertNear([40, 0], secure.Column("flows", "contingency_shadow_price"));
        AssertNear([40, 0], secure.Column("lines", "mean_contingency_shadow_price"));
        AssertNear([2400, 0], secure.Column("lines", "constraint_rent"));
        Assert.Equal(secure.Lines("flows")[2].Split(',')[2], secure.Lines("flows")[1].Split(',')[^1]);
    }
}
