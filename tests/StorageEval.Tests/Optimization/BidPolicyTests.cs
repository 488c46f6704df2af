using StorageEval.Core.Assets;
using StorageEval.Optimization;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Tests.Optimization;

/// <summary>Bid curves, end values and the stochastic recursion, each against a second formulation.</summary>
public class BidPolicyTests
{
    [Theory]
    [InlineData(false, 1500)]
    [InlineData(true, 40)]
    public void A_curve_gives_a_best_response_at_every_price(bool useOrTools, int cases)
    {
        var (random, kernel) = (new Random(11), new ArbitrageKernel());
        for (var i = 0; i < cases; i++)
        {
            var drawn = ArbitrageCase.Draw(random, 10, withLimits: false);
            List<BidStep> steps = [];
            var baseMw = drawn
                .Policy(new(useOrTools ? SolverChoice.Ortools : SolverChoice.Auto), 1)
                .Offer(0, drawn.StartMwh, PriceBand.Any, steps);
            for (var trial = 0; trial < 4; trial++)
            {
                var price = (400 * random.NextDouble()) - 200;
                var netMw = Math.Clamp(
                    baseMw + steps.Where(step => step.Price < price).Sum(step => step.Mw),
                    -drawn.Asset.ChargeMw,
                    drawn.Asset.DischargeMw
                );
                var priced = drawn with { Prices = [price, .. drawn.Prices[1..]] };
                var limits = Enumerable.Repeat(StepLimits.Of(drawn.Asset), priced.Prices.Length).ToArray();
                limits[0] = limits[0] with { MinMw = netMw, MaxMw = netMw };

                Assert.Equal(
                    priced.SolveWith(kernel).Profit,
                    (priced with { Limits = limits }).SolveWith(kernel).Profit,
                    1e-6 * priced.MoneyScale
                );
            }
        }
    }

    [Fact]
    public void The_kernel_and_OR_Tools_agree_on_an_end_value()
    {
        var random = new Random(12);
        using var orTools = new OrToolsArbitrage(new());
        for (var i = 0; i < 150; i++)
        {
            var drawn = ArbitrageCase.Draw(random, 12, withLimits: i % 2 == 0);
            var above = (120 * random.NextDouble()) - 40;
            var frame = new PlanFrame(
                drawn.StartMwh,
                drawn.EndMwh ?? drawn.StartMwh,
                drawn.Limits,
                new EndValue(above + (50 * random.NextDouble()), above)
            );
            double Worth(IArbitrageSolver solver)
            {
                var socMwh = new double[drawn.Prices.Length];
                return solver.Solve(
                        frame.At(drawn.Asset, drawn.StepHours, drawn.Prices),
                        new double[socMwh.Length],
                        socMwh
                    ) + frame.ValueOfEnding(socMwh[^1]);
            }

            Assert.Equal(
                Worth(orTools),
                Worth(new ArbitrageKernel()),
                1e-6 * (drawn.MoneyScale + (130 * drawn.Asset.MaxMwh))
            );
        }
    }

    [Theory]
    [InlineData(0, 24.9, -1)]
    [InlineData(0, 25.1, 0)]
    [InlineData(1, 60.9, -1)]
    [InlineData(1, 61.1, 0)]
    public void Stored_energy_is_worth_the_expected_price_that_it_can_be_sold_at(int state, double price, double netMw)
    {
        // The next price is -20 in one state, where a full store forgoes being paid to charge, and 40 or 100 in the other: 0.5 * (70 - 20), or 0.9 * 70 - 0.1 * 20.
        var asset = new StorageAsset
        {
            ChargeMw = 1,
            DischargeMw = 1,
            EnergyMwh = 1,
            MaxMwh = 1,
            InitialMwh = 0,
        };
        var chain = new PriceChain(
            1,
            0,
            [0],
            [
                [new(-60, 1)],
                [new(0, 0.5), new(60, 0.5)],
            ],
            [
                [0.5, 0.5],
                [0.1, 0.9],
            ]
        );
        var values = StochasticRecursion.Solve(new PlanFrame(0, null, []).At(asset, 1, [40, 40]), chain, 1, new());

        Assert.Equal(netMw, new KernelPolicy(asset, 1, [], values, [state]).NetMw(0, 0, price), 1e-9);
    }
}
