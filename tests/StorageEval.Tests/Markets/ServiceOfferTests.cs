using StorageEval.Tests.Support;
using static StorageEval.Tests.Markets.MarketRun;

namespace StorageEval.Tests.Markets;

/// <summary>Offers of reserves and capacity ask what they forgo in both energy markets, and can lose.</summary>
public class ServiceOfferTests
{
    private const string Store = $"power_mw: 100, energy_mwh: 200, degradation_cost_per_mwh: 2, {Lossless}";

    [Theory]
    [InlineData("schedule")]
    [InlineData("curve")]
    [InlineData("operator")]
    public async Task A_reserve_at_one_cent_is_not_sold_through_a_real_time_spike(string bids)
    {
        var run = await OneAsync(
            $"day_ahead: {{prices: {Flat(1)}}}, real_time: {{prices: {Flat(1, (18, 1030))}}}, "
                + "services: {reserves: [{name: spin, direction: up, prices: 0.01}]}",
            $"bids: {bids}",
            Store
        );

        // The spike pays 100 * (1,000 - 4), and each of the other 23 hours a dollar.
        Assert.Equal(99_623, run.Total("profit"), 1e-6);
        Assert.Equal(0, run.Column("dispatch", "spin_mw")[18], 1e-9);
    }

    // A MW held in the second hour gives up a trade worth 20, in whichever market has the spread.
    [Theory]
    [InlineData(false, 35, 19, 0, 200)]
    [InlineData(false, 35, 21, 10, 210)]
    [InlineData(false, 5, 19, 0, 200)]
    [InlineData(false, 5, 21, 10, 210)]
    [InlineData(true, 35, 19, 0, 200)]
    [InlineData(true, 35, 21, 10, 210)]
    [InlineData(true, 5, 19, 0, 200)]
    [InlineData(true, 5, 21, 10, 210)]
    public async Task A_reserve_is_sold_only_above_what_it_forgoes_whatever_price_was_expected(
        bool spreadIsInRealTime,
        double expectedPrice,
        double price,
        double soldMw,
        double profit
    )
    {
        var energy = spreadIsInRealTime
            ? $"day_ahead: {{prices: {Hourly(30, 30)}}}, real_time: {{prices: {Hourly(30, 52)}}}"
            : $"day_ahead: {{prices: {Hourly(30, 52)}}}";
        var energyForecast = spreadIsInRealTime
            ? $"day_ahead: {Hourly(30, 30)}, real_time: {Hourly(30, 52)}"
            : $"day_ahead: {Hourly(30, 52)}";

        var run = await OneAsync(
            $"{energy}, services: {{reserves: [{{name: spin, direction: up, prices: {Hourly(-1, price)}}}]}}",
            $"forecast: {{method: file, {energyForecast}, services: {{spin: {Hourly(-1, expectedPrice)}}}}}",
            $"power_mw: 10, energy_mwh: 20, degradation_cost_per_mwh: 1, {Lossless}"
        );

        Assert.Equal(soldMw, run.Column("dispatch", "spin_mw")[1], 1e-9);
        Assert.Equal(profit, run.Total("profit"), 1e-6);
    }

    [Fact]
    public async Task A_store_whose_offer_loses_does_not_buy_the_energy_that_it_would_have_deployed()
    {
        var run = await OneAsync(
            $"day_ahead: {{prices: {Hourly(30, 30)}}}, "
                + "services: {reserves: [{name: spin, direction: up, deployed: 0.5, prices: 0.5}]}",
            $"forecast: {{method: file, day_ahead: {Hourly(30, 30)}, services: {{spin: {Hourly(50, 50)}}}}}",
            $"power_mw: 10, energy_mwh: 400, degradation_cost_per_mwh: 9, {Lossless}"
        );

        Assert.Equal([0, 0], run.Column("dispatch", "spin_mw"));
        Assert.Equal([0, 0], run.Column("dispatch", "day_ahead_mw"));
    }

