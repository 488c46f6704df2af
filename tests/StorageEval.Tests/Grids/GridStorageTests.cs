using StorageEval.Core.Assets;
using StorageEval.Core.Grids;
using StorageEval.Markets;
using StorageEval.Markets.Supply.Grid;
using StorageEval.Optimization.Arbitrage;
using static StorageEval.Tests.Grids.TestGrid;

namespace StorageEval.Tests.Grids;

public class GridStorageTests
{
    private static readonly Generator[] MeritOrder = [Unit(100, 10), Unit(100, 50)];

    [Fact]
    public void Equal_offers_share_an_award_pro_rata()
    {
        var awards = Of(
                [
                    [110],
                ],
                MeritOrder
            )
            .Clear(new StorageBids([new(0, 0, 10, 20), new(0, 0, 30, 20), new(0, 0, 5, 60), new(0, 0, -5, 15)], []))
            .Awards;

        AssertNear([2.5, 7.5, 0, 0], awards.BlockMw);
    }

    [Theory]
    [InlineData(-80, -40)]
    [InlineData(80, 60)]
    public void A_schedule_is_cut_to_what_its_line_can_carry(double firmMw, double awardMw)
    {
        var curve = new BidCurve(firmMw, [new(30, 5)]);
        var book = new BlockBook([BidCurve.Empty, curve]);

        var result = Of(
                [
                    [70],
                    [10],
                ],
                MeritOrder,
                Line(0, 1, 50)
            )
            .Clear(new StorageBids(book.Blocks, []));

        Assert.Equal(awardMw, result.Day.Intervals[0].StorageMw[1], 1e-9);
        Assert.Equal(awardMw, book.PointAt(1, result.Awards.BlockMw).Award(curve.FirmMw, curve.Steps), 1e-9);
        Assert.Equal(0, result.Day.Intervals[0].LostLoadMw.Sum());
    }

    [Theory]
    [InlineData(0, -1.1, 10)]
    [InlineData(99, -1, 9900)]
    public void A_sliver_of_a_schedule_is_cut_to_save_a_start_only_if_the_start_would_force_a_surplus(
        double baseMinMw,
        double awardMw,
        double price
    )
    {
        Generator[] units =
        [
            Unit(100, 10, baseMinMw) with
            {
                MustRun = true,
            },
            Unit(50, 80, minMw: 10) with
            {
                Starts = [new(0, 5000)],
                Initial = LongOff,
            },
        ];

        var result = Of(
                [
                    [99],
                ],
                units
            )
            .Clear(new StorageBids([new(0, 0, -1.1)], []));

        AssertNear(
            [awardMw, price, 0],
            [result.Awards.BlockMw[0], result.Day.Intervals[0].Prices[0], result.Day.Intervals[0].SurplusMw[0]]
        );
    }

    [Fact]
    public void Ten_megawatt_hours_bought_deliver_eight_point_one()
    {
        var award = Of(
                [
                    [50, 150],
                ],
                MeritOrder
            )
            .Clear(new StorageBids([], [Store(10, 20, 0.9, startMwh: 0, steps: 2)]))
            .Awards.Stores[0];

        AssertNear([-10, 8.1], award.NetMw);
    }

    [Fact]
    public void A_full_store_does_not_burn_a_surplus_by_charging_and_discharging_at_once()
    {
        var result = Of(
                [
                    [30],
                ],
                [Unit(100, 10, minMw: 40) with { MustRun = true }]
            )
            .Clear(new StorageBids([], [Store(10, 10, 0.8, startMwh: 10, steps: 1)]));

        Assert.Equal(0, result.Awards.Stores[0].NetMw[0], 1e-9);
        Assert.Equal(10, result.Day.Intervals[0].SurplusMw[0], 1e-9);
    }

