using StorageEval.Tests.Grids.Reference;
using StorageEval.Tests.Support;
using static StorageEval.Tests.Grids.Reference.GridCase;

namespace StorageEval.Tests.Grids;

/// <summary>Small grids on which release 0.2.0 was wrong. Stores are 95% efficient each way unless a test says so.</summary>
public sealed class GridFaultTests(SharedSilo silo) : IClassFixture<SharedSilo>
{
    /// <summary>Solvers' rounding, and the tokens that break ties, in costs of some hundred thousand.</summary>
    private const double MoneyTolerance = 0.1;

    /// <summary>Per MWh.</summary>
    private const double PriceTolerance = 0.01;

    /// <summary>In MW or MWh.</summary>
    private const double QuantityTolerance = 0.001;

    private const double RoundTrip = 0.95 * 0.95;

    private static readonly CaseUnit Base = new(1000, 20);
    private static readonly Trading Schedule = new("schedule");

    [Fact]
    public async Task A_competitive_store_charges_only_from_what_the_cheap_unit_has_to_spare()
    {
        var run = await RunToLeastCostAsync(TwoLevels(995, 1195), Schedule);

        // 60 MWh bought at 20 replace 54.15 at 100.
        Assert.Equal(712_800, run.Figure("baseline", "production_cost"), MoneyTolerance);
        Assert.Equal(708_585, run.Total("production_cost"), MoneyTolerance);
        Assert.Equal(0, run.Total("profit"), MoneyTolerance);
    }

    [Fact]
    public async Task A_competitive_store_charges_only_with_what_its_line_has_to_spare()
    {
        var run = await RunToLeastCostAsync(BehindALine(nightLoadMw: 97), Schedule);

        Assert.Equal(836_751, run.Total("production_cost"), MoneyTolerance);
        Assert.Equal(0, run.Total("profit"), MoneyTolerance);
    }

    [Fact]
    public async Task A_store_sells_no_more_in_the_peak_than_it_can_buy_back_before_midnight()
    {
        var grid = LatePeak(lastHoursMw: 980) with { Stores = [new CaseStore(300, 1200)] };

        var run = await RunToLeastCostAsync(grid, Schedule);

        Assert.Equal(285_172.30, run.Total("production_cost"), MoneyTolerance);
        Assert.Equal(0, run.Total("profit"), MoneyTolerance);
        Assert.Equal(20 / RoundTrip, run.Column("prices", "price").Max(), PriceTolerance);
    }

    [Fact]
    public async Task A_monopolist_stops_charging_where_the_price_would_jump()
    {
        var grid = TwoLevels(970, 1370);

        var run = await silo.RunAsync(grid, Schedule with { Conduct = "strategic" });

        // 360 MWh bought at 20, and 324.9 sold at 100.
        Assert.Equal(25_290, MonopolyProgram.Profit(grid).Lower, MoneyTolerance);
        Assert.Equal(25_290, run.Total("profit"), MoneyTolerance);
    }

    [Fact]
    public async Task A_curve_sells_only_energy_that_was_stored()
    {
        var run = await RunToLeastCostAsync(BehindALine(nightLoadMw: 90), new Trading("curve"));

        Assert.Equal(829_170, run.Total("production_cost"), MoneyTolerance);
        Assert.Equal(0, run.ShortfallMwh, QuantityTolerance);
    }

    [Fact]
    public async Task Curves_reach_the_least_cost_through_real_time()
    {
        CaseUnit[] units = [new(350, 12), new(150, 24), new(150, 36), new(120, 48), new(100, 70), new(400, 180)];
        var grid = new GridCase(units, DailyWave(meanMw: 740, swingMw: 230, peakHour: 18))
        {
            Renewables = [new CaseRenewable(0, DailyWave(meanMw: 0, swingMw: 300, peakHour: 12))],
            Stores = LargeFleet(longBus: 0, shortBus: 0),
        };

        var run = await RunToLeastCostAsync(grid, new Trading("curve", RealTimeMinutes: 60));

        var dayAheadOnly = await silo.RunAsync(grid, new Trading("operator"));
        Assert.True(dayAheadOnly.Total("profit") > 0);
        Assert.Equal(dayAheadOnly.Total("profit"), run.Total("profit"), MoneyTolerance);
    }