    [Theory]
    [InlineData("lookahead_days: 1")]
    [InlineData("lookahead_days: 1, rebid_interval: 5h")]
    public async Task Real_time_still_looks_past_midnight_where_services_are_sold(string bidding)
    {
        var run = await OneAsync(
            $"day_ahead: {{prices: {Flat(2)}}}, real_time: {{prices: {Flat(2, (23, 530))}}}, "
                + "services: {reserves: [{name: foot, direction: down, prices: 1e-9}]}",
            bidding,
            $"power_mw: 100, energy_mwh: 100, initial_soc: 1, degradation_cost_per_mwh: 2, {Lossless}"
        );

        // It empties in the first day's last hour, and refills on the next day.
        Assert.Equal(49_600, run.Total("profit"), 1e-3);
    }

    // One spike pays 100 * (3,000 - 4) less 1.25 of price impact, and ten days of capacity a third of the month's
    // price.
    [Theory]
    [InlineData(41, 30, 299_598.75)]
    [InlineData(17, 15_000, 500_000)]
    public async Task A_capacity_offer_counts_every_day_once(int spikeHour, double price, double profit)
    {
        var run = await OneAsync(
            $"day_ahead: {{prices: {Flat(10, (spikeHour, 3030))}, price_impact: 0.0001}}, {Capacity(price)}",
            "bids: schedule",
            Store
        );

        Assert.Equal(profit, run.Total("profit"), 0.01);
    }

    [Theory]
    [InlineData("bids: schedule")]
    [InlineData("plan: {horizon: week, method: direct}")]
    public async Task A_capacity_offer_counts_what_it_forgoes_in_real_time(string bidding)
    {
        var run = await OneAsync(
            $"day_ahead: {{prices: {Flat(3)}}}, real_time: {{prices: {Flat(3, (41, 3030))}}}, {Capacity(30)}",
            bidding,
            Store
        );

        Assert.Equal([0], run.Column("capacity", "storage_mw"));
        Assert.Equal(299_600, run.Total("profit"), 1e-6);
    }

    [Fact]
    public async Task Capacity_offers_that_tie_share_in_proportion()
    {
        var evening = Flat(1, (14, 890), (15, 420), (16, 550), (17, 770), (18, 130), (19, 690), (20, 410), (21, 160));
        var run = await OfAsync(
            $$"""
            timezone: UTC
            market:
              day_ahead: {prices: {{evening}}, price_impact: 0.03}
              services:
                capacity: {prices_per_mw_month: 20000, price_impact: 8, required_hours: 2, obligation: {hours: 16-20} }
            aggregators:
              - {name: f, assets: [{name: small, power_mw: 1000, energy_mwh: 2000, degradation_cost_per_mwh: 2}]}
              - {name: g, assets: [{name: large, power_mw: 3000, energy_mwh: 6000, degradation_cost_per_mwh: 2}]}
            """
        );

        // What one owner of a single store of 4,000 MW earns and sells.
        Assert.Equal(5_987_286.43, run.Total("profit"), 0.01);
        Assert.Equal(185.36, run.Column("dispatch", "capacity_mw", "small").Max(), 0.005);
        Assert.Equal(556.08, run.Column("dispatch", "capacity_mw", "large").Max(), 0.005);
    }

    [Fact]
    public async Task A_plan_made_in_mid_month_knows_the_capacity_that_is_sold()
    {
        // The first plan sees a week of flat prices, and sells it all. If the second could still decline, it would buy
        // on the eighth day for a spike on the ninth, which falls in the obligation hours.
        var prices = Flat(9, ((7 * 24) + 23, 29), ((8 * 24) + 17, 3030));
        var run = await OneAsync(
            $"day_ahead: {{prices: {prices}}}, {Capacity(30)}",
            "plan: {horizon: week, renew_days: 7, method: direct}",
            Store
        );

        Assert.Equal([100], run.Column("capacity", "storage_mw"));
        Assert.Equal(0, run.Total("charged_mwh"), 1e-6);
        Assert.Equal(900, run.Total("profit"), 1e-6);
    }

    private static string Capacity(double price) =>
        $"services: {{capacity: {{prices_per_mw_month: {price}, required_hours: 1, obligation: {{hours: 16-20}}}}}}";

    /// <summary>Days of June at a price of 30, but for some hours.</summary>
    private static string Flat(int days, params (int Hour, double Price)[] others)
    {
        double[] prices = [.. Enumerable.Repeat(30.0, 24 * days)];
        foreach (var (hour, price) in others)
            prices[hour] = price;
        return StudyRun.Values("2025-06-01T00:00", "1h", prices);
    }
}
