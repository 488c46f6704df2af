using StorageEval.Tests.Support;
using static StorageEval.Tests.Markets.MarketRun;

namespace StorageEval.Tests.Markets;

/// <summary>
/// Planning the day-ahead position together with real time, and services beside both markets on real prices.
/// </summary>
public class JointPlanningTests
{
    private const string Ample = $"power_mw: 1000, energy_mwh: 4000, {Lossless}";

    [Theory]
    [InlineData("planning: sequential", 4_899.484)]
    [InlineData("planning: joint", 7_616.336)]
    [InlineData("planning: joint, bids: curve", 7_616.336)]
    [InlineData("planning: joint, bids: operator", 7_616.336)]
    public async Task July_2016_in_both_markets_earns_the_separately_computed_profit(string bidding, double profit)
    {
        var run = await OfAsync(
            $$"""
            timezone: America/New_York
            period: {from: 2016-07-01, to: 2016-07-31}
            market:
              day_ahead: {prices: '{{Checkout.RealData("prices/pjm_da_hrl_lmps_rto_2016.csv")}}'}
              real_time: {prices: '{{Checkout.RealData("prices/pjm_rt_hrl_lmps_rto_2016.csv")}}'}
            aggregators: [{name: a, {{bidding}}, assets: [{name: b, power_mw: 1, energy_mwh: 4}]}]
            """
        );

        Assert.Equal(profit, run.Total("profit"), 1e-6 * profit);
    }

    // Two hours with spreads of 40 a day ahead and 20 in real time, and slopes of 0.2 and 0.1. With x shifted a day
    // ahead and y in all, they become 40 - 0.4 x and 20 - 0.2 y. Competition closes both. A monopoly maximises
    // x (40 - 0.4 x) + (y - x) (20 - 0.2 y), so 20 - 0.8 x + 0.2 y = 0 and 20 + 0.2 x - 0.4 y = 0.
    [Theory]
    [InlineData("conduct: competitive", 100, 100)]
    [InlineData("conduct: competitive, bids: curve", 100, 100)]
    [InlineData("conduct: competitive, bids: operator", 100, 100)]
    [InlineData("conduct: strategic", 300.0 / 7, 500.0 / 7)]
    [InlineData("conduct: strategic, bids: curve", 300.0 / 7, 500.0 / 7)]
    [InlineData("conduct: price-taker", 1000, 1000)]
    public async Task Each_conduct_shifts_what_the_closed_form_says(string bidding, double positionMw, double outputMw)
    {
        var run = await OneAsync(
            $"day_ahead: {{prices: {Hourly(30, 70)}, price_impact: 0.2}}, "
                + $"real_time: {{step: 30min, prices: {Hourly(40, 60)}, price_impact: 0.1}}",
            $"planning: joint, {bidding}",
            Ample,
            "solve: {gap: 1e-10}"
        );

        Assert.Equal(positionMw, run.Column("dispatch", "day_ahead_mw")[^1], 1e-4);
        Assert.Equal(outputMw, run.Column("dispatch", "mw")[^1], 1e-4);
    }

    [Fact]
    public async Task A_joint_curve_sells_a_day_ahead_only_where_that_beats_the_expected_real_time_price()
    {
        // It expects to sell the second hour at 70 and buy it back at 50, but that hour clears at 25.
        var run = await OneAsync(
            $"day_ahead: {{prices: {Hourly(30, 25)}}}, real_time: {{prices: {Hourly(50, 50)}}}",
            "planning: joint, bids: curve, horizon_end: free, "
                + $"forecast: {{method: file, day_ahead: {Hourly(30, 70)}, real_time: {Hourly(50, 50)}}}",
            $"power_mw: 10, energy_mwh: 400, {Lossless}"
        );

        Assert.Equal([-10, -10], run.Column("dispatch", "day_ahead_mw"));
    }

    [Fact]
    public async Task A_position_does_not_know_of_real_time_after_gate_closure()
    {
        var usual = await ThirdDaysPositionAsync(null);

        Assert.Equal(usual, await ThirdDaysPositionAsync(24 + 12));
        Assert.NotEqual(usual, await ThirdDaysPositionAsync(24 + 11));

        async Task<double[]> ThirdDaysPositionAsync(int? spikeHour)
        {
            double[] dayAhead = [.. Enumerable.Range(0, 72).Select(hour => 30.0 + (hour * 7 % 24))];
            double[] realTime =
            [
                .. Enumerable.Range(0, 72).Select(hour => hour == spikeHour ? -900 : 30.0 + (hour * 5 % 23)),
            ];
            var run = await OneAsync(
                $"day_ahead: {{prices: {Hourly(dayAhead)}}}, real_time: {{prices: {Hourly(realTime)}}}",
                "planning: joint, forecast: backcast",
                "power_mw: 1, energy_mwh: 2"
            );
            return run.Column("dispatch", "day_ahead_mw")[48..];
        }
    }

    [Fact]
    public async Task Joint_planning_is_refused_in_a_single_market()
    {
        var refusal = await Assert.ThrowsAnyAsync<Exception>(() =>
            OneAsync($"day_ahead: {{prices: {Hourly(30, 70)}}}", "planning: joint", Ample)
        );

        Assert.Contains("joint planning spans two markets", refusal.Message);
    }

    [Fact]
    public async Task Non_spinning_reserve_adds_to_profit_through_a_scarce_week_in_ERCOT()
    {
        var nonSpin = $"{{file: '{Checkout.RealData("prices/ercot_dam_as_mcpc_2023.csv")}', column: NSPIN}}";

        var alone = await ProfitAsync("");
        var stacked = await ProfitAsync(
            $"services: {{reserves: [{{name: non_spin, direction: up, prices: {nonSpin}}}]}}"
        );

        Assert.True(stacked > alone, $"{stacked} with the reserve, and {alone} without.");

        static async Task<double> ProfitAsync(string services)
        {
            var run = await OfAsync(
                $$"""
                timezone: America/Chicago
                period: {from: 2023-09-05, to: 2023-09-08}
                market:
                  day_ahead: {prices: {file: '{{Checkout.RealData(
                    "prices/ercot_dam_spp_2023.csv.gz"
                )}}', node: HB_NORTH} }
                  real_time:
                    prices: {file: '{{Checkout.RealData(
                    "prices/ercot_rt_15min_hubs_2023_eia.csv.gz"
                )}}', column: North LMP}
                  {{services}}
                aggregators:
                  - {name: a, assets: [{name: b, power_mw: 100, energy_mwh: 200, degradation_cost_per_mwh: 5}]}
                """
            );
            return run.Total("profit");
        }
    }
}
