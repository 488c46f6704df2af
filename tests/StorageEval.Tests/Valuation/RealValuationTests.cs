using StorageEval.Tests.Support;

namespace StorageEval.Tests.Valuation;

/// <summary>Valuations on real prices, against optima from separate programs on SciPy's HiGHS and against DER-VET.</summary>
public class RealValuationTests
{
    public static TheoryData<string, string, int, double, double> LongHorizons =>
        new()
        {
            { "2017-07-01", "2017-07-31", 6, 3_462.188, 4_155.810 },
            { "2017-07-01", "2017-07-31", 24, 5_536.363, 5_764.496 },
            { "2017-07-01", "2017-07-31", 100, 5_536.363, 5_849.204 },
            { "2017-01-01", "2017-12-31", 4, 24_780.946, 27_596.208 },
            { "2017-01-01", "2017-12-31", 100, 41_865.342, 52_413.205 },
        };

    [Fact]
    public async Task Ercot_energy_with_three_reserves()
    {
        var reserves = Prices("ercot_dam_as_mcpc_2023.csv");

        var run = await StudyRun.OfAsync(
            $$$"""
            study: valuation
            timezone: America/Chicago
            assets: [{name: b1, power_mw: 1, energy_mwh: 2, degradation_cost_per_mwh: 5}]
            services:
              energy: {prices: {file: {{{Prices("ercot_dam_spp_2023.csv.gz")}}}, node: HB_NORTH}}
              reserves:
                - {name: reg_up, direction: up, prices: {file: {{{reserves}}}, column: REGUP}, deployed: 0.15}
                - {name: reg_down, direction: down, prices: {file: {{{reserves}}}, column: REGDN}, deployed: 0.15}
                - {name: rrs, direction: up, prices: {file: {{{reserves}}}, column: RRS}}
            """
        );

        Assert.Equal(374_894.11, run.Total("profit"), 1e-4 * 374_894.11);
    }

    [Theory]
    [InlineData(1, 104.53695)]
    [InlineData(0.7, 214.68785)]
    public async Task Pjm_regulation_on_the_two_second_signal(double minScore, double profit)
    {
        var prices = Prices("pjm_reg_zone_prelim_bill_2016.csv.gz");

        var run = await StudyRun.OfAsync(
            $$$"""
            study: valuation
            timezone: America/New_York
            period: {from: 2016-07-22, to: 2016-07-22}
            assets: [{name: b1, power_mw: 1, energy_mwh: 1, degradation_cost_per_mwh: 20}]
            services:
              energy: {prices: {{{Prices("pjm_da_hrl_lmps_rto_2016.csv")}}} }
              regulation:
                prices: {file: {{{prices}}}, column: rmccp}
                performance_prices: {file: {{{prices}}}, column: rmpcp}
                signal: {file: {{{Prices("pjm_regd_2s_2020-07-22.csv.gz")}}}, repeat: true}
                min_score: {{{minScore}}}
                settle_energy: false
            """
        );

        Assert.Equal(profit, run.Total("profit"), 1e-6 * profit);
        Assert.InRange(run.Member("replay", "score"), 0.6, run.Member("replay", "planned_score"));
    }

    [Fact]
    public async Task Dervet_caiso_case_within_one_percent()
    {
        string Column(string name) =>
            $"{{file: {Checkout.RealData("peer-cases/dervet-caiso-market/timeseries.csv")}, column: '{name}'}}";

        // DER-VET pays 2 on each MWh discharged; over a closed cycle that equals this on each MWh either way.
        var wearPerMwh = 2 / (1 + (1 / 0.85));
        var run = await StudyRun.OfAsync(
            $$$"""
            study: valuation
            timezone: Etc/GMT+8
            assets:
              - {name: b1, power_mw: 1, energy_mwh: 4, initial_soc: 0, charge_efficiency: 0.85, discharge_efficiency: 1, degradation_cost_per_mwh: {{{wearPerMwh}}}}
            services:
              energy: {prices: {{{Column("DA Price ($/kWh)")}}} }
              reserves:
                - {name: up, direction: up, prices: {{{Column("Reg Up Price ($/kW)")}}}, deployed: 0.3}
                - {name: down, direction: down, prices: {{{Column("Reg Down Price ($/kW)")}}}, deployed: 0.15}
              sustain_at: start
            """
        );

        // Its yearly net value, before 10,000 of fixed upkeep.
        Assert.Equal(177_621.63, run.Total("profit"), 0.01 * 177_621.63);

        // A separate program gives DER-VET's figures to the cent under its rules, and these under ours.
        Assert.Equal(
            [177_644.43, 87_725.63, 84_323.55],
            [run.Total("profit"), run.Revenue("up"), run.Revenue("down")],
            (expected, found) => Math.Abs(expected - found) < 1e-5 * expected
        );
    }

    [Theory]
    [MemberData(nameof(LongHorizons))]
    public async Task Every_method_finds_the_long_horizon_optimum(
        string from,
        string to,
        int energyMwh,
        double dayByDay,
        double whole
    )
    {
        foreach (var method in new[] { "direct", "admm", "sensitivities" })
        {
            var run = await StudyRun.OfAsync(
                $$$"""
                study: valuation
                timezone: America/New_York
                period: {from: {{{from}}}, to: {{{to}}}}
                assets: [{name: b1, power_mw: 1, energy_mwh: {{{energyMwh}}}}]
                horizon: all
                services: {energy: {prices: {{{Prices("pjm_da_hrl_lmps_rto_2017.csv")}}} }}
                solve: {method: {{{method}}}}
                """
            );

            Assert.Equal(whole, run.Total("profit"), (method == "direct" ? 1e-6 : 1e-4) * whole);
            Assert.Equal(dayByDay, run.Member("solve", "day_by_day_profit"), 1e-6 * dayByDay);
            Assert.InRange(run.Member("solve", "gap"), (whole - 0.0005 - run.Total("profit")) / whole, 1e-4);
        }
    }

    private static string Prices(string name) => Checkout.RealData($"prices/{name}");
}