    [Fact]
    public void A_store_holds_no_more_reserve_than_its_energy_can_sustain()
    {
        var store = Store(10, 10, 1, startMwh: 2, steps: 1) with { SellsReserves = true };

        var result = Of(
                [
                    [100],
                ],
                [Unit(100, 10)]
            )
            .WithReserve(8)
            .Clear(new StorageBids([], [store]));

        Assert.Equal(2, result.Awards.Stores[0].ReserveMw[0][0], 1e-9);
        Assert.Equal(6, result.Day.Intervals[0].Reserves[0].ShortageMw, 1e-9);
    }

    [Theory]
    [InlineData(1, 3)]
    [InlineData(2, 80)]
    [InlineData(3, 80)]
    public void Each_store_of_a_varied_fleet_gets_a_feasible_schedule_that_is_its_best_at_the_prices(
        int seed,
        int count
    )
    {
        var random = new RandomGrids(seed);
        var setup = random.Meshed(4, steps: 8, bus =>
            random.Committed(bus) with
            {
                Initial = null,
                RampDownMwPerHour = 1000,
            }
        );
        GridStore[] kinds =
        [
            .. Enumerable
                .Range(0, count)
                .Select(_ =>
                    Store(0.5, random.Between(0.5, 3), random.Between(0.85, 1), 0.25, steps: 8) with
                    {
                        Bus = random.Below(4),
                    }
                ),
        ];
        GridStore[] stores =
        [
            .. kinds,
            kinds[0],
            Store(1.5, 3 * kinds[0].Asset.MaxMwh, kinds[0].Asset.ChargeEfficiency, 0.75, steps: 8) with
            {
                Bus = kinds[0].Bus,
            },
        ];

        var result = setup.Clear(new StorageBids([], stores));

        foreach (var (store, award) in stores.Zip(result.Awards.Stores))
        {
            var socMwh = store.Frame.StartMwh;
            Assert.All(award.NetMw, mw =>
                Assert.InRange(socMwh += store.Asset.StoredMwhAt(mw, 1), -1e-7, store.Asset.MaxMwh + 1e-7)
            );
            Assert.Equal(store.Frame.StartMwh, socMwh, 1e-7);
            double[] prices = [.. result.Day.Intervals.Select(interval => interval.Prices[store.Bus])];
            var best = new ArbitrageKernel().Solve(
                store.Frame.At(store.Asset, 1, prices),
                new double[8],
                new double[8]
            );
            Assert.Equal(best, award.NetMw.Zip(prices, (mw, price) => mw * price).Sum(), 1e-4);
        }
    }

    [Fact]
    public void Units_are_committed_again_when_merged_stores_promise_more_than_they_can_give()
    {
        // Together they seem able to give 40 MW for an hour, but those with power have no energy and those with energy no power.
        GridStore[] stores =
        [
            .. Enumerable
                .Range(0, 40)
                .Select(index => index % 2 == 0 ? Spent(2, 0.1 + (1e-4 * index)) : Spent(0.1 + (1e-4 * index), 2)),
        ];
        var setup = Of(
            [
                [130],
            ],
            [Unit(100, 10), Unit(100, 50, minMw: 20) with { Initial = LongOff }]
        );

        var cleared = setup.Clear(new StorageBids([], stores)).Day.Intervals[0];

        Assert.Equal((0, 50), (cleared.LostLoadMw[0], cleared.Prices[0]));

        static GridStore Spent(double mw, double mwh) =>
            Store(mw, mwh, 1, mwh, steps: 1) with
            {
                Frame = new PlanFrame(mwh, null, []),
            };
    }

    private static GridStore Store(double mw, double mwh, double efficiency, double startMwh, int steps) =>
        new(
            0,
            new StorageAsset
            {
                ChargeMw = mw,
                DischargeMw = mw,
                EnergyMwh = mwh,
                MaxMwh = mwh,
                InitialMwh = startMwh,
                ChargeEfficiency = efficiency,
                DischargeEfficiency = efficiency,
            },
            new PlanFrame(startMwh, startMwh, []),
            steps
        );
}
