using StorageEval.Tests.Support;

namespace StorageEval.Tests.Grids;

public class PublishedGridTests
{
    /// <summary>MATPOWER's DC model, solved apart from this project; Egret publishes the same for cases 3, 30 and 300.</summary>
    [Theory]
    [InlineData("case3_lmbd", 5693.803333)]
    [InlineData("case5_pjm", 17479.90)]
    [InlineData("case14_ieee", 2051.53)]
    [InlineData("case24_ieee_rts", 61001.24)]
    [InlineData("case30_ieee", 7504.440462)]
    [InlineData("case118_ieee", 93132.68)]
    [InlineData("case118_ieee__api", 234168.63)]
    [InlineData("case300_ieee", 517585.534856)]
    [InlineData("case2000_goc", 943645)]
    [InlineData("case2383wp_k", 1796340.10)]
    public async Task A_MATPOWER_case_costs_what_its_DC_optimal_power_flow_does(string name, double cost) =>
        Assert.Equal(cost, (await RunAsync($"matpower/pglib_opf_{name}.m")).Total("production_cost"), 1e-5 * cost);

    [Fact]
    public async Task RTS_GMLC_has_the_cost_and_prices_that_MATPOWER_prints()
    {
        var run = await RunAsync("rts-gmlc/reference/matpower/RTS_GMLC.m");

        Assert.Equal(225_806.07, run.Total("production_cost"), 0.005);
        Assert.Equal(
            Enumerable.Repeat(34.009, 73),
            run.Column("prices", "price").Select(price => Math.Round(price, 3))
        );
    }

    [Fact]
    public async Task The_PGLib_case_of_6_July_costs_the_best_known_within_the_gap()
    {
        const double BestCost = 3_729_194.92,
            BestBound = 3_728_825.77;

        var run = await RunAsync("unit-commitment/pglib-uc/rts_gmlc/2020-07-06.json");

        Assert.InRange(run.Total("production_cost"), BestBound, BestCost + (double)run.Summary["solve"]!["gap_cost"]!);
        Assert.InRange((double)run.Summary["solve"]!["gap"]!, 0, 0.01);
        Assert.Equal(48, run.Column("prices", "price").Length);
    }

    [Fact]
    public async Task A_day_of_RTS_GMLC_serves_the_published_load_at_about_the_cost_of_PLEXOS()
    {
        var run = await StudyRun.OfAsync(
            $$"""
            study: market
            timezone: America/Phoenix
            period: {from: 2020-07-05, to: 2020-07-05}
            market:
              grid: {path: '{{Checkout.RealData("rts-gmlc")}}', exclude: [CSP]}
            """
        );

        var plexos = File.ReadLines(
                Checkout.RealData("rts-gmlc/reference/plexos-allTX/PLEXOS_DA_solution_generation.csv")
            )
            .Skip(1)
            .Take(24);
        TestGrid.AssertNear(
            [.. plexos.Select(row => row.Split(',').Skip(1).Sum(double.Parse))],
            run.Column("system", "load_mw"),
            1e-3
        );
        Assert.Equal(2_129_504.82, run.Total("production_cost"), 0.02 * 2_129_504.82);
    }

    [Fact]
    public async Task Two_days_of_the_24_bus_system_cost_about_what_they_do_in_Prescient()
    {
        var run = await StudyRun.OfAsync(
            $$"""
            study: market
            timezone: America/Phoenix
            period: {from: 2020-07-10, to: 2020-07-11}
            market:
              grid: '{{Checkout.RealData("rts-gmlc/reference/prescient-network/input")}}'
              day_ahead: {mip_gap: 0.001}
              real_time: {lookahead_steps: 3, quick_start_hours: 0}
            """
        );

        Assert.Equal(37_897.341848 + 38_783.78513, run.Total("load_mwh"), 1e-3);
        Assert.Equal(514_134.27 + 663_812.24, run.Total("production_cost"), 0.02 * 1_177_946);
    }

    private static Task<StudyRun> RunAsync(string file) =>
        StudyRun.OfAsync($"study: market\nmarket: {{grid: '{Checkout.RealData(file)}'}}");
}
