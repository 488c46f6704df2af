using StorageEval.Core.Input;
using StorageEval.Tests.Support;
using static StorageEval.Tests.Grids.TestGrid;

namespace StorageEval.Tests.Grids;

public class ReserveDemandCurveTests
{
    private const string Curve = "demand_curve: [{mw: 20, price: 300}, {mw: 30, price: 40}]";

    /// <summary>One unit of 100 MW at 10, so a MW more of load is a MW less of reserve.</summary>
    [Theory]
    [InlineData(20, 60, 0, 0)]
    [InlineData(50, 50, 0, 40)]
    [InlineData(80, 20, 0, 300)]
    [InlineData(95, 5, 5, 1000)]
    public async Task Both_markets_price_reserve_on_the_curve_and_count_only_the_requirement_as_short(
        double loadMw,
        double heldMw,
        double shortageMw,
        double price
    )
    {
        var run = await RunAsync(loadMw, $"requirement_mw: 10, {Curve}");

        AssertAll(heldMw, run.Column("reserves", "held_mw"));
        AssertAll(10, run.Column("reserves", "required_mw"));
        AssertAll(shortageMw, run.Column("reserves", "shortage_mw"));
        AssertAll(price, run.Column("reserves", "price"));
        AssertAll(10 + price, run.Column("prices", "price"));
        Assert.Equal(24 * shortageMw, run.Total("reserve_shortage_mwh"), 1e-6);
    }

    [Fact]
    public async Task A_curve_needs_no_requirement_and_may_then_pass_the_shortage_price()
    {
        var run = await RunAsync(95, "demand_curve: [{mw: 20, price: 3000}]");

        AssertAll(3000, run.Column("reserves", "price"));
        Assert.Equal(0, run.Total("reserve_shortage_mwh"));
    }

    [Theory]
    [InlineData("demand_curve: []", "there is no step")]
    [InlineData("demand_curve: [{mw: 5, price: 10}, {mw: 5, price: 20}]", "below the one before")]
    [InlineData($"requirement_mw: 10, shortage_price: 200, {Curve}", "worth less than the requirement")]
    public async Task A_curve_that_does_not_fall_is_refused(string keys, string cause)
    {
        var error = await Assert.ThrowsAsync<InputException>(() => RunAsync(50, keys));

        Assert.Contains(cause, error.Message);
    }

    private static void AssertAll(double expected, double[] found) =>
        AssertNear([.. Enumerable.Repeat(expected, 48)], found);

    private static Task<StudyRun> RunAsync(double loadMw, string keys) =>
        StudyRun.OfAsync(
            $$"""
            study: market
            timezone: UTC
            period: {from: 2025-01-01, to: 2025-01-01}
            market:
              grid:
                generators: [{name: a, max_mw: 100, cost_per_mwh: 10}]
                load_mw: {{loadMw}}
                reserves: [{name: spin, {{keys}}}]
              real_time: {}
            """
        );
}
