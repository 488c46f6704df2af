using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Planning;
using StorageEval.Optimization.Services;
using StorageEval.Studies.Common.Auditing;
using StorageEval.Studies.Valuation;

namespace StorageEval.Tests.Valuation;

public class StackingPropertyTests
{
    private const int Draws = 12;

    private static readonly PlanningOptions Exact = new() { Gap = 1e-8 };

    [Fact]
    public void Adding_a_service_never_lowers_the_optimum()
    {
        for (var seed = 0; seed < Draws; seed++)
        {
            var drawn = new DrawnProblem(seed, powerMw: Math.Pow(10, (seed % 7) - 3), days: 2);
            var asset = drawn.Asset("a", leastWear: 0);
            IServiceInput[] services =
            [
                .. drawn.Services(impact: seed % 2, lowestPrice: -30),
                drawn.Deferral((DeferralPayment)(seed / 2 % 2)),
            ];
            new Random(seed).Shuffle(services.AsSpan(1));

            var profits = Enumerable
                .Range(1, services.Length)
                .Select(count =>
                    DrawnProblem
                        .Value(PlanningProblem.Certain(drawn.Timeline, Horizon.All, [asset], services[..count]), Exact)
                        .Profit
                )
                .ToList();

            Assert.All(profits.Zip(profits.Skip(1)), pair =>
                Assert.True(pair.Second >= pair.First - (1e-6 * Math.Abs(pair.First)), $"seed {seed}: {pair}")
            );
            Assert.True(profits[^1] > profits[0]);
        }
    }

    [Fact]
    public void Profit_scales_with_size_and_ignores_the_order_of_services_under_every_limit()
    {
        for (var seed = 0; seed < Draws; seed++)
        {
            var (small, large) = (Limited(seed, 0.005), Limited(seed, 5000));
            var reversed = large with
            {
                Scenarios = [large.Scenarios[0] with { Services = [.. large.Services.Reverse()] }],
            };

            var profit = DrawnProblem.Value(reversed, Exact).Profit;

            Assert.Equal(profit, 1e6 * DrawnProblem.Value(small, Exact).Profit, 1e-5 * Math.Abs(profit));
        }
    }

    [Theory]
    [InlineData(Quantities.Soc, "energy balance")]
    [InlineData(Quantities.Charge, "power in")]
    [InlineData("up", "the revenue of up")]
    [InlineData(RegulationService.FollowedUp, "power out")]
    [InlineData(CapacityService.Offered, "the offer common")]
    [InlineData(DeferralService.Account, "the deferral delivered")]
    [InlineData(PlantService.Output, "the revenue of energy")]
    public void The_audit_notices_a_changed_figure(string quantity, string rule)
    {
        var valued = new ValuationCase(Limited(seed: 0, powerMw: 1), Exact);
        var schedules = DrawnProblem.Value(valued.Problem, Exact).Plan.Schedules;

        schedules[0].Quantities.First(series => series.Key.Name == quantity).Value[4] += 0.01;

        Assert.Contains(new ScheduleAudit(valued.Problem, schedules, 0).Run().Violations, violation =>
            violation.Contains(rule, StringComparison.Ordinal)
        );
    }

    private static PlanningProblem Limited(int seed, double powerMw)
    {
        var drawn = new DrawnProblem(seed, powerMw, days: 2);
        IServiceInput[] services =
        [
            .. drawn
                .Services(impact: seed % 2, lowestPrice: 0)
                .Where(service => seed % 3 != 1 || service is not RegulationInput),
            drawn.Deferral(DeferralPayment.Partial),
            new PlantService(drawn.Series(0, 2 * powerMw)),
            new ConnectionService(2.5 * powerMw, powerMw),
            new RampService(new() { ["a"] = 0.3 * powerMw }),
            new CycleService(
                new() { ["b"] = 0.5 },
                [.. drawn.Timeline.Days().Select(day => new CycleSpan(day.First, day.Count, 1))]
            ),
            seed % 3 == 1
                ? new LocalLimitService(drawn.Series(powerMw, 2 * powerMw), drawn.Series(-powerMw, 0), 50 / powerMw)
                : new ExclusionService([RegulationService.Account, "up"]),
        ];
        return PlanningProblem.Certain(
            drawn.Timeline,
            Horizon.All,
            [drawn.Asset("a", leastWear: 1), drawn.Asset("b", leastWear: 1)],
            services
        );
    }
}
