using StorageEval.Core;
using StorageEval.Studies.RenewableMix;

namespace StorageEval.Tests.Planning;

public class MixSearchTests
{
    [Fact]
    public void An_hour_fails_on_power_or_on_energy()
    {
        var problem = Small([35, 35, 25, 8, 16, 12], powerMw: 10, energyMwh: 20, efficiency: 0.8);

        var steps = MixDispatch.Steps(problem, [1, 1, 2]);

        Assert.Equal([10, 20, 20, 7.5, 2.5, 0], steps.Select(step => step.SocMwh), Near);
        Assert.Equal([5, 5, 5, 0, 0, 0], steps.Select(step => step.SpillMw), Near);
        Assert.Equal([0, 0, 0, 2, 0, 6], steps.Select(step => step.BackupMw), Near);
        Assert.Equal(
            2,
            new MixBatch(problem).Failures(
                [
                    [1, 1, 2],
                ],
                6
            )[0]
        );
    }

    [Fact]
    public void The_standing_loss_comes_last_in_each_hour()
    {
        var problem = Small([35, 35, 25, 8, 16, 12], powerMw: 10, energyMwh: 20, efficiency: 0.8, lossPerHour: 0.1);

        Assert.Equal(
            [9, 17.1, 18, 4.95, 0, 0],
            MixDispatch.Steps(problem, [1, 1, 2]).Select(step => step.SocMwh),
            Near
        );
        Assert.Equal(3, MixDispatch.CoveredSteps(problem, [1, 1, 2]));
    }

    [Fact]
    public void An_idle_battery_keeps_94_percent_for_a_month()
    {
        var problem = Small(
            [21, .. Enumerable.Repeat(20.0, 719)],
            powerMw: 1,
            energyMwh: 1,
            efficiency: 0.81,
            lossPerHour: 8.33e-5
        );

        Assert.Equal(0.94178, MixDispatch.Steps(problem, [1, 1, 2])[^1].SocMwh, 5e-6);
    }

    [Fact]
    public async Task More_power_can_cover_less_and_the_search_still_finds_the_mix()
    {
        var problem = Small([25, 25, 8, 15], powerMw: 10, energyMwh: 10, efficiency: 1, warmUpSteps: 2);

        Assert.Equal(
            (1, 0),
            (MixDispatch.CoveredSteps(problem, [1, 1, 1]), MixDispatch.CoveredSteps(problem, [1, 1, 2]))
        );
        var found = await CheapestAsync(problem, 0.5);
        Assert.Equal([1, 1, 1], found.Mix!);
        Assert.Equal(1, new MixSearch(problem).MostCovered());
    }

    [Theory]
    [InlineData(0.3, 10_512)]
    [InlineData(0.9, 31_536)]
    [InlineData(0.999, 35_005)]
    public void A_target_is_rounded_up_to_whole_hours(double share, int hours) =>
        Assert.Equal(hours, new MixWeather(1, 0, new double[35_040], []).StepsToCover(share));

    [Fact]
    public async Task The_search_finds_the_cost_that_plain_enumeration_does()
    {
        var (random, feasible) = (new Random(1), 0);
        for (var trial = 0; trial < 200; trial++)
        {
            var (problem, coverage) = (RandomProblem(random), random.GetItems([0.3, 0.6, 0.9, 0.99, 1], 1)[0]);
            var covered = AllMixes(problem)
                .Select(mix => (Mix: mix, Steps: MixDispatch.CoveredSteps(problem, mix)))
                .ToList();
            var cheapest = covered
                .Where(one => one.Steps >= problem.Weather.StepsToCover(coverage))
                .Min(one => (double?)problem.Cost(one.Mix));

            var (exact, near) = (
                await CheapestAsync(problem, coverage),
                await CheapestAsync(problem, coverage, gap: 0.1)
            );

            Assert.Equal(cheapest, exact.Mix is null ? null : problem.Cost(exact.Mix));
            Assert.Equal(covered.Max(one => one.Steps), new MixSearch(problem).MostCovered());
            var some = random.GetItems(covered.ToArray(), MixBatch.Size);
            var failures = new MixBatch(problem).Failures([.. some.Select(one => one.Mix)], int.MaxValue).ToArray();
            Assert.Equal(some.Select(one => (double)problem.Weather.ScoredSteps() - one.Steps), failures);
            if (cheapest is null)
                continue;
            feasible++;
            Assert.InRange(problem.Cost(near.Mix!), cheapest.Value, cheapest.Value / 0.9);
            Assert.True(MixDispatch.CoveredSteps(problem, exact.Mix!) >= problem.Weather.StepsToCover(coverage));
        }

        Assert.InRange(feasible, 100, 199);
    }

    private static bool Near(double one, double other) => Math.Abs(one - other) < 1e-12;

    private static Task<MixFinding> CheapestAsync(MixProblem problem, double coverage, double gap = 0) =>
        new MixSearch(problem).CheapestAsync(
            coverage,
            gap,
            null,
            LocalWorkers.Instance,
            TestContext.Current.CancellationToken
        );

    /// <summary>A load of 20 MW. The mix [1, 1, 2] has the generation, energy and power given.</summary>
    private static MixProblem Small(
        double[] generationMw,
        double powerMw,
        double energyMwh,
        double efficiency,
        double lossPerHour = 0,
        int warmUpSteps = 0
    ) =>
        new(
            new MixWeather(1, warmUpSteps, [.. generationMw.Select(_ => 20.0)], [generationMw]),
            [new MixAxis("wind", 1, 2, 1)],
            new MixStore(
                new MixAxis("store", powerMw, 3, 1),
                new MixAxis("store", energyMwh, 2, 1),
                efficiency,
                lossPerHour
            )
        );

    // Half the cases have round numbers, which give exact ties in energy and in cost. Some equipment is free.
    private static MixProblem RandomProblem(Random random)
    {
        var (steps, sources, isRound) = (random.Next(20, 300), random.Next(1, 5), random.Next(2) == 0);
        var levels = 11 - (2 * sources) + random.Next(2);
        var weather = new MixWeather(
            random.GetItems([1, 0.25], 1)[0],
            random.Next(3) * random.Next(steps / 2),
            Values(10),
            [.. Enumerable.Range(0, sources).Select(_ => Values(1))]
        );
        var store = new MixStore(
            Axis(12),
            Axis(40),
            isRound ? 0.5 : 0.3 + Number(0.7),
            isRound ? 0 : Number(0.05),
            1,
            random.GetItems([1, 0.5], 1)[0]
        );
        return new MixProblem(
            weather,
            [.. Enumerable.Range(0, sources).Select(_ => Axis(40.0 / sources))],
            random.Next(10) == 0 ? MixStore.None : store
        );

        double Number(double max) => max * (isRound ? random.Next(5) / 4.0 : random.NextDouble());
        double[] Values(double max) => [.. Enumerable.Range(0, steps).Select(_ => Number(max))];
        MixAxis Axis(double max) => new("part", max, levels, Number(100 / max));
    }

    private static IEnumerable<int[]> AllMixes(MixProblem problem) =>
        problem
            .Axes()
            .Aggregate<MixAxis, IEnumerable<int[]>>(
                [
                    [],
                ],
                (mixes, axis) =>
                    mixes.SelectMany(mix => Enumerable.Range(0, axis.Levels).Select(level => (int[])[.. mix, level]))
            );
}
