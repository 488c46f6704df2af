using StorageEval.Core;
using StorageEval.Core.Assets;
using StorageEval.Optimization;
using StorageEval.Optimization.Microgrid;
using StorageEval.Studies.Microgrid;
using StorageEval.Studies.Sizing;

namespace StorageEval.Tests.Microgrid;

public class SurvivalTests
{
    private const int Steps = 24;

    private static readonly int[] Lengths = [1, 2, 3, 5, 8, 12];

    [Fact]
    public void The_shortcuts_agree_with_the_solver_and_no_longer_outage_is_easier()
    {
        HashSet<int> seen = [];
        for (var seed = 0; seed < 40; seed++)
        {
            var random = new StableRandom(seed, "island");
            var island = RandomIsland(random, swings: seed % 4 == 0);
            using var endurance = new Endurance(island, Lengths, new());
            var programs = Array.ConvertAll(Lengths, length => new IslandProgram(island, length, new()));
            foreach (var outage in Outages(island, random.Uniform()).Where(outage => outage.Step % 2 == 0))
            {
                var survived = endurance.LengthsSurvived(outage);
                Assert.Equal(
                    Lengths.Select((_, index) => index < survived),
                    programs.Select(program => program.Survives(outage))
                );
                seen.Add(survived);
            }

            Array.ForEach(programs, program => program.Dispose());
        }

        Assert.Equal(Lengths.Length + 1, seen.Count);
    }

    [Fact]
    public void More_storage_more_charge_or_less_load_never_survives_less()
    {
        var gains = 0;
        for (var seed = 0; seed < 60; seed++)
        {
            var random = new StableRandom(seed, "more");
            var (island, share) = (RandomIsland(random, swings: false), random.Uniform(0, 0.8));
            var first = island.Stores[0];
            (Island Island, double Share)[] better =
            [
                (island with { Stores = [.. island.Stores, RandomStore(random)] }, share),
                (island with { Stores = [first with { MaxMwh = 1.3 * first.MaxMwh }, .. island.Stores[1..]] }, share),
                (
                    island with
                    {
                        Stores =
                        [
                            first with
                            {
                                ChargeMw = 1.3 * first.ChargeMw,
                                DischargeMw = 1.3 * first.DischargeMw,
                            },
                            .. island.Stores[1..],
                        ],
                    },
                    share
                ),
                (island, share + 0.2),
                (island.Serving(0.7), share),
            ];
            var before = Survived(island, share);
            foreach (var (earlier, later) in better.SelectMany(one => before.Zip(Survived(one.Island, one.Share))))
            {
                Assert.True(later >= earlier, $"Seed {seed}");
                gains += later - earlier;
            }
        }

        Assert.True(gains > 1000);
    }

    [Fact]
    public void One_battery_charges_another_before_a_peak_that_needs_both()
    {
        // The small one is empty, and the second hour needs its power.
        Island island = new([Store(1, 10), Store(1, 1)], [], [0, 2], [0, 0], 1, default);
        using var endurance = new Endurance(island, [1, 2], new());

        Assert.Equal(2, endurance.LengthsSurvived(new(0, [10, 0], [])));
    }

    [Theory]
    [InlineData(0.8, 0.25, true)]
    [InlineData(0.8, 0.26, false)]
    public void Swings_need_spare_power(double loadMw, double swing, bool survives)
    {
        Island island = new([Store(1, 10)], [], [loadMw], [0], 1, new(swing, 0, ReserveHours: 1));
        using var endurance = new Endurance(island, [1], new(SolverChoice.Ortools));

        Assert.Equal(survives ? 1 : 0, endurance.LengthsSurvived(new(0, [5], [])));
    }

