using StorageEval.Core;
using StorageEval.Tests.Support;
using static StorageEval.Tests.Markets.MarketRun;

namespace StorageEval.Tests.Markets;

/// <summary>Reserves, regulation and capacity beside energy in the market.</summary>
public class MarketServiceTests
{
    private const string January = "period: {from: 2024-01-01, to: 2024-01-31}";

    [Fact]
    public async Task Reserve_is_backed_by_stored_energy()
    {
        var run = await OneAsync(
            $"day_ahead: {{prices: {Hourly(30)}}}, services: {{reserves: [{{name: spin, direction: up, prices: 7}}]}}",
            "bids: schedule",
            $"power_mw: 10, energy_mwh: 4, {Lossless}"
        );

        Assert.Equal([2], run.Column("dispatch", "spin_mw"));
        Assert.Equal(14, run.Total("profit"), 1e-9);
    }

    [Fact]
    public async Task Power_sold_as_reserve_is_not_sold_again_in_real_time()
    {
        // It holds 8 MW, all that its energy backs, so an unforeseen spike can draw only on what it charges first.
        var run = await OneAsync(
            $"day_ahead: {{prices: {Hourly(30, 30)}}}, real_time: {{prices: {Hourly(0, 1000)}}}, services: {{reserves: [{{name: spin, direction: up, prices: {Hourly(0, 7)}}}]}}",
            $"bids: curve, real_time_forecast: {{method: file, real_time: {Hourly(30, 30)}}}",
            $"power_mw: 10, energy_mwh: 16, degradation_cost_per_mwh: 9, {Lossless}"
        );

        Assert.Equal(8, run.Column("dispatch", "spin_mw")[1], 1e-9);
        Assert.Equal(2, run.Column("dispatch", "mw")[1], 1e-9);
    }

    // The price is 10 - 0.1 q, and holding reserve costs nothing.
    [Theory]
    [InlineData("price-taker", 40, 6, 240)]
    [InlineData("price-taker", 400, 0, 0)]
    [InlineData("competitive", 80, 2, 160)]
    [InlineData("strategic", 400, 5, 250)]
    public async Task A_reserve_price_falls_as_the_fleet_grows(
        string conduct,
        double powerMw,
        double price,
        double profit
    )
    {
        var run = await OneAsync(
            $"day_ahead: {{prices: {Hourly(30)}}}, services: {{reserves: [{{name: spin, direction: up, prices: 10, price_impact: 0.1}}]}}",
            $"conduct: {conduct}",
            $"power_mw: {powerMw}, energy_mwh: 4000, {Lossless}"
        );

        Assert.Equal(price, run.Column("service_prices", "price")[0], 0.02);
        Assert.Equal(profit, run.Total("profit"), 0.01);
    }

    [Theory]
    [InlineData(100, 0, 0, 100)]
    [InlineData(5000, 0, 1, 5000)]
    [InlineData(5000, 7520, 0.5, 1240)]
    public async Task Capacity_is_sold_when_it_pays_more_than_it_forgoes(
        double price,
        double impact,
        double soldMw,
        double clearingPrice
    )
    {
        // Each MW held through the peak gives up 40 a day, which is 1,240 in the month.
        var run = await OneAsync(
            "day_ahead: {step: 1h, prices: {repeat: true, step: 8h, values: [10, 50, 10]}}, "
                + $"services: {{capacity: {{prices_per_mw_month: {price}, price_impact: {impact}, required_hours: 1, obligation: {{hours: 8-16}}}}}}",
            "bids: schedule",
            $"power_mw: 1, energy_mwh: 1, initial_soc: 0, {Lossless}",
            January
        );

        Assert.Equal(soldMw, run.Column("capacity", "storage_mw")[0], 1e-9);
        Assert.Equal(clearingPrice, run.Column("capacity", "price")[0], 1e-6);
        Assert.Equal(soldMw * clearingPrice, run.Total("service_revenue"), 1e-6);
    }