    [Fact]
    public async Task A_slow_unit_is_not_left_off_for_energy_that_storage_cannot_deliver()
    {
        var slow = new CaseUnit(200, 60)
        {
            Commitment = new CaseCommitment(BeginsOn: false)
            {
                StartCost = 500,
                MinUpHours = 4,
                MinDownHours = 4,
            },
        };
        var grid = TwoLevels(990, 1060) with { Units = [Base, slow] };

        var run = await RunToLeastCostAsync(grid, new Trading("curve", RealTimeMinutes: 60));

        Assert.Equal(517_202, run.Total("production_cost"), MoneyTolerance);
        Assert.Equal(0, run.Total("lost_load_mwh"), QuantityTolerance);
    }

    [Fact]
    public async Task Without_forecast_errors_real_time_repeats_the_operators_schedule()
    {
        CaseUnit[] units =
        [
            new(400, 16),
            new(200, 27) { Bus = 1 },
            new(400, 43) { Bus = 1 },
            new(120, 52) { Bus = 2 },
            new(400, 140) { Bus = 2 },
        ];
        var grid = new GridCase(units, DailyWave(75, 20, 18), DailyWave(150, 40, 18), DailyWave(520, 140, 18))
        {
            Lines = [new CaseLine(0, 1, 400), new CaseLine(1, 2, 250), new CaseLine(0, 2, 280)],
            Renewables = [new CaseRenewable(0, DailyWave(meanMw: 300, swingMw: 210, peakHour: 2))],
            Stores = LargeFleet(longBus: 2, shortBus: 0),
        };

        var run = await RunToLeastCostAsync(grid, new Trading("operator", RealTimeMinutes: 60));

        var dayAheadOnly = await silo.RunAsync(grid, new Trading("operator"));
        Assert.Equal(dayAheadOnly.Total("profit"), run.Total("profit"), MoneyTolerance);
        TestGrid.AssertNear(run.Column("dispatch", "day_ahead_mw"), run.Column("dispatch", "mw"), QuantityTolerance);
    }

    [Fact]
    public async Task A_store_does_not_dump_energy_to_reach_its_midnight_state()
    {
        // The store fills on spare wind, for three last hours whose load then turns out too low to take it all.
        var grid = new GridCase([Base with { MinMw = 500 }], Hourly((24, 700)))
        {
            ActualLoadMw = Hourly((21, 700), (3, 560)),
            Renewables = [new CaseRenewable(0, Hourly((21, 500), (3, 0)))],
            Stores = [new CaseStore(300, 1200)],
        };

        var run = await silo.RunAsync(grid, new Trading("operator", RealTimeMinutes: 60));

        Assert.InRange(run.Column("prices", "price", "real_time").Min(), -PriceTolerance, 20);
        Assert.Equal(0, run.Total("surplus_mwh"), QuantityTolerance);
    }

    [Fact]
    public async Task A_store_does_not_refill_at_any_price_to_reach_its_midnight_state()
    {
        var grid = LatePeak(lastHoursMw: 880) with
        {
            ActualLoadMw = LatePeak(lastHoursMw: 990).LoadMw[0],
            Stores = [new CaseStore(300, 800, InitialSoc: 0.75)],
        };

        var run = await silo.RunAsync(grid, new Trading("operator", RealTimeMinutes: 60));

        // Stored energy is worth no more than the dearest offer and the losses on it.
        Assert.InRange(run.Column("prices", "price", "real_time").Max(), 20, (100 / RoundTrip) + PriceTolerance);
        Assert.Equal(0, run.Total("lost_load_mwh"), QuantityTolerance);
    }

