using StorageEval.Tests.Support;

namespace StorageEval.Tests.Markets;

/// <summary>Arbitrage on PJM's and ERCOT's prices, against optima computed by separate programs on SciPy's HiGHS.</summary>
public class RealPriceTests
{
    private const string DayAhead2016 = "pjm_da_hrl_lmps_rto_2016.csv";
    private const string RealTime2016 = "pjm_rt_hrl_lmps_rto_2016.csv";
    private const string DayAhead2017 = "pjm_da_hrl_lmps_rto_2017.csv";

    [Theory]
    [InlineData("2017-01-09", "2017-01-09", "power_mw: 100, energy_mwh: 100", 7_820.333)]
    [InlineData("2017-03-12", "2017-03-12", "power_mw: 100, energy_mwh: 100", 2_667.349)]
    [InlineData("2017-11-05", "2017-11-05", "power_mw: 100, energy_mwh: 100", 1_378.261)]
    [InlineData("2017-09-21", "2017-09-21", "power_mw: 100, energy_mwh: 100", 4_988.392)]
    [InlineData("2017-01-01", "2017-12-31", "power_mw: 100, energy_mwh: 100", 831_084.34)]
    [InlineData("2017-01-01", "2017-12-31", "power_mw: 1, energy_mwh: 4", 24_780.946)]
    [InlineData("2017-01-01", "2017-12-31", "power_mw: 1, energy_mwh: 4, degradation_cost_per_mwh: 5", 10_127.978)]
    public async Task Day_ahead_profit_is_the_independent_optimum(string from, string to, string asset, double profit)
    {
        foreach (var solver in new[] { "auto", "ortools" })
        {
            var run = await RunAsync(
                $"day_ahead: {{prices: {Prices(DayAhead2017)}}}",
                asset,
                $"period: {{from: {from}, to: {to}}}\nsolver: {solver}"
            );
            AssertClose(profit, run.Total("profit"));
        }
    }

    [Theory]
    [InlineData(2013, 17_276.30)]
    [InlineData(2014, 33_050.05)]
    [InlineData(2015, 24_287.95)]
    [InlineData(2016, 17_963.99)]
    [InlineData(2017, 15_215.21)]
    public async Task Five_years_at_ninety_percent_round_trip(int year, double profit)
    {
        var prices =
            year == 2017
                ? Prices(DayAhead2017)
                : $"{{file: {Prices("pjm_da_rto_price_and_demand_bid_2013-2016.csv.gz")}, column: price, timezone: UTC}}";

        var run = await RunAsync(
            $"day_ahead: {{prices: {prices}}}",
            $"power_mw: 1, energy_mwh: 2, charge_efficiency: {Math.Sqrt(0.9)}, discharge_efficiency: {Math.Sqrt(0.9)}",
            $"period: {{from: {year}-01-01, to: {year}-12-31}}"
        );

        AssertClose(profit, run.Total("profit"));
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("ortools")]
    public async Task Two_settlements_in_2016(string solver)
    {
        var run = await RunAsync(
            $"day_ahead: {{prices: {Prices(DayAhead2016)}}}, real_time: {{prices: {Prices(RealTime2016)}}}",
            "power_mw: 1, energy_mwh: 4",
            $"solver: {solver}"
        );

        AssertClose(29_168.122, run.Total("day_ahead_revenue"));
        AssertClose(9_655.196, run.Total("real_time_revenue"));
        AssertClose(38_823.318, run.Total("profit"));
    }

    [Fact]
    public async Task Real_time_alone_in_2016() =>
        AssertClose(
            35_534.925,
            (await RunAsync($"real_time: {{prices: {Prices(RealTime2016)}}}", "power_mw: 1, energy_mwh: 4")).Total(
                "profit"
            )
        );

    [Fact]
    public async Task Backcasting_keeps_nine_tenths_of_perfect_foresight()
    {
        var run = await RunAsync(
            $"day_ahead: {{prices: {Prices(DayAhead2017)}}}",
            "power_mw: 100, energy_mwh: 100",
            strategy: "forecast: backcast,"
        );

        // From a separate program on HiGHS: 90.1% of the perfect 831,084.34, with the first day left out.
        AssertClose(748_849.930, run.Total("profit"));
    }

    [Fact]
    public async Task Looking_to_the_end_earns_the_optimum_of_one_horizon()
    {
        var run = await RunAsync(
            $"day_ahead: {{prices: {Prices(DayAhead2017)}}}",
            "power_mw: 1, energy_mwh: 100",
            "period: {from: 2017-07-01, to: 2017-07-31}",
            "lookahead_days: 30,"
        );

        AssertClose(5_849.204, run.Total("profit"));
    }

    // In the first row, charging while discharging at negative prices would give 4,897.099.
    [Theory]
    [InlineData("ercot_rt_15min_hubs_2023_eia.csv.gz", "column: West LMP", "2023-04-01", "2023-04-30", 0, 4_882.485)]
    [InlineData("ercot_dam_spp_2023.csv.gz", "node: HB_NORTH", "2023-01-01", "2023-12-31", 5, 128_435.29)]
    public async Task Ercot_profit_is_the_independent_optimum(
        string file,
        string series,
        string from,
        string to,
        double wear,
        double profit
    )
    {
        var run = await MarketRun.OfAsync(
            $$"""
            timezone: America/Chicago
            period: {from: {{from}}, to: {{to}} }
            market: {day_ahead: {prices: {file: {{Prices(file)}}, {{series}} } } }
            aggregators: [{name: a, assets: [{name: b, power_mw: 1, energy_mwh: 2, degradation_cost_per_mwh: {{wear}} }]}]
            """
        );

        AssertClose(profit, run.Total("profit"));
    }

    internal static string Prices(string file) => $"'{Checkout.RealData("prices/" + file)}'";

    private static void AssertClose(double expected, double actual) => Assert.Equal(expected, actual, 1e-6 * expected);

    private static Task<StudyRun> RunAsync(string market, string asset, string keys = "", string strategy = "") =>
        MarketRun.OfAsync(
            $$"""
            timezone: America/New_York
            {{keys}}
            market: { {{market}} }
            aggregators: [{name: a, {{strategy}} assets: [{name: b, {{asset}} }]}]
            """
        );
}
