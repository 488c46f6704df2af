using StorageEval.Core;
using StorageEval.Core.Records;
using StorageEval.Data.Records;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Planning;
using StorageEval.Optimization.Services;
using StorageEval.Tests.Support;
using static StorageEval.Tests.Valuation.ValuationCases;

namespace StorageEval.Tests.Valuation;

/// <summary>Both decompositions against the direct solve. Every plan also passes the audit.</summary>
public class DecompositionTests
{
    private const string RisingWeek =
        "energy: {prices: {values: [10, 12, 20, 22, 30, 32, 40, 42, 50, 52, 60, 62], step: 12h, start: 2025-01-01T00:00}}";

    private static readonly SolveMethod[] Methods = [SolveMethod.Admm, SolveMethod.Sensitivities];

    [Theory]
    [InlineData(0.005)]
    [InlineData(5000)]
    public void Stochastic_cases_with_price_impact_and_capacity_reach_the_direct_optimum(double powerMw)
    {
        foreach (var seed in new[] { 1, 3, 14, 22 })
        {
            var problem = Stochastic(seed, powerMw);
            var best = DrawnProblem.Value(problem, new() { Gap = 1e-8 }).Profit;
            foreach (var method in Methods)
            {
                var result = DrawnProblem.Value(problem, new() { Method = method, BlockDays = 1 + (seed % 4 / 3) });

                Assert.InRange((best - result.Profit) / best, -1e-7, Math.Min(1e-4, result.Gap + 1e-9));
                Assert.All(result.Plan.Rounds, round =>
                    Assert.InRange(best, round.Objective * (1 - 1e-7), round.Bound * (1 + 1e-9))
                );
            }
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void A_store_that_can_earn_nothing_is_proven_so_at_once(double impact)
    {
        var drawn = new DrawnProblem(seed: 1, powerMw: 1500, days: 3);
        var asset = drawn.Asset("idle", leastWear: 15) with { MinMwh = 0, InitialMwh = 0, SelfDischargePerHour = 0.01 };
        var problem = PlanningProblem.Certain(
            drawn.Timeline,
            Horizon.All,
            [asset],
            new EnergyInput(drawn.Series(30, 31), impact / 1500)
        );
        foreach (var method in Methods.Append(SolveMethod.Direct))
        {
            var result = DrawnProblem.Value(problem, new() { Method = method, MaxRounds = 20 });

            Assert.Equal((0, StopReason.Converged), (result.Gap, result.Plan.StopReason));
            Assert.Equal(0, result.Profit, 1e-4);
        }
    }

    [Fact]
    public void Bounds_hold_where_either_or_rules_make_the_problem_non_convex()
    {
        var stopReasons = new HashSet<StopReason>();
        for (var seed = 0; seed < 5; seed++)
        {
            var drawn = new DrawnProblem(seed, powerMw: 2, days: 3);
            var asset = drawn.Asset("a", leastWear: 0) with { MinDischargeMw = 0.5 };
            IServiceInput[] services =
            [
                .. drawn.Services(impact: seed % 2, lowestPrice: -80),
                drawn.Deferral(DeferralPayment.AllOrNothing),
                new RampService(new() { ["a"] = 0.6 }),
            ];
            var problem = PlanningProblem.Certain(drawn.Timeline, Horizon.All, [asset], services);
            var best = DrawnProblem.Value(problem, new() { Gap = 1e-7 }).Profit;
            foreach (var method in Methods)
            {
                var result = DrawnProblem.Value(problem, new() { Method = method });

                Assert.InRange((best - result.Profit) / best, -1e-6, result.Gap + 1e-9);
                Assert.Equal(result.Gap <= 1e-4, result.Plan.StopReason == StopReason.Converged);
                stopReasons.Add(result.Plan.StopReason);
            }
        }

        Assert.Contains(StopReason.NonConvex, stopReasons);
    }

    [Theory]
    [InlineData("direct")]
    [InlineData("admm")]
    [InlineData("sensitivities")]
    public async Task A_plan_from_another_state_values_stored_energy_at_each_midnight(string method)
    {
        var drawn = new DrawnProblem(0, powerMw: 1, days: 3);
        var asset = drawn.Asset("a", 0) with
        {
            DischargeMw = 1,
            MinMwh = 0,
            MaxMwh = 100,
            EnergyMwh = 100,
            InitialMwh = 0,
            ChargeEfficiency = 1,
            DischargeEfficiency = 1,
            SelfDischargePerHour = 0,
            WearCostPerMwh = 0,
        };
        var energy = new EnergyInput([.. new[] { 20.0, 30, 50 }.SelectMany(price => Enumerable.Repeat(price, 6))]);
        var problem = PlanningProblem.Certain(drawn.Timeline, Horizon.All, [asset], energy) with { StartMwh = [10] };

        var plan = await HorizonPlanner.PlanAsync(
            problem,
            new()
            {
                Method = Enum.Parse<SolveMethod>(method, ignoreCase: true),
                Gap = 1e-7,
                NeedsEnergyValues = true,
            },
            new()
        );

        // It buys 24 on the first day and sells 24 on the last, so one more MWh would be sold on the second.
        Assert.Equal((24 * (50 - 20)) + (10 * 30), plan.Objective, 1e-3);
        Assert.Equal(34, plan.Schedules[0].Quantity(Quantities.Soc, 0)[5], 1e-4);
        Assert.All([5, 11], midnight =>
            Assert.Equal(30, plan.Schedules[0].Quantity(Quantities.EnergyValue, 0)[midnight], 1e-3)
        );
    }

    [Theory]
    [InlineData("method: sensitivities, max_iterations: 1", "solve.max_iterations")]
    [InlineData("method: admm, max_iterations: 1", "solve.max_iterations")]
    [InlineData("method: admm, time_limit_seconds: 0.000001", "solve.time_limit_seconds")]
    public async Task A_limit_returns_the_best_plan_and_says_that_it_has_not_converged(string solve, string cause)
    {
        var (run, best) = (
            await RunAsync("power_mw: 1, energy_mwh: 100", RisingWeek, $"solve: {{{solve}}}"),
            await RunAsync("power_mw: 1, energy_mwh: 100", RisingWeek, "horizon: all")
        );

        Assert.False((bool)run.Summary["solve"]!["converged"]!);
        Assert.Contains(cause, run.Warnings());
        Assert.InRange(run.Total("profit"), run.Member("solve", "day_by_day_profit") - 1e-9, best.Total("profit"));
        Assert.InRange(1 - (run.Total("profit") / best.Total("profit")), 0, run.Member("solve", "gap"));
        Assert.Equal(run.Total("profit"), run.Column("convergence", "lower_bound")[^1], 1e-6);
    }

    [Fact]
    public async Task A_run_resumed_from_any_round_gives_the_same_plan()
    {
        foreach (var method in Methods)
        {
            var (problem, options, saved) = (
                Stochastic(seed: 1, powerMw: 1),
                new PlanningOptions { Method = method },
                new Saves(null)
            );
            var whole = await HorizonPlanner.PlanAsync(problem, options, new() { Checkpoints = saved });

            var resumed = await HorizonPlanner.PlanAsync(
                problem,
                options,
                new() { Checkpoints = new Saves(saved.States[saved.States.Count / 2]) }
            );

            Assert.Equal(whole.Rounds, resumed.Rounds);
            Assert.Equal(whole.Schedules[^1].NetMw(1), resumed.Schedules[^1].NetMw(1));
        }
    }

    [Fact]
    public async Task Blocks_are_solved_on_both_silos_with_the_same_result_as_in_one_thread()
    {
        var (problem, options) = (Stochastic(seed: 2, powerMw: 1), new PlanningOptions { Method = SolveMethod.Admm });
        await using var silos = await TwoSilos.StartAsync();

        var (spread, alone) = (
            await HorizonPlanner.PlanAsync(problem, options, new() { Workers = silos.Cluster }),
            await HorizonPlanner.PlanAsync(problem, options, new())
        );

        Assert.Equal(2, silos.SolvesBySilo.Count(solves => solves > 0));
        Assert.Equal(alone.Rounds, spread.Rounds);
        Assert.Equal(
            alone.Schedules.Select(schedule => schedule.NetMw(0)),
            spread.Schedules.Select(schedule => schedule.NetMw(0))
        );
    }

    private static PlanningProblem Stochastic(int seed, double powerMw)
    {
        var drawn = new DrawnProblem(seed, powerMw, days: 5);
        var scenarios = PriceScenarios.Draw(
            drawn.Services(impact: 2, lowestPrice: 10),
            drawn.Timeline,
            count: 3,
            dailyVolatility: 0.15,
            seed
        );
        return new(
            drawn.Timeline,
            seed % 3 == 2 ? Horizon.Month : Horizon.All,
            [drawn.Asset("a", leastWear: 2), drawn.Asset("b", leastWear: 2)],
            scenarios
        );
    }

    /// <summary>Writes every state offered, as a run's store does.</summary>
    private sealed class Saves(byte[]? restored) : ICheckpoints
    {
        public List<byte[]> States { get; } = [];

        public Task<TState?> RestoreAsync<TState>()
            where TState : class, IStoredRecord =>
            Task.FromResult(restored is null ? null : TreeBytes.Read(restored).To<TState>());

        public async Task OfferAsync<TState>(Func<Task<TState>> capture)
            where TState : class, IStoredRecord => States.Add(TreeBytes.Write(StoredNode.From(await capture())));
    }
}
