using StorageEval.Core.Assets;
using StorageEval.Optimization;
using StorageEval.Optimization.Arbitrage;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Programs;
using StorageEval.Optimization.Services;

namespace StorageEval.Tests.Optimization;

public class DispatchModelTests
{
    private static readonly ReserveTerms Spinning = new("spin", ReserveDirection.Up, Deployed: 0, SustainHours: 1);

    [Fact]
    public void Energy_alone_earns_what_the_kernel_earns()
    {
        var random = new Random(5);
        for (var draw = 0; draw < 150; draw++)
        {
            var drawn = ArbitrageCase.Draw(random, maxSteps: 24, withLimits: false);
            using var model = new DispatchModel(
                [drawn.Asset],
                drawn.Prices.Length,
                drawn.StepHours,
                [new EnergyService(drawn.Prices)],
                new()
            );
            model.Stores[0].SetStates(drawn.StartMwh, drawn.EndMwh);

            Assert.Equal(drawn.SolveWith(new ArbitrageKernel()).Profit, model.Solve().Profit, 1e-6 * drawn.MoneyScale);
        }
    }

    [Fact]
    public void Reserve_is_limited_by_the_energy_behind_it()
    {
        using var model = Model(Battery(10, 10, initialMwh: 2), 1, new ReserveService(Spinning, [7]));

        Assert.Equal(2 * 7, model.Solve().Profit, 1e-9);
    }

    [Fact]
    public void Power_sold_as_energy_is_not_sold_again_as_reserve()
    {
        var reserve = new ReserveService(Spinning, [5]);
        using var model = Model(Battery(10, 100, initialMwh: 50), 1, new EnergyService([30]), reserve);
        model.Stores[0].SetStates(50, 42);

        Assert.Equal(2, model.Solve().Solution[reserve.AwardMw[0][0]], 1e-9);
    }

    [Fact]
    public void Full_store_cannot_burn_deployed_energy_by_charging_as_it_discharges()
    {
        var down = new ReserveService(new("down", ReserveDirection.Down, Deployed: 0.5, SustainHours: 0), [100]);
        using var model = Model(
            Battery(1, 1, initialMwh: 1) with
            {
                ChargeEfficiency = 0.5,
            },
            1,
            new EnergyService([-10]),
            down
        );

        // An award w stores w / 4, which d = w / 4 makes room for; w - d = 1 then gives w = 4/3, and a net purchase of 1/3.
        Assert.Equal(400.0 / 3 + 10.0 / 3, model.Solve().Profit, 1e-7);
    }

    [Fact]
    public void Capacity_holds_its_energy_back_in_the_obligation_hours()
    {
        var capacity = new CapacityService(
            new(RequiredHours: 4),
            [new(0, 3, ShareOfMonth: 0.5)],
            [1000],
            [false, true, false]
        );
        using var model = Model(Battery(2, 4, initialMwh: 2), 3, new EnergyService([10, 100, 10]), capacity);

        var plan = model.Solve();

        Assert.Equal([4, 4, 2], plan.SocMwh(0));
        Assert.Equal(500, plan.Profit, 1e-9);
    }

    [Fact]
    public void Kept_model_follows_new_prices_states_and_end_value()
    {
        double[] prices = [10, 50];
        using var model = Model(Battery(1, 2, initialMwh: 0), 2, new EnergyService(prices));
        Assert.Equal(40, model.Solve().Profit, 1e-9);

        (prices[0], prices[1]) = (80, 20);
        model.Stores[0].SetStates(0.5, null);
        model.Stores[0].EndValuePerMwh = 30;
        var plan = model.Solve();

        Assert.Equal(0.5 * 80 - 20, plan.Profit, 1e-9);
        Assert.Equal(80, plan.Solution.Marginal(model.Stores[0].StartMwh), 1e-9);
        Assert.Equal(30, plan.Solution.Marginal(model.Stores[0].Balances[1]), 1e-9);
    }

    [Theory]
    [InlineData(1e-5, 1)]
    [InlineData(10, 1)]
    [InlineData(1, 300)]
    public void One_owner_with_price_impact_moves_half_as_much_as_would_close_the_spread(double size, int repeats)
    {
        double[] prices = [.. Enumerable.Repeat<double[]>([20, 60], repeats).SelectMany(pair => pair)];
        using var model = Model(
            Battery(400 * size, 400 * size, initialMwh: 0),
            prices.Length,
            new EnergyService(prices, priceImpact: 0.1 / size)
        );

        var plan = model.Solve();

        Assert.Equal(2000, plan.Profit / size / repeats, 1e-3);
        Assert.Equal(40, plan.Solution.Marginal(model.Stores[0].Balances[0]), 1e-2);
    }

    [Fact]
    public void Minimum_power_rules_out_a_small_trade()
    {
        using var model = Model(
            Battery(2, 1, initialMwh: 0) with
            {
                MinDischargeMw = 0.8,
            },
            3,
            new EnergyService([0, 100, 100], priceImpact: 10)
        );

        // Two sales of 0.5 would earn 85.
        Assert.Equal(100 - 10 - 10, model.Solve().Profit, 1e-5);
    }

    [Fact]
    public void Size_is_bought_while_it_pays()
    {
        var sizing = new Sizing();
        using var model = Model(Battery(5, 4, initialMwh: 0), 3, new EnergyService([0, 0, 100]), sizing);

        Assert.Equal(4 * (100 - 30 - 20), model.Solve().Profit, 1e-7);
    }

    [Fact]
    public void Whole_numbers_are_solved_exactly()
    {
        // Too many near-equal choices for the short search: only 25 items of weight 2 fit, and the best are the last.
        using var program = new MathProgram("knapsack", new SolverOptions());
        Variable[] items = [.. Enumerable.Range(0, 50).Select(_ => program.AddBinary())];
        program.AddAtMost(Linear.Sum(items) * 2, 51);
        foreach (var item in items)
            program.Objective.Add(item, 1000 + item.Index);

        Assert.Equal(25 * 1037, program.Solve()!.Objective, 1e-6);
    }

    private static StorageAsset Battery(double powerMw, double energyMwh, double initialMwh) =>
        new()
        {
            ChargeMw = powerMw,
            DischargeMw = powerMw,
            EnergyMwh = energyMwh,
            MaxMwh = energyMwh,
            InitialMwh = initialMwh,
        };

    private static DispatchModel Model(StorageAsset asset, int steps, params IService[] services) =>
        new([asset], steps, 1, services, new());

    private sealed class Sizing : IService
    {
        public void AddTo(DispatchModel model)
        {
            var (powerMw, energyMwh) = model.Stores[0].DecideSize();
            model.Ledger.Add("capital", 0, powerMw * -30 - energyMwh * 20);
        }
    }
}
