using StorageEval.Core;
using StorageEval.Core.Input;
using StorageEval.Markets;
using StorageEval.Optimization.Arbitrage;
using StorageEval.Tests.Support;
using static StorageEval.Tests.Markets.MarketRun;

namespace StorageEval.Tests.Markets;

/// <summary>Curves, operator bids and the rules that clear and settle them.</summary>
public class BidFormTests
{
    private const string Empty = $"power_mw: 1, energy_mwh: 1, initial_soc: 0, {Lossless}";

    [Theory]
    [InlineData("", 0)]
    [InlineData(", imbalance_price: 200", -150)]
    public async Task A_sale_whose_purchase_did_not_clear_is_settled_as_a_shortfall(string imbalance, double profit)
    {
        // Expecting 10 and then 20, it buys at up to 20 and sells what it then holds.
        var run = await OneAsync(
            $"day_ahead: {{prices: {Hourly(35, 50)}}}{imbalance}",
            $"bids: curve, forecast: {{method: file, day_ahead: {Hourly(10, 20)}}}",
            Empty
        );

        Assert.Equal([0, 1], run.Column("dispatch", "day_ahead_mw"));
        Assert.Equal([0, 0], run.Column("dispatch", "mw"));
        Assert.Equal(1, run.Total("shortfall_mwh"), 1e-12);
        Assert.Equal(profit, run.Total("profit"), 1e-9);
        Assert.Equal(
            imbalance.Length == 0,
            run.Summary["warnings"]!.ToJsonString().Contains("no penalty", StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task Real_time_settles_a_shortfall_at_its_own_price()
    {
        var run = await OneAsync(
            $"day_ahead: {{prices: {Hourly(35, 50)}}}, real_time: {{prices: {Hourly(90, 70)}}}",
            $"bids: curve, forecast: {{method: file, day_ahead: {Hourly(10, 20)}, real_time: {Hourly(90, 70)}}}",
            Empty
        );

        Assert.Equal(50, run.Total("day_ahead_revenue"), 1e-9);
        Assert.Equal(-70, run.Total("real_time_revenue"), 1e-9);
    }

    [Fact]
    public async Task The_operator_holds_the_state_of_charge_whatever_the_forecast()
    {
        var run = await OneAsync(
            $"day_ahead: {{prices: {Hourly(50, 35)}}}",
            $"bids: operator, forecast: {{method: file, day_ahead: {Hourly(10, 20)}}}",
            Empty
        );

        Assert.Equal([0, 0], run.Column("dispatch", "day_ahead_mw"));
    }

    [Fact]
    public async Task Rejected_offers_leave_each_hour_its_own_price()
    {
        var run = await OneAsync(
            $"day_ahead: {{price_impact: 1, prices: {Hourly(20, 80, 5)}}}",
            $"bids: curve, conduct: price-taker, forecast: {{method: file, day_ahead: {Hourly(100, 100, 100)}}}, horizon_end: free",
            $"power_mw: 1, energy_mwh: 1, initial_soc: 1, {Lossless}"
        );

        Assert.Equal([20, 80], run.Column("prices", "price")[..2]);
        Assert.Equal([0, 0], run.Column("prices", "storage_mw")[..2]);
    }

    [Theory]
    [InlineData("a", "z")]
    [InlineData("z", "a")]
    public async Task Equal_offers_share_an_award_pro_rata(string small, string large)
    {
        // Both value their energy at 20, and the market takes 10 MW before its price falls to that.
        var bidder =
            $"conduct: price-taker, bids: curve, horizon_end: free, forecast: {{method: file, day_ahead: {Hourly(0, 20)}}}";
        var run = await OfAsync(
            $$"""
            timezone: UTC
            market: {day_ahead: {price_impact: 1, prices: {{Hourly(30, 100)}} } }
            aggregators:
              - {name: {{small}}, {{bidder}}, assets: [{name: small, power_mw: 10, energy_mwh: 10, initial_soc: 1, {{Lossless}} }]}
              - {name: {{large}}, {{bidder}}, assets: [{name: large, power_mw: 30, energy_mwh: 30, initial_soc: 1, {{Lossless}} }]}
            """
        );

        Assert.Equal(2.5, run.Column("dispatch", "mw", "small")[0], 1e-9);
        Assert.Equal(7.5, run.Column("dispatch", "mw", "large")[0], 1e-9);
        Assert.Equal(20, run.Column("prices", "price")[0], 1e-9);
    }

    [Fact]
    public void Crossing_by_selection_agrees_with_a_scan_of_the_sorted_steps()
    {
        var random = new StableRandom(1, "curves");
        for (var trial = 0; trial < 300; trial++)
        {
            BidStep[] steps =
            [
                .. Enumerable
                    .Range(0, trial % 40)
                    .Select(_ => new BidStep(Math.Round(random.Uniform(0, 12)) * 5, random.Uniform(0.1, 3))),
            ];
            var (firmMw, baseline, slope) = (random.Uniform(-20, 5), random.Uniform(-10, 70), random.Uniform(0.05, 2));
            var expectedMw = firmMw;
            foreach (var step in steps.OrderBy(step => step.Price))
                expectedMw += Math.Clamp(((baseline - step.Price) / slope) - expectedMw, 0, step.Mw);

            var curve = new BidCurve(firmMw, steps);
            var (cut, netMw) = curve.Cross(mw => baseline - (slope * mw));

            Assert.Equal(expectedMw, netMw, 1e-9);
            Assert.Equal(expectedMw, cut.Award(firmMw, steps), 1e-9);
            Assert.Equal(expectedMw, curve.PointAt(expectedMw).Award(firmMw, steps), 1e-9);
            Assert.Equal(baseline - (slope * expectedMw), curve.ResidualPrice(mw => baseline - (slope * mw))(0), 1e-9);
        }
    }

    [Theory]
    [InlineData("curve", "competitive")]
    [InlineData("curve", "strategic")]
    [InlineData("operator", "competitive")]
    public async Task With_a_perfect_forecast_every_form_clears_at_the_prices_of_schedules(string bids, string conduct)
    {
        var random = new StableRandom(2, "prices");
        string Market() =>
            $"{{price_impact: 0.05, prices: {Hourly([.. Enumerable.Range(0, 48).Select(_ => random.Uniform(15, 100))])}}}";
        var markets = $"day_ahead: {Market()}, real_time: {Market()}";
        Task<StudyRun> Run(string form) =>
            OfAsync(
                $$"""
                timezone: UTC
                solve: {gap: 1e-10}
                market: { {{markets}} }
                aggregators: [{name: a, bids: {{form}}, conduct: {{conduct}}, assets: {generate: {count: 12, power_mw: {min: 5, max: 50}, duration_hours: {min: 1, max: 6} } } }]
                """
            );

        var (schedules, other) = (await Run("schedule"), await Run(bids));

        Assert.Equal(schedules.Column("prices", "price"), other.Column("prices", "price"), (first, second) =>
            Math.Abs(first - second) < 1e-3
        );
        Assert.Equal(0, other.Total("shortfall_mwh"), 1e-5);
    }

    [Fact]
    public async Task The_operator_schedules_stores_around_the_curves_of_others()
    {
        // The other store sells up to 300 MW at 45, where the second hour takes 250 MW in all.
        var run = await OfAsync(
            $$"""
            timezone: UTC
            market: {day_ahead: {price_impact: 0.1, prices: {{Hourly(20, 70, 0)}} } }
            aggregators:
              - {name: a, bids: operator, assets: [{name: scheduled, power_mw: 100, energy_mwh: 100, initial_soc: 0, {{Lossless}} }]}
              - name: b
                conduct: price-taker
                bids: curve
                horizon_end: free
                forecast: {method: file, day_ahead: {{Hourly(0, 0, 45)}} }
                assets: [{name: curved, power_mw: 300, energy_mwh: 300, initial_soc: 1, {{Lossless}} }]
            """
        );

        Assert.Equal([-100, 100], run.Column("dispatch", "day_ahead_mw", "scheduled")[..2], (first, second) =>
            Math.Abs(first - second) < 1e-6
        );
        Assert.Equal(150, run.Column("dispatch", "day_ahead_mw", "curved")[1], 1e-6);
        Assert.Equal(45, run.Column("prices", "price")[1], 1e-6);
    }

    [Fact]
    public async Task Real_time_curves_keep_a_herd_from_reversing_its_spread()
    {
        var run = await OneAsync(
            $"real_time: {{price_impact: 0.1, prices: {Hourly(20, 60)}}}",
            "bids: curve, conduct: price-taker",
            $"power_mw: 1, energy_mwh: 1, initial_soc: 0, count: 600, {Lossless}"
        );

        // They buy until the price reaches the 60 that they expect, where schedules would have taken it to 80.
        Assert.Equal([-400, 400], run.Column("prices", "storage_mw"), (first, second) =>
            Math.Abs(first - second) < 1e-9
        );
    }

    [Theory]
    [InlineData(false, 60)]
    [InlineData(true, 40)]
    public async Task Add_only_forbids_buying_the_position_back(bool addOnly, double profit)
    {
        var run = await OneAsync(
            $"day_ahead: {{prices: {Hourly(10, 50)}}}, real_time: {{add_only: {addOnly}, prices: {Hourly(40, 20)}}}",
            "bids: schedule",
            Empty
        );

        Assert.Equal(profit, run.Total("profit"), 1e-9);
    }

    [Fact]
    public async Task Add_only_sells_no_power_twice()
    {
        // Wear keeps it out of hours 3 and 4 a day ahead; real time then adds a cycle there, within the rating.
        var run = await OneAsync(
            $"day_ahead: {{prices: {Hourly(10, 50, 30, 30)}}}, real_time: {{add_only: true, prices: {Hourly(0, 900, 0, 100)}}}",
            "bids: schedule",
            $"charge_power_mw: 8, discharge_power_mw: 10, energy_mwh: 20, initial_soc: 0, degradation_cost_per_mwh: 1, {Lossless}"
        );

        Assert.Equal([-8, 8, 0, 0], run.Column("dispatch", "day_ahead_mw"));
        Assert.Equal([-8, 8, -8, 8], run.Column("dispatch", "mw"));
    }

    [Theory]
    [InlineData("bids: operator, conduct: strategic", "power_mw: 1, energy_mwh: 1", "cannot be strategic")]
    [InlineData("bids: curve", "power_mw: 1, energy_mwh: 1, min_charge_mw: 0.5", "minimum power")]
    [InlineData("rebid_interval: 1h", "power_mw: 1, energy_mwh: 1", "no real-time market")]
    [InlineData("forecast: noise", "power_mw: 1, energy_mwh: 1", "error_percent")]
    [InlineData("forecast: {method: perfect, days: 3}", "power_mw: 1, energy_mwh: 1", "applies only")]
    [InlineData("forecast: file", "power_mw: 1, energy_mwh: 1", "'day_ahead' is missing")]
    public async Task Keys_that_cannot_work_are_refused(string bidding, string asset, string cause)
    {
        var refusal = await Assert.ThrowsAsync<InputException>(() =>
            OneAsync($"day_ahead: {{prices: {Hourly(1, 2)}}}", bidding, asset)
        );

        Assert.Contains(cause, refusal.Message, StringComparison.Ordinal);
    }
}
