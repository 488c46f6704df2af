using static StorageEval.Tests.Markets.MarketRun;

namespace StorageEval.Tests.Markets;

/// <summary>Caps and floors on a price history.</summary>
public class PriceLimitTests
{
    private const string Ample = $"power_mw: 1000, energy_mwh: 1000, initial_soc: 0, {Lossless}";

    [Theory]
    [InlineData("day_ahead", "schedule")]
    [InlineData("day_ahead", "curve")]
    [InlineData("day_ahead", "operator")]
    [InlineData("real_time", "schedule")]
    [InlineData("real_time", "curve")]
    public async Task A_store_trades_on_the_limited_prices(string market, string bids)
    {
        // Unlimited, it would also sell at 3,000 and buy back at 600.
        var run = await OneAsync(
            $"{market}: {{price_floor: -20, price_cap: 500, prices: {Hourly(-100, 3000, 600, 9000)}}}",
            $"bids: {bids}",
            $"power_mw: 1, energy_mwh: 1, initial_soc: 0, degradation_cost_per_mwh: 1, {Lossless}"
        );

        Assert.Equal([-20, 500, 500, 500], run.Column("prices", "price"));
        Assert.Equal([-20, 500, 500, 500], run.Column("prices", "baseline_price"));
        Assert.Equal(518, run.Total("profit"), 1e-9);
    }

    // The prices are 20 + 0.1 q and min(cap, 200 - 0.1 q), and a cycle wears 10. Competitors close the spread to that.
    // One owner maximises (70 - 0.1 q) q under a cap of 100, and (170 - 0.2 q) q once it has passed a cap of 190.
    [Theory]
    [InlineData("day_ahead", "schedule", "competitive", 100, 700)]
    [InlineData("day_ahead", "schedule", "competitive", 150, 850)]
    [InlineData("day_ahead", "operator", "competitive", 100, 700)]
    [InlineData("day_ahead", "curve", "strategic", 100, 350)]
    [InlineData("day_ahead", "schedule", "strategic", 190, 425)]
    [InlineData("real_time", "curve", "competitive", 100, 700)]
    [InlineData("real_time", "schedule", "strategic", 100, 350)]
    public async Task Owners_foresee_the_cap(string market, string bids, string conduct, double cap, double shiftedMwh)
    {
        var run = await OneAsync(
            $"{market}: {{price_impact: 0.1, price_cap: {cap}, prices: {Hourly(20, 200)}}}",
            $"bids: {bids}, conduct: {conduct}",
            $"{Ample}, degradation_cost_per_mwh: 5"
        );

        Assert.Equal(shiftedMwh, run.Total("discharged_mwh"), 1e-3);
        Assert.Equal(Math.Min(cap, 200 - (0.1 * shiftedMwh)), run.Column("prices", "price")[1], 1e-4);
    }

    [Fact]
    public async Task A_herd_cannot_push_the_price_past_either_limit()
    {
        var run = await OneAsync(
            $"day_ahead: {{price_impact: 1, price_floor: 0, price_cap: 90, prices: {Hourly(20, 60)}}}",
            "conduct: price-taker",
            Ample
        );

        Assert.Equal([90, 0], run.Column("prices", "price"));
    }
}
