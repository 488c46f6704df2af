using StorageEval.Core;
using StorageEval.Core.Assets;
using StorageEval.Optimization;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Tests.Optimization;

public sealed class ArbitrageExampleTests
{
    private static readonly StorageAsset Unit = new()
    {
        Name = "unit",
        ChargeMw = 1,
        DischargeMw = 1,
        EnergyMwh = 1,
        MaxMwh = 1,
        InitialMwh = 1,
    };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_full_store_cannot_burn_energy_at_a_negative_price(bool useOrTools)
    {
        var plan = new ArbitrageCase(Unit with { ChargeEfficiency = 0.9 }, [-100], 1, null).SolveWith(
            Solver(useOrTools)
        );
        Assert.Equal((0, 0), (plan.Profit, plan.NetMw[0]));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Looking_ahead_holds_energy_that_a_short_horizon_sells(bool useOrTools)
    {
        var options = new SolverOptions(useOrTools ? SolverChoice.Ortools : SolverChoice.Auto);
        Assert.Equal(10, new ArbitrageCase(Unit, [10], 1, null).SolveWith(Solver(useOrTools)).Profit, 1e-9);
        Assert.Equal(100, new ArbitrageCase(Unit, [10, 100], 1, null).SolveWith(Solver(useOrTools)).Profit, 1e-9);
        Assert.Equal(0, new ArbitrageCase(Unit, [10, 100], 1, null).Policy(options, 1).NetMw(0, 1, 10));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Each_efficiency_applies_once_on_its_own_side(bool useOrTools)
    {
        var asset = Unit with
        {
            ChargeMw = 10,
            DischargeMw = 10,
            EnergyMwh = 20,
            MaxMwh = 20,
            ChargeEfficiency = 0.9,
            DischargeEfficiency = 0.9,
        };
        var plan = new ArbitrageCase(asset, [1, 100], 0, 0).SolveWith(Solver(useOrTools));
        Assert.Equal(-10, plan.NetMw[0], 1e-9);
        Assert.Equal(9, plan.SocMwh[0], 1e-9);
        Assert.Equal(8.1, plan.NetMw[1], 1e-9);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_end_out_of_reach_becomes_the_nearest_in_reach(bool useOrTools) =>
        Assert.Equal(
            2,
            new ArbitrageCase(Unit with { EnergyMwh = 5, MaxMwh = 5 }, [90, 10], 0, 5)
                .SolveWith(Solver(useOrTools))
                .SocMwh[^1],
            1e-9
        );

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Limits_that_no_plan_meets_fail_the_run(bool useOrTools)
    {
        var emptyButSelling = new ArbitrageCase(Unit, [10], 0, null) { Limits = [new(0.5, 1, 0, 1)] };
        Assert.Contains(
            "'unit': no plan",
            Assert.Throws<RunFailedException>(() => emptyButSelling.SolveWith(Solver(useOrTools))).Message
        );
    }

    [Theory]
    [InlineData(-30)]
    [InlineData(0)]
    [InlineData(30)]
    public void The_kernel_idles_when_trading_gains_nothing(double price)
    {
        Assert.Equal(
            [0, 0, 0],
            new ArbitrageCase(Unit, [price, price, price], 0.3, 0.3).SolveWith(new ArbitrageKernel()).NetMw
        );
        Assert.Equal(0, new ArbitrageCase(Unit, [price, price, price], 0.3, 0.3).Policy(new(), 1).NetMw(0, 0.3, price));
    }

    [Fact]
    public void A_year_of_often_negative_prices_earns_the_same_backwards()
    {
        // Without self-discharge, any plan run in reverse order is a plan for the room left in the store.
        var random = new Random(9);
        var prices = Enumerable
            .Range(0, 35_040)
            .Select(step => 40 * Math.Sin(step / 15.0) + 10 * random.NextDouble())
            .ToArray();
        var asset = Unit with { EnergyMwh = 4, MaxMwh = 4, ChargeEfficiency = 0.9, DischargeEfficiency = 0.9 };
        var forwards = new ArbitrageCase(asset, prices, 1, 1) { StepHours = 0.25 };
        var backwards = forwards with { Prices = [.. Enumerable.Reverse(prices)], StartMwh = 3, EndMwh = 3 };
        Assert.Equal(
            forwards.SolveWith(new ArbitrageKernel()).Profit,
            backwards.SolveWith(new ArbitrageKernel()).Profit,
            1e-5
        );
    }

    [Theory]
    [InlineData(1e-6, 2, "before it found a plan")]
    [InlineData(0.002, 20_000, "timed out")]
    [InlineData(2, 200, "gap of")]
    public void A_solve_that_cannot_finish_says_that_it_timed_out(double limitSeconds, int steps, string expected)
    {
        var random = new Random(10);
        var asset = Unit with
        {
            EnergyMwh = 3,
            MaxMwh = 3,
            MinChargeMw = 0.97,
            MinDischargeMw = 0.97,
            ChargeEfficiency = 0.83,
            DischargeEfficiency = 0.91,
        };
        var hard = new ArbitrageCase(
            asset,
            [.. Enumerable.Range(0, steps).Select(_ => -50 - random.NextDouble())],
            1,
            null
        );
        using var solver = new OrToolsArbitrage(new(SolverChoice.Ortools, limitSeconds));
        var message = Assert.Throws<RunFailedException>(() => hard.SolveWith(solver)).Message;
        Assert.All(["'unit'", "timed out", "solve.time_limit_seconds", expected], part =>
            Assert.Contains(part, message)
        );
    }

    private static IArbitrageSolver Solver(bool useOrTools) =>
        ArbitrageSolvers.For(Unit, new(useOrTools ? SolverChoice.Ortools : SolverChoice.Auto));
}
