using StorageEval.Tests.Support;
using static StorageEval.Tests.Markets.MarketRun;

namespace StorageEval.Tests.Markets;

public class LongPlanTests
{
    /// <summary>Three cheap days and three dear ones, flat within each, so that no single day has a spread.</summary>
    private static readonly string Week = Hourly([.. Enumerable.Range(0, 144).Select(hour => hour < 72 ? 10.0 : 50)]);

    [Theory]
    [InlineData("admm", "schedule", "auto")]
    [InlineData("sensitivities", "curve", "auto")]
    [InlineData("direct", "operator", "ortools")]
    public async Task A_long_duration_fleet_earns_more_with_a_plan(string method, string bids, string solver)
    {
        Task<StudyRun> Run(string plan) =>
            OneAsync(
                $"day_ahead: {{prices: {Week}}}, real_time: {{prices: {Week}}}",
                $"bids: {bids}{plan}",
                $"power_mw: 1, energy_mwh: 100, count: 3, {Lossless}",
                $"solver: {solver}"
            );

        var (daily, planned) = (
            await Run(""),
            await Run($", plan: {{horizon: week, renew_days: 2, method: {method}}}")
        );

        // Each of the three fills its last 50 MWh at 10 and sells them at 50.
        Assert.Equal(0, daily.Total("profit"), 1e-6);
        Assert.Equal(6000, planned.Total("profit"), 6.0);
        Assert.Equal(3, (int)planned.Summary["plans"]!["count"]!);
    }

    [Fact]
    public async Task A_strategic_plan_holds_back_across_days()
    {
        var run = await OneAsync(
            $"day_ahead: {{price_impact: 20, prices: {Week}}}",
            "conduct: strategic, plan: {horizon: week, gap: 0.0001}",
            $"power_mw: 1, energy_mwh: 200, {Lossless}"
        );

        // It moves 0.5 MW for 72 hours each way, which leaves a spread of 20.
        Assert.Equal(720, run.Total("profit"), 0.72);
    }

    [Theory]
    [InlineData(1000, 0)]
    [InlineData(1500, 1)]
    public async Task The_plan_sets_the_capacity_offer(double price, double offerMw)
    {
        // Each MW held through the peak gives up 40 a day, which is 1,240 in the month.
        var run = await OneAsync(
            "day_ahead: {step: 1h, prices: {repeat: true, step: 8h, values: [10, 50, 10]}}, "
                + $"services: {{capacity: {{prices_per_mw_month: {price}, required_hours: 1, obligation: {{hours: 8-16}}}}}}",
            "plan: {horizon: month, renew_days: 31}",
            $"power_mw: 1, energy_mwh: 1, initial_soc: 0, {Lossless}",
            "period: {from: 2024-01-01, to: 2024-01-31}"
        );

        Assert.Equal(offerMw, run.Column("capacity", "storage_mw")[0], 0.01);
        Assert.Equal(Math.Max(price, 1240), run.Total("profit"), 1.5);
    }

    [Fact]
    public async Task A_month_of_a_hundred_hour_store_earns_the_optimum_of_the_whole_month()
    {
        var run = await OfAsync(
            $$"""
            timezone: America/New_York
            period: {from: 2017-07-01, to: 2017-07-31}
            market: {day_ahead: {prices: {{RealPriceTests.Prices("pjm_da_hrl_lmps_rto_2017.csv")}} } }
            aggregators: [{name: a, plan: {horizon: month, renew_days: 16, gap: 0.0001}, assets: [{name: b, power_mw: 1, energy_mwh: 100}]}]
            """
        );

        // Computed by a separate program; day by day gives 5,536.363.
        Assert.Equal(5849.204, run.Total("profit"), 1e-4 * 5849.204);
    }
}