    [Fact]
    public async Task A_unit_is_kept_on_only_for_a_surplus_that_a_store_can_take_by_cycling()
    {
        var coal = new CaseUnit(200, 20)
        {
            MinMw = 100,
            Commitment = new CaseCommitment(BeginsOn: true) { StartCost = 500 },
        };
        var grid = new GridCase([coal, new CaseUnit(200, 60)], Hourly((8, 97), (16, 150)))
        {
            MipGap = 0.01,
            Stores = [new CaseStore(20, 20)],
        };

        var run = await silo.RunAsync(grid, new Trading("operator"));

        const double LeastCost = 67_183.93;
        var gapCost = run.Figure("solve", "gap_cost");
        Assert.Equal(LeastCost, LeastCostProgram.Solve(grid).Upper, MoneyTolerance);
        Assert.InRange(run.Total("production_cost"), LeastCost - MoneyTolerance, LeastCost + gapCost + MoneyTolerance);
        Assert.InRange(run.Figure("solve", "mip_gap"), 0, grid.MipGap);
    }

    [Fact]
    public async Task At_a_negative_price_the_operator_finds_the_best_turns_of_charging_and_discharging()
    {
        var grid = new GridCase([new CaseUnit(200, -30)], Hourly((24, 100)))
        {
            LookaheadHours = 0,
            Stores = [new CaseStore(10, 10) { ChargeEfficiency = 0.9, DischargeEfficiency = 0.9 }],
        };

        var run = await RunToLeastCostAsync(grid, new Trading("operator"));

        Assert.Equal(658.67, run.Total("profit"), MoneyTolerance);
    }

    [Fact]
    public async Task A_schedule_that_just_fills_its_line_is_paid_the_offer_that_it_displaces()
    {
        var store = new CaseStore(10, 20, InitialSoc: 0)
        {
            Bus = 1,
            ChargeEfficiency = 1,
            DischargeEfficiency = 1,
            DegradationCostPerMwh = 1,
        };
        var grid = CityAndSite() with { Renewables = [new CaseRenewable(1, Hourly((24, 3)))], Stores = [store] };

        var run = await silo.RunAsync(grid, Schedule with { Conduct = "price-taker" });

        // The store buys 20 MWh at 20, pays 40 for degradation, and sells at the price of the wind that it curtails.
        TestGrid.AssertNear([0, 0], run.Column("prices", "price", CaseScenario.BusName(1))[18..20], PriceTolerance);
        Assert.Equal(-440, run.Total("profit"), MoneyTolerance);
    }

    [Fact]
    public async Task A_minimum_output_that_just_fills_its_line_sets_no_penalty_price()
    {
        var city = CityAndSite();
        var grid = city with { Units = [.. city.Units, new CaseUnit(20, 5) { Bus = 1, MinMw = 10 }] };

        var run = await silo.RunAsync(grid, Schedule);

        // Nothing is dumped, and one more MW at the site would come from its own unit.
        Assert.Equal(0, run.Total("surplus_mwh"), QuantityTolerance);
        Assert.All(run.Column("prices", "price", CaseScenario.BusName(1)), price =>
            Assert.Equal(5, price, PriceTolerance)
        );
    }

    [Fact]
    public async Task A_quick_unit_started_in_real_time_ramps_as_far_as_load_needs()
    {
        var quick = new CaseUnit(100, 40)
        {
            MinMw = 10,
            RampMwPerHour = 10,
            Commitment = new CaseCommitment(BeginsOn: false) { StartCost = 100 },
        };
        var grid = new GridCase([new CaseUnit(100, 10), quick], Hourly((24, 100)))
        {
            ActualLoadMw = [.. Enumerable.Range(1, 24).Select(hour => 100.0 + (10 * Math.Min(hour, 8)))],
        };

        var run = await silo.RunAsync(grid, Schedule with { RealTimeMinutes = 60 });

        Assert.Equal(0, run.Total("lost_load_mwh"), QuantityTolerance);
        Assert.Equal((2400 * 10) + (1640 * 40) + 100, run.Total("production_cost"), MoneyTolerance);
    }

