using StorageEval.Tests.Support;
using static StorageEval.Tests.Markets.MarketRun;

namespace StorageEval.Tests.Markets;

/// <summary>Awards that a store cannot meet earn nothing, count for nothing, and show.</summary>
public class ShortfallTests
{
    private const string Wear = $"degradation_cost_per_mwh: 2, {Lossless}";

    // A backcast of a flat day offers the 50 MWh in store in each hour, and the spike takes eleven of those offers.
    private static readonly string Spike = Hourly([.. Enumerable.Repeat(30.0, 36), .. Enumerable.Repeat(1000.0, 12)]);

    [Theory]
    [InlineData(200, 49_900)]
    [InlineData(1000, 49_900)]
    [InlineData(1100, 49_900 - (500 * 100))]
    public async Task A_missed_sale_never_costs_less_than_it_was_paid(double imbalancePrice, double profit)
    {
        var run = await OneAsync(
            $"day_ahead: {{prices: {Spike}}}, imbalance_price: {imbalancePrice}",
            "bids: curve, forecast: backcast",
            $"power_mw: 100, energy_mwh: 100, {Wear}"
        );

        Assert.Equal(profit, run.Total("profit"), 1e-6);
        Assert.Equal(500, run.Total("shortfall_mwh"), 1e-6);
        Assert.Contains("500.0 MWh of awards could not be met", run.Summary["warnings"]!.ToString());
    }

    [Theory]
    [InlineData(200, 0)]
    [InlineData(-80, -30)]
    public async Task A_missed_purchase_never_brings_back_more_than_it_cost(double imbalancePrice, double profit)
    {
        // It expects to sell in the first hour, so in the second it bids for room that it does not have.
        var run = await OneAsync(
            $"day_ahead: {{prices: {Hourly(5, -50)}}}, imbalance_price: {imbalancePrice}",
            $"bids: curve, forecast: {{method: file, day_ahead: {Hourly(20, 10)}}}",
            $"power_mw: 1, energy_mwh: 1, initial_soc: 1, {Lossless}"
        );

        Assert.Equal([0, -1], run.Column("dispatch", "day_ahead_mw"));
        Assert.Equal(profit, run.Total("profit"), 1e-9);
    }

    [Theory]
    [InlineData("imbalance_price: 1000")]
    [InlineData("real_time: {prices: 40}")]
    public async Task Only_energy_that_can_be_delivered_cuts_what_consumers_pay(string settlement)
    {
        var run = await StudyRun.OfAsync(
            $$"""
            study: price-impact
            timezone: UTC
            market: {day_ahead: {price_impact: 0.01, prices: {{Spike}} }, {{settlement}} }
            load_mw: 50000
            fleet: {power_mw: 100, duration_hours: 1, forecast: backcast, bids: curve, {{Wear}} }
            """
        );

        // 50 MW for one hour take 0.5 off the price.
        Assert.Equal(-25_000, run.Total("consumer_payments_change"), 1e-3);
        Assert.Equal(500, run.Column("fleets", "shortfall_mwh")[0], 1e-6);
        Assert.Equal(-0.5 / 48, run.Column("price_changes", "mean_change", "day_ahead")[0], 1e-9);
        Assert.Equal(
            run.Total("welfare_change"),
            run.Total("profit") + run.Total("producer_surplus_change") - run.Total("consumer_payments_change"),
            1e-6
        );
        Assert.Contains("500.0 MWh of awards could not be met", run.Summary["warnings"]!.ToString());
    }

    [Fact]
    public async Task A_self_schedule_shows_its_shortfall_where_real_time_has_spent_its_energy()
    {
        double[] Days(double level, int hour, double price) =>
            [.. Enumerable.Range(0, 48).Select(at => at == hour ? price : level)];

        // At noon it expects to keep its MWh for the next day's first hour, and sells that. A spike then takes it.
        var dayAhead = Hourly(Days(10, 24, 100));
        var run = await OneAsync(
            $"day_ahead: {{prices: {dayAhead}}}, real_time: {{prices: {Hourly(Days(10, 23, 900))}}}",
            "bids: schedule, lookahead_days: 1, horizon_end: free, "
                + $"real_time_forecast: {{method: file, real_time: {dayAhead}}}",
            $"power_mw: 1, energy_mwh: 1, initial_soc: 1, {Wear}"
        );

        Assert.Equal(1, run.Total("shortfall_mwh"), 1e-9);
    }
}
