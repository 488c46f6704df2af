using StorageEval.Core;
using StorageEval.Core.Input;
using static StorageEval.Tests.Markets.MarketRun;

namespace StorageEval.Tests.Markets;

/// <summary>Price impact as a series, a curve or a fit. Ample storage shifts q between two hours that start at 20 and 60.</summary>
public class ImpactFormTests
{
    private const string Ample = $"power_mw: 1000, energy_mwh: 1000, initial_soc: 0, {Lossless}";
    private const string Kinked =
        "{curve: [{mw: -1000, price_change: 100}, {mw: 50, price_change: -5}, {mw: 150, price_change: -35}]}";

    [Theory]
    // 20 + 0.1 q = 60 - 0.3 q
    [InlineData("{start: 2024-01-01T00:00, step: 1h, values: [0.1, 0.3]}", "conduct: competitive", 100)]
    // 20 + 0.1 q = 55 - 0.3 (q - 50)
    [InlineData(Kinked, "conduct: competitive", 125)]
    [InlineData(Kinked, "bids: operator", 125)]
    // The profit q (50 - 0.4 q) peaks past the kink.
    [InlineData(Kinked, "conduct: strategic", 62.5)]
    // The profit rises up to the kink and falls after it.
    [InlineData(
        "{curve: [{mw: -1000, price_change: 100}, {mw: 80, price_change: -8}, {mw: 180, price_change: -108}]}",
        "conduct: strategic",
        80
    )]
    public async Task Storage_shifts_what_the_supply_curve_allows(string impact, string bidding, double shiftedMwh)
    {
        var run = await OneAsync($"day_ahead: {{prices: {Hourly(20, 60)}, price_impact: {impact}}}", bidding, Ample);

        // A strategic owner finds a kink to within a ten-thousandth of the fleet's rating.
        Assert.Equal(shiftedMwh, run.Total("discharged_mwh"), shiftedMwh == 80 ? 0.21 : 1e-3);
        Assert.InRange((double)run.Summary["solve"]!["gap"]!, 0, 1e-6);
    }

    [Fact]
    public async Task The_slope_is_fitted_by_least_squares()
    {
        // The residuals 1, -2, 1 are uncorrelated with the load, so the slope is 0.02.
        var run = await OneAsync(
            $"day_ahead: {{prices: {Hourly(21, 38, 61)}, price_impact: {{load_mw: {Hourly(1000, 2000, 3000)}}}}}",
            "conduct: price-taker",
            $"power_mw: 100, energy_mwh: 100, initial_soc: 0, {Lossless}"
        );

        Assert.Equal([23, 38, 59], run.Column("prices", "price"), (first, second) => Math.Abs(first - second) < 1e-9);
    }

    [Theory]
    [InlineData("-1", "from 0 to")]
    [InlineData("{curve: [{mw: 10, price_change: 3}]}", "never rise")]
    [InlineData("{curve: [{mw: 0, price_change: -3}, {mw: 5, price_change: -4}]}", "0 at 0 MW")]
    [InlineData("{load_mw: 5}", "never changes")]
    [InlineData("{load_mw: {start: 2024-01-01T00:00, step: 1h, values: [9, 1]}}", "prices fall as this load rises")]
    [InlineData("{value: 1, load_mw: 5}", "give one of")]
    public async Task An_impossible_impact_is_refused(string impact, string cause)
    {
        var refusal = await Assert.ThrowsAsync<InputException>(() =>
            OneAsync($"day_ahead: {{prices: {Hourly(20, 60)}, price_impact: {impact}}}", "bids: schedule", Ample)
        );

        Assert.Contains(cause, refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Searches_converge_on_random_curves()
    {
        var random = new StableRandom(8, "curves");
        double[] slopes = [.. Enumerable.Range(0, 8).Select(_ => random.Uniform(0, 0.3))];
        var points = Enumerable
            .Range(-4, 9)
            .Select(index =>
                $"{{mw: {40 * index}, price_change: {-40 * (slopes.Take(index + 4).Sum() - slopes.Take(4).Sum())}}}"
            );
        var run = await OfAsync(
            $$"""
            timezone: UTC
            market: {day_ahead: {prices: {{Hourly([
                .. Enumerable.Range(0, 240).Select(_ => random.Uniform(40, 100)),
            ])}}, price_impact: {curve: [{{string.Join(", ", points)}}]} } }
            aggregators: [{name: a, assets: {generate: {count: 9, power_mw: {min: 5, max: 40}, duration_hours: {min: 1, max: 6} } } }]
            """
        );

        Assert.InRange((double)run.Summary["solve"]!["gap"]!, 0, 1e-6);
    }
}
