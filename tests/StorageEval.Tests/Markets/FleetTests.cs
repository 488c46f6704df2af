using StorageEval.Core;
using StorageEval.Core.Input;
using StorageEval.Tests.Support;
using static StorageEval.Tests.Markets.MarketRun;

namespace StorageEval.Tests.Markets;

/// <summary>Large and generated fleets.</summary>
public class FleetTests
{
    [Fact]
    public async Task A_mixed_fleet_gives_the_same_bits_at_every_shard_size_and_in_any_order()
    {
        var random = new StableRandom(5, "prices");
        string Prices(string step, int count) =>
            StudyRun.Values(
                "2024-11-01T00:00",
                step,
                Enumerable.Range(0, count).Select(_ => Math.Round(random.Uniform(-10, 100), 2))
            );
        const string Assets =
            "assets: {generate: {count: 37, power_mw: {min: 0.01, max: 9}, duration_hours: {min: 0.5, max: 8}, degradation_cost_per_mwh: [0, 2]}}";
        string[] aggregators =
        [
            $"{{name: a, conduct: price-taker, bids: curve, forecast: backcast, lookahead_days: 1, {Assets}}}",
            $"{{name: b, conduct: competitive, forecast: {{method: noise, error_percent: 20, full_error_after: 12h}}, rebid_interval: 8h, {Assets}}}",
            $"{{name: c, conduct: strategic, bids: curve, forecast: stochastic, {Assets}}}",
            $"{{name: d, bids: operator, horizon_end: free, {Assets}}}",
        ];
        var markets =
            $"{{day_ahead: {{price_impact: 0.02, prices: {Prices("1h", 73)}}}, real_time: {{price_impact: 0.03, prices: {Prices("30min", 146)}}}}}";
        Task<StudyRun> Run(int shardSize, IEnumerable<string> listed) =>
            OfAsync(
                $"timezone: America/Chicago\nsolve: {{shard_size: {shardSize}, gap: 1e-4}}\nmarket: {markets}\naggregators: [{string.Join(", ", listed)}]"
            );

        var (whole, sharded) = (await Run(1000, aggregators), await Run(3, Enumerable.Reverse(aggregators)));

        Assert.True(whole.Total("discharged_mwh") > 0);
        Assert.All(["prices", "assets", "dispatch"], table => Assert.Equal(whole.Lines(table), sharded.Lines(table)));
        Assert.Equal(whole.Summary["totals"]!.ToJsonString(), sharded.Summary["totals"]!.ToJsonString());
    }

    [Fact]
    public async Task Generated_assets_follow_their_distributions_and_the_seed()
    {
        static Task<StudyRun> Run(int seed, string duration) =>
            Generate(
                $"count: 2000, power_mw: {{mean: 10, standard_deviation: 5, min: 0.001, max: 1000, log_normal: true}}, duration_hours: {duration}, round_trip_efficiency: {{min: 0.64, max: 0.81}}",
                seed
            );

        var (run, longer, reseeded) = (await Run(1, "[2, 4]"), await Run(1, "8"), await Run(2, "[2, 4]"));

        var powers = run.Column("assets", "power_mw");
        Assert.Equal(10, powers.Average(), 0.35);
        Assert.Equal(5, Math.Sqrt(powers.Average(mw => Math.Pow(mw - powers.Average(), 2))), 0.5);
        Assert.Equal([2, 4], run.Column("assets", "energy_mwh").Zip(powers, (mwh, mw) => mwh / mw).Distinct().Order());
        Assert.All(run.Column("assets", "charge_efficiency"), efficiency => Assert.InRange(efficiency, 0.8, 0.9));
        Assert.Equal(powers, longer.Column("assets", "power_mw"));
        Assert.NotEqual(powers, reseeded.Column("assets", "power_mw"));
    }

    [Theory]
    [InlineData("{min: 5, max: 1}", "must not exceed")]
    [InlineData("{mean: 5, standard_deviation: 1}", "give a number")]
    [InlineData("{min: -1, max: 1}", "found -1")]
    public async Task A_bad_distribution_is_refused(string power, string cause)
    {
        var refusal = await Assert.ThrowsAsync<InputException>(() =>
            Generate($"count: 2, power_mw: {power}, duration_hours: 1", 1)
        );

        Assert.Contains(cause, refusal.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("schedule")]
    [InlineData("curve")]
    [InlineData("operator")]
    public async Task A_carbon_price_steers_every_bid_form_but_is_not_paid(string bids)
    {
        // Buying at 30 to sell at 20 loses 10, and saves 800 kg that are worth 80.
        var run = await OneAsync(
            $"day_ahead: {{prices: {Hourly(30, 20)}}}, real_time: {{price_impact: 0.001, prices: {Hourly(30, 20)}}}",
            $"bids: {bids}",
            $"power_mw: 1, energy_mwh: 1, initial_soc: 0, {Lossless}",
            $"emissions: {{co2_kg_per_mwh: {Hourly(100, 900)}, carbon_price_per_tonne: 100}}"
        );

        Assert.Equal(-10, run.Total("profit"), 1e-9);
        Assert.Equal(-800, (double)run.Summary["emissions"]!["co2"]!["net_kg"]!, 1e-9);
    }

    private static Task<StudyRun> Generate(string keys, int seed) =>
        OfAsync(
            $"timezone: UTC\nseed: {seed}\nmarket: {{day_ahead: {{prices: {Hourly(1, 9)}}}}}\naggregators: [{{name: a, assets: {{generate: {{{keys}}}}}}}]"
        );
}
