using StorageEval.Core.Assets;
using StorageEval.Optimization;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Tests.Optimization;

public sealed class ArbitragePropertyTests
{
    [Theory]
    [InlineData(1, 300, 12, false)]
    [InlineData(2, 300, 12, true)]
    [InlineData(3, 30, 36, false)]
    [InlineData(4, 30, 48, true)]
    public void The_kernel_earns_the_mixed_integer_optimum(int seed, int cases, int maxSteps, bool withLimits)
    {
        var (random, kernel) = (new Random(seed), new ArbitrageKernel());
        using var orTools = new OrToolsArbitrage(new());
        for (var i = 0; i < cases; i++)
        {
            var drawn = ArbitrageCase.Draw(random, maxSteps, withLimits);
            var (expected, actual) = (drawn.SolveWith(orTools), drawn.SolveWith(kernel));
            Assert.True(
                Math.Abs(expected.Profit - actual.Profit) <= 1e-6 * drawn.MoneyScale,
                $"{expected.Profit} != {actual.Profit} in case {i}: {drawn}"
            );
            if (drawn.EndMwh is not null)
                Assert.Equal(expected.SocMwh[^1], actual.SocMwh[^1], 1e-7 * drawn.Asset.MaxMwh);
        }
    }

    [Theory]
    [InlineData(false, 3000, 100)]
    [InlineData(true, 60, 8)]
    public void A_policy_takes_the_first_step_of_a_best_plan(bool useOrTools, int cases, int maxSteps)
    {
        var (random, kernel) = (new Random(5), new ArbitrageKernel());
        var options = new SolverOptions(useOrTools ? SolverChoice.Ortools : SolverChoice.Auto);
        for (var i = 0; i < cases; i++)
        {
            var drawn = ArbitrageCase.Draw(random, maxSteps, withLimits: false);
            var (asset, steps) = (drawn.Asset, random.Next(1, drawn.Prices.Length + 1));
            var policy = drawn.Policy(options, steps);
            var socMwh = drawn.StartMwh;
            for (var step = 0; step < Math.Min(steps, 8); step++)
            {
                if (random.Next(3) == 0)
                    socMwh = asset.MinMwh + random.NextDouble() * (asset.MaxMwh - asset.MinMwh);
                var price = random.Next(3) == 0 ? 400 * random.NextDouble() - 200 : drawn.Prices[step];
                var rest = drawn with { Prices = [price, .. drawn.Prices[(step + 1)..]], StartMwh = socMwh };
                var netMw = policy.NetMw(step, socMwh, price);
                Assert.InRange(netMw, -asset.ChargeMw, asset.DischargeMw);

                var limits = Enumerable.Repeat(StepLimits.Of(asset), rest.Prices.Length).ToArray();
                limits[0] = limits[0] with { MinMw = netMw, MaxMw = netMw };
                var (best, followed) = (rest.SolveWith(kernel), (rest with { Limits = limits }).SolveWith(kernel));
                Assert.True(
                    Math.Abs(best.Profit - followed.Profit) <= 1e-6 * rest.MoneyScale,
                    $"{best.Profit} != {followed.Profit} in case {i}: {rest}"
                );
                if (drawn.EndMwh is not null)
                    Assert.Equal(best.SocMwh[^1], followed.SocMwh[^1], 1e-9 * asset.MaxMwh);
                socMwh = followed.SocMwh[0];
            }
        }
    }

