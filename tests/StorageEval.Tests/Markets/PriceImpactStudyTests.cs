using StorageEval.Core.Input;
using StorageEval.Tests.Support;
using static StorageEval.Tests.Markets.MarketRun;

namespace StorageEval.Tests.Markets;

/// <summary>Shifting q between two hours gives prices of 20 + 0.1 q and 60 - 0.1 q, on loads of 1,000 and 3,000 MW.</summary>
public class PriceImpactStudyTests
{
    [Fact]
    public async Task Prices_and_surplus_match_the_closed_form()
    {
        var run = await RunAsync("power_mw: [400, 100], conduct: [competitive, price-taker, strategic]");

        double[] shiftedMwh = [100, 200, 100, 400, 100, 100];
        AssertEach("price_changes", "mean_change", _ => 0);
        AssertEach("price_changes", "spread", q => Math.Abs(40 - (0.2 * q)));
        AssertEach("price_changes", "volatility_change", q => Math.Abs(20 - (0.1 * q)) - 20);
        AssertEach("price_changes", "peak", q => Math.Max(20 + (0.1 * q), 60 - (0.1 * q)));
        AssertEach("fleets", "profit", q => q * (40 - (0.2 * q)));
        AssertEach("fleets", "consumer_payments_change", q => (1000 - 3000) * 0.1 * q);

        // Generators get the higher price on the first hour's output as it grows, and lose on the second's as it shrinks.
        AssertEach("fleets", "producer_surplus_change", q =>
            (0.1 * q * (1000 + (q / 2))) - (0.1 * q * (3000 - (q / 2)))
        );
        AssertEach("fleets", "welfare_change", q => (40 * q) - (0.1 * q * q));
        Assert.Equal(2000.0 / 100_000 * 4392, run.Column("fleets", "revenue_per_kw_year")[0], 1e-6);

        void AssertEach(string table, string column, Func<double, double> expected) =>
            Assert.Equal(shiftedMwh.Select(expected), run.Column(table, column), (first, second) =>
                Math.Abs(first - second) < 1e-2
            );
    }

    [Theory]
    // A kW earns (40 - 0.2 q) / 1000 in two hours, so 43.92 in a leap year is covered up to q = 150.
    [InlineData("power_mw: [10, 1000], cost_per_kw_year: 40, cost_per_kwh_year: 3.92", 150.0, "stops paying")]
    [InlineData("power_mw: [10, 1000], conduct: price-taker", 200.0, "stops paying")]
    [InlineData("power_mw: [10, 100]", null, "still pays at 100 MW")]
    [InlineData("power_mw: [10, 100], cost_per_kw_year: 500", null, "does not pay even at 10 MW")]
    public async Task The_size_at_which_storage_stops_paying_is_found(string fleet, double? sizeMw, string verdict)
    {
        var run = await RunAsync(fleet);

        Assert.Equal(sizeMw ?? -1, (double?)run.Summary["totals"]!["break_even_mw"] ?? -1, 1e-3);
        Assert.Contains(verdict, (string)run.Summary["headline"]!, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Service_prices_fall_as_the_fleet_grows()
    {
        var run = await StudyRun.OfAsync(
            $$"""
            study: price-impact
            timezone: UTC
            market: {day_ahead: {prices: {{Hourly(
                30
            )}} }, services: {reserves: [{name: spin, direction: up, prices: 10, price_impact: 0.1}]} }
            fleet: {power_mw: [20, 60], {{Lossless}} }
            """
        );

        Assert.Equal([8, 4], run.Column("price_changes", "mean", "spin"), (first, second) =>
            Math.Abs(first - second) < 1e-6
        );
        Assert.Equal([20, 180], run.Column("fleets", "service_surplus_change"), (first, second) =>
            Math.Abs(first - second) < 1e-6
        );
    }

    [Fact]
    public async Task An_award_that_is_not_delivered_adds_no_welfare()
    {
        var run = await StudyRun.OfAsync(
            $$"""
            study: price-impact
            timezone: UTC
            market: {day_ahead: {price_impact: 0.001, prices: {{Hourly(35, 50)}} } }
            fleet: {power_mw: 1, duration_hours: 1, initial_soc: 0, bids: curve, forecast: {method: file, day_ahead: {{Hourly(
                10,
                20
            )}} }, {{Lossless}} }
            """
        );

        Assert.Equal(0, run.Total("welfare_change"), 1e-9);
    }

    [Fact]
    public async Task A_market_without_price_impact_is_refused()
    {
        var refusal = await Assert.ThrowsAsync<InputException>(() =>
            StudyRun.OfAsync(
                $"study: price-impact\nmarket: {{day_ahead: {{prices: {Hourly(1, 2)}}}}}\nfleet: {{power_mw: 1}}"
            )
        );

        Assert.Contains("price_impact", refusal.Message, StringComparison.Ordinal);
    }

    private static Task<StudyRun> RunAsync(string fleet) =>
        StudyRun.OfAsync(
            $$"""
            study: price-impact
            timezone: UTC
            market: {day_ahead: {price_impact: 0.1, prices: {{Hourly(20, 60)}} } }
            load_mw: {{Hourly(1000, 3000)}}
            fleet: { {{fleet}}, duration_hours: 1, initial_soc: 0, {{Lossless}} }
            """
        );
}
