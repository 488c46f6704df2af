using StorageEval.Core.Input;
using StorageEval.Tests.Support;
using static StorageEval.Tests.Markets.MarketRun;

namespace StorageEval.Tests.Markets;

/// <summary>Price histories that already hold storage, and impacts that steepen with load.</summary>
public class ExistingStorageTests
{
    private const string Small = "power_mw: 0.001, energy_mwh: 0.001";

    [Fact]
    public async Task A_fleet_like_the_existing_one_gives_back_the_history()
    {
        // 100 MW of storage made 30 and 50 of 20 and 60.
        var run = await OneAsync(
            $"day_ahead: {{price_impact: 0.1, prices: {Hourly(30, 50)}, existing_storage_mw: {Hourly(-100, 100)}}}",
            "conduct: competitive",
            $"power_mw: 100, energy_mwh: 100, initial_soc: 0, {Lossless}"
        );

        AssertNear([20, 60], run.Column("prices", "baseline_price"));
        AssertNear([30, 50], run.Column("prices", "price"));
        Assert.Contains("replaces that storage", run.Summary["assumptions"]!.ToString());
    }

    [Theory]
    [InlineData("linear", 0)]
    [InlineData("convex", 0)]
    [InlineData("convex", 0.2)]
    public async Task A_fit_finds_the_supply_curve_behind_the_existing_storage(string shape, double addedSlope)
    {
        // Others serve 1,000 to 2,000 MW, and the curve bends at their median.
        double PriceAt(double mw) => 10 + (0.01 * mw) + (addedSlope * Math.Max(0, mw - 1500));
        double[] servedMw = [.. Enumerable.Range(0, 21).Select(hour => 1000.0 + (50 * hour))];
        var existingMw = Array.ConvertAll(servedMw, mw => mw < 1300 ? -120.0 : 180);
        double[] loadMw = [.. servedMw.Zip(existingMw, (served, stored) => served + stored)];

        var run = await OneAsync(
            $"day_ahead: {{prices: {Hourly(Array.ConvertAll(servedMw, PriceAt))}, existing_storage_mw: {Hourly(existingMw)}, "
                + $"price_impact: {{load_mw: {Hourly(loadMw)}, shape: {shape}}}}}",
            "conduct: price-taker",
            "power_mw: 400, energy_mwh: 900"
        );

        var netLoadMw = loadMw.Zip(run.Column("prices", "storage_mw"), (load, stored) => load - stored);
        AssertNear(loadMw.Select(PriceAt), run.Column("prices", "baseline_price"));
        AssertNear(netLoadMw.Select(PriceAt), run.Column("prices", "price"));
    }

    [Fact]
    public async Task A_convex_fit_of_concave_prices_is_the_straight_line()
    {
        double[] loadMw = [.. Enumerable.Range(1, 24).Select(hour => 100.0 * hour)];
        Task<StudyRun> Run(string shape) =>
            OneAsync(
                $"day_ahead: {{prices: {Hourly(Array.ConvertAll(loadMw, Math.Sqrt))}, price_impact: {{load_mw: {Hourly(loadMw)}, shape: {shape}}}}}",
                "conduct: price-taker",
                "power_mw: 100, energy_mwh: 200"
            );

        AssertNear((await Run("linear")).Column("prices", "price"), (await Run("convex")).Column("prices", "price"));
    }

    [Theory]
    [InlineData("existing_storage_mw: 5", "none to take out")]
    [InlineData("price_impact: {value: 1, shape: convex}", "only with 'load_mw'")]
    public async Task Keys_that_would_do_nothing_are_refused(string keys, string cause)
    {
        var refusal = await Assert.ThrowsAsync<InputException>(() =>
            OneAsync($"day_ahead: {{prices: {Hourly(1, 2)}, {keys}}}", "bids: schedule", Small)
        );

        Assert.Contains(cause, refusal.Message);
    }

    [Theory]
    [InlineData(2000, true)]
    [InlineData(20, false)]
    public async Task The_assumptions_name_the_markets_that_a_large_fleet_does_not_move(double powerMw, bool isNamed)
    {
        var run = await OneAsync(
            $"day_ahead: {{price_impact: 0.01, prices: {Hourly(1, 2)}}}, real_time: {{prices: {Hourly(1, 2)}}}",
            "bids: schedule",
            $"power_mw: {powerMw}, energy_mwh: {powerMw}"
        );

        var assumptions = run.Summary["assumptions"]!.ToString();
        Assert.Equal(isNamed, assumptions.Contains("no price impact in: real-time energy.", StringComparison.Ordinal));
    }

    private static void AssertNear(IEnumerable<double> expected, double[] actual) =>
        Assert.Equal(expected, actual, (first, second) => Math.Abs(first - second) < 1e-6);
}