    [Theory]
    // Without a forecast on the first day it must not offer blind; it then earns 40 on each of the other 30.
    [InlineData("forecast: backcast", 1, 0, "prices_per_mw_month: 100", 1200)]
    // Competition leaves arbitrage no profit, so all 1,000 MW are worth more as capacity.
    [InlineData("conduct: competitive", 1000, 10, "prices_per_mw_month: 100", 100_000)]
    // It asks 1,240 + q for each MW, which meets 2,240 - q at 500 MW: 500 * 1,740 + 500 * 1,240.
    [InlineData("conduct: strategic", 1000, 0, "prices_per_mw_month: 2240, price_impact: 1", 1_490_000)]
    public async Task A_capacity_offer_follows_the_forecast_and_the_conduct(
        string bidding,
        double sizeMw,
        double energyImpact,
        string capacity,
        double profit
    )
    {
        var run = await OneAsync(
            $"day_ahead: {{step: 1h, price_impact: {energyImpact}, prices: {{repeat: true, step: 8h, values: [10, 50, 10]}}}}, "
                + $"services: {{capacity: {{{capacity}, required_hours: 1, obligation: {{hours: 8-16}}}}}}",
            bidding,
            $"power_mw: {sizeMw}, energy_mwh: {sizeMw}, initial_soc: 1, {Lossless}",
            January
        );

        Assert.Equal(profit, run.Total("profit"), 1e-5 * profit);
    }

    [Theory]
    [InlineData("schedule", "competitive", "perfect", true)]
    [InlineData("curve", "price-taker", "backcast", true)]
    [InlineData("curve", "strategic", "{method: noise, error_percent: 40}", false)]
    [InlineData("operator", "competitive", "stochastic", true)]
    public async Task Every_service_at_once_passes_the_audit(
        string bids,
        string conduct,
        string forecast,
        bool hasRealTime
    )
    {
        var random = new StableRandom(6, bids + conduct);
        string Drawn(string step, int count, double low, double high) =>
            StudyRun.Values(
                "2024-01-30T00:00",
                step,
                Enumerable.Range(0, count).Select(_ => Math.Round(random.Uniform(low, high), 2))
            );
        var run = await OfAsync(
            $$"""
            timezone: UTC
            solve: {gap: 0.001}
            market:
              day_ahead: {price_impact: 0.5, prices: {{Drawn("1h", 72, 5, 90)}} }
              {{(
                hasRealTime
                    ? $"real_time: {{price_impact: 0.5, prices: {Drawn("30min", 144, -10, 120)}}}"
                    : "imbalance_price: 150"
            )}}
              services:
                reserves:
                  - {name: spin, direction: up, deployed: 0.1, price_impact: 0.3, prices: {{Drawn("1h", 72, 0, 20)}} }
                  - {name: foot, direction: down, deployed: 0.2, sustain_hours: 0.5, prices: {{Drawn("1h", 72, 0, 9)}} }
                regulation: {sustain_hours: 0.25, price_impact: 0.4, prices: {{Drawn(
                "1h",
                72,
                0,
                25
            )}}, performance_prices: 2, signal: {{Drawn("15min", 288, -1, 1)}} }
                capacity: {prices_per_mw_month: 9000, price_impact: 300, required_hours: 2, obligation: {hours: 16-20} }
            aggregators:
              - name: a
                bids: {{bids}}
                conduct: {{conduct}}
                forecast: {{forecast}}
                assets:
                  - {name: short, power_mw: 5, energy_mwh: 8, degradation_cost_per_mwh: 2}
                  - {name: leaky, charge_power_mw: 2, discharge_power_mw: 3, energy_mwh: 15, min_soc: 0.1, self_discharge_per_hour: 0.002}
            """
        );

        var revenue = run.Summary["totals"]!["revenue"]!.AsObject();
        Assert.All(revenue, service => Assert.True((double)service.Value! > 0, service.Key));
        Assert.Equal(run.Total("service_revenue"), revenue.Sum(service => (double)service.Value!), 1e-6);
    }

    [Fact]
    public async Task Energy_and_three_reserves_earn_the_separately_computed_optimum()
    {
        string Reserve(string name, string direction, double deployed) =>
            $"{{name: {name}, direction: {direction}, deployed: {deployed}, prices: {{file: '{Checkout.RealData("prices/ercot_dam_as_mcpc_2023.csv")}', column: {name}}}}}";
        var run = await OfAsync(
            $$"""
            timezone: America/Chicago
            market:
              day_ahead: {prices: {file: '{{Checkout.RealData("prices/ercot_dam_spp_2023.csv.gz")}}', node: HB_NORTH} }
              services: {reserves: [{{Reserve("REGUP", "up", 0.15)}}, {{Reserve("REGDN", "down", 0.15)}}, {{Reserve(
                "RRS",
                "up",
                0
            )}}]}
            aggregators: [{name: a, assets: [{name: b, power_mw: 1, energy_mwh: 2, degradation_cost_per_mwh: 5}]}]
            """
        );

        Assert.Equal(374_894.11, run.Total("profit"), 1e-4 * 374_894.11);
    }
}
