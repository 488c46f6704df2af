using System.Text.Json.Nodes;
using StorageEval.Core.Grids;
using StorageEval.Markets.Supply.Grid;
using StorageEval.Markets.Supply.Grid.Pricing;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Grids;

public class PublishedPricingTests
{
    /// <summary>Egret's tests assert the optimum of each case, and the relaxation of its tight formulation.</summary>
    [Theory]
    [InlineData(1, 4_194_720.23424, 4_201_915.0173)]
    [InlineData(2, 5_441_076.85034, 5_454_367.7671)]
    [InlineData(3, 5_988_496.92621, 5_999_272.3611)]
    public void The_dual_value_at_convex_hull_prices_lies_between_the_relaxation_and_the_optimum_of_Egret(
        int number,
        double relaxation,
        double optimum
    )
    {
        var rules = new GridRules
        {
            Pricing = PricingMethod.ConvexHull,
            IsStrict = true,
            MipGap = 0.01,
        };
        var setup = Read(Checkout.RealData($"unit-commitment/egret/test_case_{number}.json")) with { Rules = rules };

        var result = setup.Clear();

        // Whatever the commitment, its cost less the lost opportunity is the dual's value at the prices.
        var accounts = setup.Accounts(result);
        var dualValue = accounts.ProductionCost() - accounts.LostOpportunities!.Sum();
        Assert.InRange(dualValue, relaxation, optimum);
        Assert.Equal(result.Repricing!.Run.Units.Sum(unit => unit.OfferedCost), dualValue, tolerance: 1);
    }

    private static GridSetup Read(string path)
    {
        var root = JsonNode.Parse(File.ReadAllText(path))!;
        var loadMw = root["elements"]!["load"]!["Bus1"]!["p_load"]!;
        var units = root["elements"]!["generator"]!.AsObject().Select(pair => Unit(pair.Key, pair.Value!));
        var setup = TestGrid.Of([Values(loadMw)], [.. units]);
        var reserve = new ReserveProduct("up", IsUp: true, new Profile(1, Series: 1), [0]);
        return setup with
        {
            Grid = setup.Grid with { Reserves = [reserve] },
            Forecasts = [.. setup.Forecasts, new GridSeries(3600, Values(root["system"]!["reserve_requirement"]!))],
        };

        static double[] Values(JsonNode series) => [.. series["values"]!.AsArray().Select(value => (double)value!)];
    }

    /// <summary>Egret replaces a quadratic cost by two straight pieces.</summary>
    private static Generator Unit(string name, JsonNode unit)
    {
        var terms = unit["p_cost"]!["values"]!;
        double[] outputsMw = [Number("p_min"), (Number("p_min") + Number("p_max")) / 2, Number("p_max")];
        var starts = unit["startup_cost"]!
            .AsArray()
            .Select(start => new StartCost((double)start![0]!, (double)start[1]!));
        var status = Number("initial_status");
        return new Generator(name, 0, Array.ConvertAll(outputsMw, mw => new CostPoint(mw, CostPerHour(mw))))
        {
            Starts = [.. starts],
            MinUpHours = Number("min_up_time"),
            MinDownHours = Number("min_down_time"),
            RampUpMwPerHour = Number("ramp_up_60min"),
            RampDownMwPerHour = Number("ramp_down_60min"),
            StartLimitMw = Number("startup_capacity"),
            StopLimitMw = Number("shutdown_capacity"),
            Reserves = ["up"],
            Initial = new UnitState(status > 0, Math.Abs(status), Number("initial_p_output")),
        };

        double Number(string key) => (double)unit[key]!;

        double CostPerHour(double mw) =>
            (double)terms["0"]! + ((double)terms["1"]! * mw) + ((double)terms["2"]! * mw * mw);
    }
}
