using StorageEval.Tests.Support;
using static StorageEval.Tests.Markets.MarketRun;

namespace StorageEval.Tests.Markets;

/// <summary>Without foresight, offers of services also ask what the room could earn by surprise.</summary>
public class OptionValueTests
{
    private const string Store = $"power_mw: 10, energy_mwh: 20, degradation_cost_per_mwh: 1, {Lossless}";

    /// <summary>Reserve at 19:00 and at 20:00 both need the energy that is to be sold at 1,000, so both must ask its price.</summary>
    [Fact]
    public async Task A_block_does_not_lock_energy_for_nothing_because_its_neighbour_bore_the_cost()
    {
        double[] energy = [.. Enumerable.Repeat(20.0, 19), 1000, .. Enumerable.Repeat(20.0, 4)];
        double[] reserve = [.. new double[19], 2, 1, 0, 0, 0, .. Enumerable.Repeat(5.0, 24)];
        var energyPrices = MarketRun.Hourly([.. energy, .. energy]);
        var spin = $"{{name: spin, direction: up, sustain_hours: 1, prices: {MarketRun.Hourly(reserve)}}}";

        var run = await MarketRun.OneAsync(
            $"day_ahead: {{prices: {energyPrices}}}, services: {{reserves: [{spin}]}}",
            "forecast: backcast",
            "power_mw: 10, energy_mwh: 10, initial_soc: 0, charge_efficiency: 1, discharge_efficiency: 1"
        );

        Assert.Equal(10 * (1000 - 20), run.Total("day_ahead_revenue"), 1e-6);
    }

    // At 18:00 on the first day, a MW of room earned 130 - 30 - 2 = 98 that was not forecast. The third day is the
    // first whose auction has seen all of that day. It counts one more, with 98 / 24 in each hour and the prior of 1%
    // of 30:
    // (98 + 4.083 + 0.3) / 2 = 51.192.
    [Theory]
    [InlineData(51.1, 0)]
    [InlineData(51.3, 10)]
    public async Task A_reserve_asks_what_its_room_has_earned_by_surprise(double price, double soldMw)
    {
        var reserve = Days(3, -1, (66, price));
        var run = await OneAsync(
            $"day_ahead: {{prices: {Days(3, 30)}}}, real_time: {{prices: {Days(3, 30, (18, 130))}}}, {Spin(reserve)}",
            $"real_time_forecast: {{method: file, real_time: {Days(3, 30)}}}",
            Store
        );

        Assert.Equal(soldMw, run.Column("dispatch", "spin_mw").Sum(), 1e-9);
    }

    // The surprise comes in the afternoon before the second day, after its auction. So the prior of 0.3 stands alone.
    [Theory]
    [InlineData(0.29, 0)]
    [InlineData(0.31, 10)]
    public async Task An_owner_who_has_seen_no_day_asks_a_hundredth_of_the_price(double price, double soldMw)
    {
        var reserve = Days(2, -1, (42, price));
        var run = await OneAsync(
            $"day_ahead: {{prices: {Days(2, 30)}}}, real_time: {{prices: {Days(2, 30, (18, 130))}}}, {Spin(reserve)}",
            $"real_time_forecast: {{method: file, real_time: {Days(2, 30)}}}",
            Store
        );

        Assert.Equal(soldMw, run.Column("dispatch", "spin_mw").Sum(), 1e-9);
    }

    [Theory]
    [InlineData("capacity: {prices_per_mw_month: 0.001, required_hours: 1, obligation: {hours: 16-20}}")]
    [InlineData("reserves: [{name: spin, direction: up, prices: 1e-6}]")]
    public async Task A_backcasting_store_keeps_its_room_for_a_spike_rather_than_give_it_away(string service)
    {
        var run = await OneAsync(
            $"day_ahead: {{prices: {Days(4, 30)}}}, real_time: {{prices: {Days(4, 30, (90, 1030))}}}, "
                + $"services: {{{service}}}",
            "forecast: backcast",
            Store
        );

        Assert.Equal(10 * (1000 - 2), run.Total("profit"), 1e-6);
    }

    // One of May's 12 days had a spike, for which a MW earned 2,998. That makes 7,495 for the 30 days of June.
    [Theory]
    [InlineData(7_400, 0)]
    [InlineData(7_600, 10)]
    public async Task A_backcasting_owner_prices_capacity_on_every_day_that_it_has_seen(double price, double soldMw)
    {
        var run = await OneAsync(
            $"day_ahead: {{prices: {Days(14, 30, ((5 * 24) + 17, 3030))}}}, "
                + $"services: {{capacity: {{prices_per_mw_month: {price}, required_hours: 1, "
                + "obligation: {hours: 16-20}}}",
            "forecast: backcast",
            Store
        );

        Assert.Equal(soldMw, run.Column("capacity", "storage_mw")[1], 1e-9);
    }

    private static string Spin(string prices) =>
        $"services: {{reserves: [{{name: spin, direction: up, sustain_hours: 0, prices: {prices}}}]}}";

    /// <summary>Days from 20 May at one price, but for some hours.</summary>
    private static string Days(int days, double usual, params (int Hour, double Price)[] others)
    {
        double[] prices = [.. Enumerable.Repeat(usual, 24 * days)];
        foreach (var (hour, price) in others)
            prices[hour] = price;
        return StudyRun.Values("2025-05-20T00:00", "1h", prices);
    }
}