    [Fact]
    public void Minimum_power_matches_the_best_of_every_choice_of_directions()
    {
        var (random, kernel) = (new Random(6), new ArbitrageKernel());
        using var orTools = new OrToolsArbitrage(new());
        for (var i = 0; i < 200; i++)
        {
            var drawn = ArbitrageCase.Draw(random, maxSteps: 5, withLimits: false);
            var free = drawn.Asset with { MinMwh = 0 };
            var asset = free with
            {
                MinChargeMw = Share() * free.ChargeMw,
                MinDischargeMw = Share() * free.DischargeMw,
            };
            var plans = Directions(asset, drawn.Prices.Length, drawn.StepHours, drawn.StartMwh, drawn.StartMwh)
                .Select(limits => (drawn with { Asset = free, Limits = limits }).SolveWith(kernel))
                .ToList();
            var leastMissMwh = plans.Min(plan => MissMwh(plan.SocMwh));
            var expected = plans
                .Where(plan => MissMwh(plan.SocMwh) <= leastMissMwh + 1e-10 * asset.MaxMwh)
                .Max(plan => plan.Profit);

            var actual = (drawn with { Asset = asset }).SolveWith(orTools);
            Assert.Equal(leastMissMwh, MissMwh(actual.SocMwh), 1e-7 * asset.MaxMwh);
            Assert.Equal(expected, actual.Profit, 1e-6 * drawn.MoneyScale);

            double MissMwh(double[] socMwh) => Math.Abs(socMwh[^1] - drawn.EndMwh ?? 0);
        }

        double Share() => Math.Clamp(1.4 * random.NextDouble() - 0.2, 0, 1);
    }

    [Fact]
    public void A_plan_does_not_depend_on_what_was_solved_before()
    {
        var random = new Random(7);
        var cases = Enumerable
            .Range(0, 400)
            .Select(i => ArbitrageCase.Draw(random, 14, i % 2 == 0))
            .Where(drawn => drawn.Prices.Length >= 12)
            .Select(drawn => drawn with { Prices = drawn.Prices[..12], Limits = [.. drawn.Limits.Take(12)] })
            .ToList();
        var kernel = new ArbitrageKernel();
        using var used = new OrToolsArbitrage(new());
        foreach (var drawn in cases)
        {
            using var fresh = new OrToolsArbitrage(new());
            Assert.Equal(drawn.SolveWith(fresh).NetMw, drawn.SolveWith(used).NetMw);
            Assert.Equal(drawn.SolveWith(new ArbitrageKernel()).NetMw, drawn.SolveWith(kernel).NetMw);
        }
    }

    [Fact]
    public void A_warm_kernel_allocates_nothing()
    {
        var (random, kernel) = (new Random(8), new ArbitrageKernel());
        var (netMw, socMwh) = (new double[96], new double[96]);
        for (var i = 0; i < 50; i++)
        {
            var drawn = ArbitrageCase.Draw(random, 96, withLimits: false);
            drawn.SolveWith(kernel);
            var problem = new ArbitrageProblem
            {
                Asset = drawn.Asset,
                StepHours = drawn.StepHours,
                Prices = drawn.Prices,
                StartMwh = drawn.StartMwh,
                EndMwh = drawn.EndMwh,
            };
            var before = GC.GetAllocatedBytesForCurrentThread();
            kernel.Solve(problem, netMw, socMwh);
            Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        }
    }

    /// <summary>Every feasible sequence of charging, idling and discharging from a range of states, as limits.</summary>
    private static IEnumerable<StepLimits[]> Directions(
        StorageAsset asset,
        int steps,
        double hours,
        double lowMwh,
        double highMwh
    )
    {
        if (steps == 0)
            return
            [
                [],
            ];
        (double MinMw, double MaxMw)[] ranges =
        [
            (-asset.ChargeMw, -asset.MinChargeMw),
            (0, 0),
            (asset.MinDischargeMw, asset.DischargeMw),
        ];
        return from range in ranges
            let low = Math.Max(asset.MinMwh, lowMwh * asset.KeptOver(hours) + asset.StoredMwhAt(range.MaxMw, hours))
            let high = Math.Min(asset.MaxMwh, highMwh * asset.KeptOver(hours) + asset.StoredMwhAt(range.MinMw, hours))
            where low <= high + 1e-12 * asset.MaxMwh
            from rest in Directions(asset, steps - 1, hours, low, high)
            select rest.Prepend(new(range.MinMw, range.MaxMw, asset.MinMwh, asset.MaxMwh)).ToArray();
    }
}
