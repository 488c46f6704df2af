using StorageEval.Core.Assets;
using StorageEval.Core.Grids;
using StorageEval.Markets.Supply.Grid;
using StorageEval.Markets.Supply.Grid.Model;
using StorageEval.Markets.Supply.Grid.Model.Decomposition;
using StorageEval.Optimization.Arbitrage;
using static StorageEval.Tests.Grids.TestGrid;

namespace StorageEval.Tests.Grids;

/// <summary>Holds the dispatch of a large fleet by decomposition to the linear program with rows for every store.</summary>
public sealed class DecomposedDispatchTests
{
    private const int Buses = 4;
    private const int Steps = 12;
    private const int Stores = DecomposedStores.MostWithOwnRows + 20;

    /// <summary>In costs of some ten thousand.</summary>
    private const double MoneyTolerance = 0.02;

    /// <summary>In MW or MWh.</summary>
    private const double QuantityTolerance = 1e-5;

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 12)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void It_costs_the_same_as_with_rows_for_every_store(int seed)
    {
        var window = Draw(seed, leastCostPerMwh: 10);

        var decomposed = WindowClearing.Dispatch(window);

        Assert.Equal(WindowClearing.Dispatch(WithOwnRows(window)).Cost, decomposed.Cost, MoneyTolerance);
        AssertDeliverable(window, decomposed);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void At_negative_prices_no_store_runs_both_ways(int seed)
    {
        var window = Draw(seed, leastCostPerMwh: -90);

        var decomposed = WindowClearing.Dispatch(window);

        AssertDeliverable(window, decomposed);
    }

    /// <summary>The value lies between what a little more energy at the start saves and what a little less costs.</summary>
    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_value_of_stored_energy_is_the_slope_of_the_least_cost(int seed)
    {
        const double NudgeMwh = 1e-4;
        var draws = new RandomGrids(seed);
        var best = new BestSchedule(Steps, stepHours: 1);
        for (var draw = 0; draw < 50; draw++)
        {
            var store = DrawStore(draws);
            var prices = draws.Series(Steps, -20, 80);
            var costOfLess = LeastCost(store, prices, -NudgeMwh);
            var costOfMore = LeastCost(store, prices, NudgeMwh);
            var cost = LeastCost(store, prices, 0);

            var valueAtStart = best.EnergyValues(store)[0] * store.Asset.KeptOver(1);

            Assert.InRange(
                valueAtStart,
                ((cost - costOfMore) / NudgeMwh) - 1e-4,
                ((costOfLess - cost) / NudgeMwh) + 1e-4
            );
        }

        double LeastCost(GridStore store, double[] prices, double moreMwh)
        {
            var nudged = store with { Frame = store.Frame with { StartMwh = store.Frame.StartMwh + moreMwh } };
            return -best.BestProfit(nudged, prices);
        }
    }

    /// <summary>
    /// Half of 40 stores lose 70% of what they charge. At their mean efficiency none would cycle, yet it pays to run the
    /// unit at 30 for two hours by night, so that the others replace 400 MWh at 40. On one bus there is room to keep the
    /// two kinds apart. On twenty they are merged at first, and the gap shows that finer pools are needed.
    /// </summary>
    [Theory]
    [InlineData(1)]
    [InlineData(20)]
    public void A_fleet_is_not_merged_so_far_that_the_commitment_misses_its_gap(int buses)
    {
        const double WithoutStorage = (24 * 100 * 10) + (12 * ((200 * 30) + 200 + (100 * 40)));
        const double Least = WithoutStorage - (400 * (40 - 30)) + (2 * 200);
        double[][] loadMw = [.. Enumerable.Range(0, buses).Select(_ => new double[24])];
        loadMw[0] = [.. Enumerable.Repeat(100.0, 12), .. Enumerable.Repeat(400.0, 12)];
        var withNoLoadCost = Unit(200, 30) with { Curve = [new(0, 200), new(200, 6200)] };
        Branch[] lines = [.. Enumerable.Range(1, buses - 1).Select(bus => Line(0, bus))];
        var setup = Of(loadMw, [Unit(100, 10), withNoLoadCost, Unit(500, 40)], lines);
        var stores = Enumerable.Range(0, 40).Select(StoreAt);
        var window = WindowOf(setup with { Rules = setup.Rules with { MipGap = 0 } }, 24);

        var cleared = StorageClearing.Clear(window with { Storage = new StorageBids([], [.. stores]) });

        Assert.Equal(Least, cleared.Dispatched.Cost, MoneyTolerance);
        Assert.Equal(0, cleared.Commitment.Gap.Amount, MoneyTolerance);

        GridStore StoreAt(int index)
        {
            // They differ in power, so that no two merge exactly.
            var asset = new StorageAsset
            {
                ChargeMw = 10 + index,
                DischargeMw = 10,
                EnergyMwh = 20,
                MaxMwh = 20,
                InitialMwh = 0,
                ChargeEfficiency = index % 2 == 0 ? 1 : 0.3,
            };
            return new GridStore(index / 2 % buses, asset, new PlanFrame(0, 0, []), 24);
        }
    }

    /// <summary>
    /// At −30 each store earns most by turns of charging and discharging. The kernel, which is held to OR-Tools, says how
    /// much.
    /// </summary>
    [Fact]
    public void At_a_negative_price_each_store_of_a_large_fleet_takes_its_best_directions()
    {
        var draws = new RandomGrids(1);
        var assets = Enumerable.Range(0, Stores).Select(_ => DrawStore(draws).Asset with { WearCostPerMwh = 0 });
        GridStore[] stores =
        [
            .. assets.Select(asset => new GridStore(
                0,
                asset,
                new PlanFrame(asset.InitialMwh, asset.InitialMwh, []),
                Steps
            )),
        ];
        double[] prices = [.. Enumerable.Repeat(-30.0, Steps)];
        var setup = Of(
            [
                [.. Enumerable.Repeat(500.0, Steps)],
            ],
            [Unit(1000, -30)]
        );

        var cleared = StorageClearing.Clear(WindowOf(setup, Steps) with { Storage = new StorageBids([], stores) });

        foreach (var (store, award) in stores.Zip(cleared.Dispatched.Awards.Stores))
        {
            var problem = new ArbitrageProblem
            {
                Asset = store.Asset,
                StepHours = 1,
                Prices = prices,
                StartMwh = store.StartMwh,
                EndMwh = store.StartMwh,
            };
            var best = new ArbitrageKernel().Solve(problem, new double[Steps], new double[Steps]);
            Assert.Equal(best, -30 * award.NetMw.Sum(), MoneyTolerance);
        }
    }

    /// <summary>
    /// As one, the short and the long stores could cover the evening with the long ones' energy and the short ones' power.
    /// They cannot, so the unit at 90 must be committed. The drawn efficiencies once decided the pools, and load was lost.
    /// </summary>
    [Fact]
    public void Stores_of_very_different_durations_do_not_hide_the_need_for_a_unit()
    {
        var draws = new RandomGrids(1);
        var stores = Enumerable.Range(0, 200).Select(index => StoreOf(hours: index % 2 == 0 ? 0.5 : 20));
        double[] loadMw = [.. Enumerable.Repeat(200.0, 18), .. Enumerable.Repeat(680.0, 6)];
        var setup = Of([loadMw], [Unit(500, 10), Unit(200, 90, minMw: 100)]);

        var cleared = StorageClearing.Clear(WindowOf(setup, 24) with { Storage = new StorageBids([], [.. stores]) });

        Assert.Equal(0, cleared.Dispatched.Penalties, MoneyTolerance);
        Assert.InRange(cleared.Commitment.Gap.Share(), 0, setup.Rules.MipGap);

        GridStore StoreOf(double hours)
        {
            var asset = new StorageAsset
            {
                ChargeMw = 1,
                DischargeMw = 1,
                EnergyMwh = hours,
                MaxMwh = hours,
                InitialMwh = 0,
                ChargeEfficiency = draws.Between(0.8, 0.95),
            };
            return new GridStore(0, asset, new PlanFrame(0, 0, []), 24);
        }
    }

    private static Window WindowOf(GridSetup setup, int steps) =>
        new GridMarket(setup).WindowOf(
            new GridDay("test", 0, steps),
            GridState.Initial(setup.Grid),
            setup.Forecasts,
            steps
        );

    /// <summary>Stores that may sell reserves are never decomposed, and this grid buys none.</summary>
    private static Window WithOwnRows(Window window)
    {
        var stores = Array.ConvertAll(window.Storage.Stores, store => store with { SellsReserves = true });
        return window with { Storage = window.Storage with { Stores = stores } };
    }

    private static void AssertDeliverable(Window window, Dispatched dispatched)
    {
        var stores = window.Storage.Stores.Zip(dispatched.Awards.Stores).ToList();
        foreach (var (store, award) in stores)
        {
            var levelMwh = store.Frame.StartMwh;
            foreach (var (step, mw) in award.NetMw.Index())
            {
                var limits = store.LimitsAt(step);
                levelMwh = (levelMwh * store.Asset.KeptOver(1)) + store.Asset.StoredMwhAt(mw, 1);
                Assert.InRange(mw, limits.MinMw - QuantityTolerance, limits.MaxMw + QuantityTolerance);
                Assert.InRange(levelMwh, limits.MinMwh - QuantityTolerance, limits.MaxMwh + QuantityTolerance);
            }

            if (store.Frame is { EndMwh: { } endMwh, EndValue: null })
                Assert.Equal(endMwh, levelMwh, QuantityTolerance);
        }

        foreach (var (step, interval) in dispatched.Intervals.Index())
            Assert.Equal(interval.StorageMw.Sum(), stores.Sum(one => one.Second.NetMw[step]), QuantityTolerance);
    }

    private static Window Draw(int seed, double leastCostPerMwh)
    {
        var draws = new RandomGrids(seed);
        var setup = draws.Meshed(Buses, Steps, bus =>
            Unit(draws.Between(40, 150), draws.Between(leastCostPerMwh, 60), bus: bus)
        );
        return WindowOf(setup, Steps) with
        {
            StatusOf = (_, _) => UnitStatus.On,
            Storage = new StorageBids([], [.. Enumerable.Range(0, Stores).Select(_ => DrawStore(draws))]),
        };
    }

    /// <summary>Each kind of term is there in some draws.</summary>
    private static GridStore DrawStore(RandomGrids draws)
    {
        var energyMwh = draws.Between(1, 4);
        var asset = new StorageAsset
        {
            ChargeMw = draws.Between(0.5, 1),
            DischargeMw = draws.Between(0.5, 1),
            EnergyMwh = energyMwh,
            MinMwh = 0.1 * energyMwh,
            MaxMwh = energyMwh,
            InitialMwh = draws.Between(0.2, 0.9) * energyMwh,
            ChargeEfficiency = draws.Between(0.8, 1),
            DischargeEfficiency = draws.Between(0.8, 1),
            SelfDischargePerHour = draws.Below(2) * 0.01,
            WearCostPerMwh = draws.Below(3),
        };
        var targetMwh = draws.Between(0.2, 0.9) * energyMwh;
        var value = draws.Between(10, 60);
        var narrowed = StepLimits.Of(asset) with { MaxMw = 0.4, MinMwh = 0.15 * energyMwh };
        StepLimits[] limits = draws.Below(3) == 0 ? [.. Enumerable.Repeat(narrowed, Steps)] : [];
        PlanFrame[] frames =
        [
            new(asset.InitialMwh, null, limits),
            new(asset.InitialMwh, targetMwh, limits),
            new(asset.InitialMwh, targetMwh, limits, new EndValue(value + 9, value - 9)),
        ];
        var store = new GridStore(draws.Below(Buses), asset, frames[draws.Below(3)], Steps)
        {
            PreferredMw = draws.Series(Steps, -0.4, 0.4),
            DeviationPrice = draws.Below(2) * 0.2,
            NearEndMwh = draws.Below(2) * 0.2,
            NearEndValue = new EndValue(value + 1, value - 1),
        };
        return store.WithBonus(draws.Below(2) == 0 ? draws.Series(Steps, 0, 5) : []);
    }
}