    [Fact]
    public void The_reserve_for_a_target_is_the_least_that_meets_it()
    {
        var finite = 0;
        for (var seed = 0; seed < 60; seed++)
        {
            var random = new StableRandom(seed, "target");
            var (island, store) = (RandomIsland(random, swings: false) with { Buildings = [] }, RandomStore(random));
            store = store with { ChargeMw = 2 * store.DischargeMw, DischargeMw = 2 * store.DischargeMw };
            var target = new SurvivalTarget(
                [.. Enumerable.Range(0, Steps)],
                Steps: 8,
                island.StepHours,
                Target: random.Uniform(0.5, 1),
                ServedShare: 1
            );

            var reserveMwh =
                target.ReserveKwh(
                    store,
                    1000 * store.DischargeMw,
                    [.. island.LoadMw.Zip(island.PvMw, (load, pv) => 1000 * (load - pv))]
                ) / 1000;

            Assert.Equal(double.IsFinite(reserveMwh), Meets(Math.Min(reserveMwh * 1.0001, 1000)));
            if (double.IsFinite(reserveMwh) && reserveMwh > 0 && ++finite > 0)
                Assert.False(Meets(reserveMwh * 0.9999));

            bool Meets(double mwh) =>
                Survived(island with { Stores = [store with { MaxMwh = mwh }] }, 1)
                    .Count(lengths => lengths > Array.IndexOf(Lengths, 8))
                >= target.Target * Steps;
        }

        Assert.True(finite > 20);
    }

    /// <summary>Newcombe 1998, Statistics in Medicine 17, gives 0.2553 to 0.3662 for 81 of 263, and 0 to 0.1611 for 0 of 20.</summary>
    [Fact]
    public void Intervals_are_Wilsons_and_alike_outages_count_once()
    {
        var apart = Proportion.Of([.. Enumerable.Range(0, 263).Select(day => (1, day < 81 ? 1 : 0))]);
        var alike = Proportion.Of([.. Enumerable.Range(0, 263).Select(day => (24, day < 81 ? 24 : 0))]);

        // The spread between 263 days has 262 degrees of freedom.
        Assert.Equal([0.2553, 0.3662], [apart.Low, apart.High], (published, ours) => Math.Abs(published - ours) < 2e-4);
        Assert.Equal(apart.High, alike.High, 1e-12);
        Assert.Equal(0.1611, Proportion.Of([.. Enumerable.Repeat((24, 0), 20)]).High, 1e-4);
    }

    private static int[] Survived(Island island, double share)
    {
        using var endurance = new Endurance(island, Lengths, new());
        return [.. Outages(island, share).Select(endurance.LengthsSurvived)];
    }

    private static IEnumerable<Outage> Outages(Island island, double share) =>
        Enumerable
            .Range(0, Steps)
            .Select(step => new Outage(
                step,
                [.. island.Stores.Select(store => share * store.MaxMwh)],
                new double[island.Buildings.Length]
            ));

    private static StorageAsset Store(double mw, double mwh) =>
        new()
        {
            ChargeMw = mw,
            DischargeMw = mw,
            EnergyMwh = mwh,
            MaxMwh = mwh,
            InitialMwh = 0,
        };

    private static StorageAsset RandomStore(StableRandom random) =>
        Store(random.Uniform(0.2, 0.8), random.Uniform(0.3, 3)) with
        {
            ChargeMw = random.Uniform(0.1, 0.8),
            ChargeEfficiency = random.Uniform(0.7, 1),
            DischargeEfficiency = random.Uniform(0.7, 1),
            SelfDischargePerHour = Math.Max(0, random.Uniform(-0.05, 0.05)),
        };

    private static Island RandomIsland(StableRandom random, bool swings)
    {
        return new(
            [.. Enumerable.Range(0, (int)random.Uniform(1, 4)).Select(_ => RandomStore(random))],
            [
                .. Enumerable
                    .Range(0, (int)random.Uniform(0, 3))
                    .Select(_ => new FlexibleBuilding(
                        "b",
                        Series(-0.05, 0.15),
                        Series(-0.05, 0.2),
                        Series(0, 0.4),
                        Series(0, 0.4),
                        random.Uniform(0, 0.3)
                    )),
            ],
            Series(0.3, 1),
            Series(-1, 1.4),
            random.Uniform() < 0.5 ? 1 : 0.5,
            swings ? new(0.1, 0.2, 0.5) : default
        );

        double[] Series(double low, double high) =>
            [.. Enumerable.Range(0, Steps).Select(_ => Math.Max(0, random.Uniform(low, high)))];
    }
}