    [Fact]
    public async Task Load_is_not_shed_to_spare_a_cheap_shortage_of_reserve()
    {
        // The slow unit is needed at noon. It must then run an hour at a load of 50, which leaves 5 MW to turn down.
        var loadMw = StudyRun.Values("2025-03-03T00:00", "1h", Hourly((12, 50), (1, 201), (1, 100), (10, 50)));
        var run = await silo.RunAsync(
            $$"""
            study: market
            timezone: UTC
            market:
              day_ahead: {mip_gap: 0, lookahead_hours: 0}
              grid:
                load_mw: {{loadMw}}
                reserves: [{name: down, direction: down, requirement_mw: 10, shortage_price: 5}]
                generators:
                  - {name: slow, min_mw: 45, max_mw: 100, cost_per_mwh: 20, min_up_hours: 3, initial_mw: 0}
                  - {name: quick, max_mw: 100, cost_per_mwh: 30}
            """
        );

        Assert.Equal(1, run.Total("lost_load_mwh"), QuantityTolerance);
        Assert.Equal((1300 * 20) + (100 * 30), run.Total("production_cost"), MoneyTolerance);
    }

    /// <summary>Twelve hours of each load, 1,000 MW at 20 and the rest at 100, and an empty twelve-hour store.</summary>
    private static GridCase TwoLevels(double nightMw, double dayMw) =>
        new([Base, new CaseUnit(1000, 100)], Hourly((12, nightMw), (12, dayMw)))
        {
            Stores = [new CaseStore(100, 1200, InitialSoc: 0)],
        };

    /// <summary>An empty store in a town that gets 100 MW at 20 over a line, and makes the rest at 100.</summary>
    private static GridCase BehindALine(double nightLoadMw) =>
        new(
            [new CaseUnit(5000, 20), new CaseUnit(1000, 100) { Bus = 1 }],
            Hourly((12, 1000), (12, 2000)),
            Hourly((12, nightLoadMw), (12, 160))
        )
        {
            Lines = [new CaseLine(0, 1, 100)],
            Stores = [new CaseStore(50, 600, InitialSoc: 0) { Bus = 1 }],
        };

    /// <summary>An evening peak that nearly exhausts the grid, and two hours after it.</summary>
    private static GridCase LatePeak(double lastHoursMw) =>
        new([Base, new CaseUnit(100, 100)], Hourly((17, 400), (5, 1090), (2, lastHoursMw)));

    /// <summary>A city whose price is 20, and 80 from 18:00 to 20:00, and a site without load on a 10 MW line.</summary>
    private static GridCase CityAndSite() =>
        new([new CaseUnit(200, 20), new CaseUnit(200, 80)], Hourly((18, 100), (2, 300), (4, 100)), Hourly((24, 0)))
        {
            Lines = [new CaseLine(1, 0, 10)],
        };

    private static CaseStore[] LargeFleet(int longBus, int shortBus) =>
        [
            new(250, 1000) { Bus = longBus, DegradationCostPerMwh = 2 },
            new(150, 300) { Bus = shortBus, DegradationCostPerMwh = 1 },
        ];

    private static double[] DailyWave(double meanMw, double swingMw, int peakHour) =>
        [
            .. Enumerable
                .Range(0, 24)
                .Select(hour => meanMw + (swingMw * Math.Cos(2 * Math.PI * (hour - peakHour) / 24)))
                .Select(mw => Math.Max(0, Math.Round(mw))),
        ];

    /// <summary>Runs a case and holds it to the reference program, which the test's own figures then check too.</summary>
    private async Task<MemoryRun> RunToLeastCostAsync(GridCase grid, Trading trading)
    {
        var run = await silo.RunAsync(grid, trading);
        Assert.Equal(LeastCostProgram.Solve(grid).Upper, run.SystemCost, MoneyTolerance);
        return run;
    }
}
