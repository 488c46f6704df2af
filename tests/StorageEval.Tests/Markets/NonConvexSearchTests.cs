using StorageEval.Core;
using StorageEval.Markets;
using StorageEval.Markets.Beliefs.Equilibrium;
using StorageEval.Tests.Support;
using static StorageEval.Tests.Markets.MarketRun;

namespace StorageEval.Tests.Markets;

/// <summary>Equilibria where the search meets singular systems or negative prices.</summary>
public class NonConvexSearchTests
{
    private const string Store = "power_mw: 10, energy_mwh: 10, charge_efficiency: 0.9, discharge_efficiency: 0.9";

    // From a mixed-integer program: the most that this store earns at -30 all day, by cycling.
    private const double BestWithoutImpact = 658.67;

    [Theory]
    [InlineData("day_ahead", "operator", "competitive")]
    [InlineData("day_ahead", "operator", "price-taker")]
    [InlineData("day_ahead", "schedule", "competitive")]
    [InlineData("day_ahead", "schedule", "strategic")]
    [InlineData("day_ahead", "curve", "competitive")]
    [InlineData("day_ahead", "curve", "strategic")]
    [InlineData("real_time", "schedule", "competitive")]
    [InlineData("real_time", "schedule", "strategic")]
    [InlineData("real_time", "curve", "competitive")]
    [InlineData("real_time", "curve", "strategic")]
    public async Task A_store_cycles_through_a_flat_negative_price(string market, string bids, string conduct)
    {
        var run = await OneAsync($"{market}: {Flat(-30)}", $"bids: {bids}, conduct: {conduct}", Store);

        // Its own impact takes at most 0.001 x 10 x 10 in each of 24 hours.
        Assert.InRange(run.Total("profit"), BestWithoutImpact - 2.4, BestWithoutImpact);

        // Cycling out of step with itself would gain about twice that, and the gap says so.
        Assert.InRange((double)run.Summary["solve"]!["gap"]!, 1e-3, 2e-2);
    }

    [Fact]
    public async Task A_service_on_sale_does_not_stop_the_cycling()
    {
        var run = await OneAsync(
            $"day_ahead: {Flat(-30)}, services: {{reserves: [{{name: spin, direction: up, prices: 0}}]}}",
            "bids: schedule",
            Store
        );

        Assert.InRange(run.Total("profit"), BestWithoutImpact - 2.4, BestWithoutImpact);
    }

    [Fact]
    public async Task Hours_of_positive_prices_keep_their_equilibrium_beside_negative_ones()
    {
        double[] prices = [20, 60, 20, .. Enumerable.Repeat(-300.0, 21)];
        double[] slopes = [10, 10, 10, .. Enumerable.Repeat(0.001, 21)];
        var run = await OneAsync(
            $"day_ahead: {{prices: {Hourly(prices)}, price_impact: {Hourly(slopes)}}}",
            "bids: schedule",
            $"{Store}, initial_soc: 0"
        );

        // It buys x at 20 + 10 x, and sells 0.81 x at 60 - 8.1 x, until the two meet after losses.
        var boughtMw = ((0.81 * 60) - 20) / (10 + (0.81 * 8.1));
        Assert.Equal(-boughtMw, run.Column("dispatch", "mw")[0], 0.02);
        Assert.True(run.Total("profit") > 10 * 300 * 10 * (1 - 0.81), "It cycles at least ten times.");
    }

    [Fact]
    public void A_system_of_low_rank_gives_a_finite_step_that_gains()
    {
        var random = new StableRandom(1, "singular");
        for (var trial = 0; trial < 50; trial++)
        {
            double[] Drawn(int count) => [.. Enumerable.Range(0, count).Select(_ => random.Uniform(-100, 100))];
            double[][] moves = [.. Enumerable.Range(0, 40).Select(_ => Drawn(1 + (trial % 4)))];
            double[][] lower =
            [
                .. moves.Select((move, row) => moves[..(row + 1)].Select(other => Vectors.Dot(move, other)).ToArray()),
            ];
            var gains = Drawn(moves.Length);

            var step = SemidefiniteCholesky.Solve(lower, [.. gains]);

            Assert.All(step, shift => Assert.True(double.IsFinite(shift)));
            Assert.True(Vectors.Dot(step, gains) > 0);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task Strategic_owners_who_rebid_with_little_room_find_their_equilibria(int seed)
    {
        var random = new StableRandom(seed, "rebids");
        string Drawn(string step, int count) =>
            StudyRun.Values(
                "2024-01-01T00:00",
                step,
                Enumerable.Range(0, count).Select(_ => Math.Round(random.Uniform(5, 150)))
            );
        var run = await OfAsync(
            $$"""
            timezone: UTC
            market:
              day_ahead: {price_impact: 0.02, prices: {{Drawn("1h", 24)}} }
              real_time: {price_impact: 0.6, add_only: true, prices: {{Drawn("15min", 96)}} }
            aggregators:
              - {name: a, conduct: strategic, bids: curve, rebid_interval: 1h, assets: [{name: a, power_mw: 80, energy_mwh: 160}]}
              - name: b
                conduct: strategic
                bids: curve
                rebid_interval: 3h
                forecast: {method: noise, error_percent: 25}
                assets: [{name: b, power_mw: 2, energy_mwh: 20}, {name: c, power_mw: 90, energy_mwh: 180}]
            """
        );

        Assert.True(run.Total("profit") > 0);
    }

    private static string Flat(double price) =>
        $"{{price_impact: 0.001, prices: {Hourly([.. Enumerable.Repeat(price, 24)])}}}";
}
