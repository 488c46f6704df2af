using StorageEval.Markets.Supply.Grid;
using StorageEval.Studies.Common.Trading;
using StorageEval.Tests.Support;
using static StorageEval.Tests.Grids.TestGrid;

namespace StorageEval.Tests.Grids;

public class CommitmentNoiseTests
{
    /// <summary>
    /// Storage replaces a peaker that sets the price at 12 for half the day. Relaxed, the peaker's no-load cost is spread
    /// over its 100 MW, which makes that 22.
    /// </summary>
    private const string Peaker = """
        timezone: UTC
        period: {from: 2025-01-01, to: 2025-01-01}
        market:
          day_ahead: {mip_gap: 0, lookahead_hours: 0}
          grid:
            generators:
              - {name: base, max_mw: 500, cost_per_mwh: 10, must_run: true}
              - {name: peak, max_mw: 100, cost_per_mwh: 12, no_load_cost_per_hour: 1000}
            load_mw: {values: [400, 520], step: 12h, repeat: true}
        """;

    private const string Lossless = "initial_soc: 0, charge_efficiency: 1, discharge_efficiency: 1";

    [Fact]
    public async Task Each_change_of_a_sweep_stands_beside_the_same_at_relaxed_prices()
    {
        var run = await StudyRun.OfAsync(
            $"study: price-impact\n{Peaker}\nfleet: {{power_mw: [50], duration_hours: 12, bids: operator, {Lossless}}}"
        );

        // At 22 the peaker earns 200 an hour towards its no-load cost, which leaves 800 to uplift.
        const double Relaxed = -12 * 520 * 12;
        Assert.Equal(Relaxed, run.Column("grid_changes", "change_relaxed", "load_payments")[0], 1.0);
        Assert.Equal(Relaxed - (12 * 800), run.Column("fleets", "consumer_payments_change_relaxed")[0], 1.0);
        AssertNear(
            [-1, -6],
            [run.Column("bus_prices", "change")[0], run.Column("bus_prices", "change_relaxed")[0]],
            1e-3
        );
        AssertNear([-2], run.Column("price_changes", "spread_change"), 1e-3);
        AssertNear([-12], run.Column("price_changes", "spread_change_relaxed"), 1e-3);
        Assert.DoesNotContain("commitment noise", run.Summary["warnings"]!.ToJsonString());
    }

    [Fact]
    public async Task A_market_study_has_an_error_bar_that_no_gap_moves()
    {
        var rough = await StarterGridAsync(mipGap: 0.01);
        var exact = await StarterGridAsync(mipGap: 0);

        var change = rough.Total("load_payments_change");
        var relaxed = rough.Total("load_payments_change_relaxed");
        Assert.NotEqual(exact.Total("load_payments_change"), change, 100.0);
        Assert.Equal(exact.Total("load_payments_change_relaxed"), relaxed, 1.0);
        Assert.Equal(relaxed, rough.Column("grid_changes", "change_relaxed", "load_payments")[0]);
        Assert.Matches("commitment noise leaves open[^:]*load_payments", rough.Summary["warnings"]!.ToJsonString());
        Assert.DoesNotContain("commitment noise", exact.Summary["warnings"]!.ToJsonString());
    }

    [Theory]
    [InlineData(100, -50, 10, true)]
    [InlineData(100, 250, 10, true)]
    [InlineData(100, 150, 10, false)]
    [InlineData(100, -50, 0, false)]
    public void A_sign_is_open_where_a_gap_is_left_and_the_error_bar_reaches_zero(
        double change,
        double relaxedChange,
        double gap,
        bool isOpen
    )
    {
        var setup = Of(
            [
                [10],
            ],
            [Unit(100, 10)]
        ) with
        {
            Rules = new GridRules { AlsoPricesRelaxed = true },
        };
        var baseline = GridAccounts.Of(setup.Grid, setup.ClearDays(1, stepsPerDay: 1)[0]);
        var withFleet = baseline with
        {
            OtherPayments = change,
            Relaxed = baseline.Relaxed! with { ConsumerPayments = baseline.Relaxed.ConsumerPayments + relaxedChange },
            Gaps = [new CommitmentGap(gap, 100, TimedOut: false)],
        };
        var comparison = new GridComparison(setup, baseline, withFleet, new OwnerResult("a", default, false, 0));

        var warnings = string.Concat(CommitmentNoise.Warnings([("a", comparison)]));

        Assert.Equal(isOpen, CommitmentNoise.LeavesSignOpen(comparison, GridMeasure.ConsumerPayments));
        Assert.Equal(
            isOpen,
            warnings.Contains("the sign of the change in consumer_payments", StringComparison.Ordinal)
        );
    }

    private static Task<StudyRun> StarterGridAsync(double mipGap)
    {
        var files = Directory.GetFiles(Path.Combine(Checkout.Root, "scenarios", "grid"), "*.csv");
        return StudyRun.OfAsync(
            $$$"""
            study: market
            timezone: America/Phoenix
            period: {from: 2025-04-07, to: 2025-04-07}
            market: {grid: ., day_ahead: {lookahead_hours: 0, mip_gap: {{{mipGap}}}}}
            aggregators:
              - name: a
                bids: operator
                assets: [{name: b, bus: City, power_mw: 40, energy_mwh: 160, degradation_cost_per_mwh: 2}]
            """,
            Array.ConvertAll(files, path => (Path.GetFileName(path), File.ReadAllText(path)))
        );
    }
}
