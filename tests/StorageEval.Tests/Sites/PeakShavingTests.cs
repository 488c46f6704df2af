using NodaTime;
using StorageEval.Core.Finance;
using StorageEval.Core.Input;
using StorageEval.Studies.PeakShaving;
using StorageEval.Tests.Support;
using StorageEval.Tests.Tariffs;

namespace StorageEval.Tests.Sites;

/// <summary>The fixed values follow from the coefficients and definitions of Fisher 2017, chapter 4.</summary>
public class PeakShavingTests
{
    private static readonly double[] Spike =
    [
        100,
        100,
        100,
        100,
        106,
        106,
        106,
        110,
        106,
        106,
        106,
        106,
        100,
        100,
        100,
        100,
    ];
    private static readonly StoreCosts Costs = new(PerKwh: 750, PerKw: 0, Fixed: 0, Discounting.Annuity(0.1, 10));

    [Theory]
    [InlineData(20, 1, 0.1, 48.72, 24.3)]
    [InlineData(20, 1, 0.5, 128.30, 24.3)]
    [InlineData(20, 1, 0.7, 154.66, 24.3)]
    [InlineData(20, 1, 1, 183.03, 24.3)]
    [InlineData(10, 0.5, 0.5, 132.60, 25.7)]
    [InlineData(40, 4, 0.5, 60.62, 17.5)]
    [InlineData(10, 1, 1, 89.59, 13.9)]
    public void The_published_curves_give(double charge, double hours, double ratio, double revenue, double band)
    {
        var curve = PublishedCurves.For(charge, hours)!;

        Assert.Equal(revenue, curve.At(ratio), 0.005);
        Assert.Equal(band, curve.Band);
    }

    [Fact]
    public void Revenue_is_interpolated_in_the_charge_and_in_one_over_the_duration_and_never_extrapolated()
    {
        static double At(double charge, double hours) => PublishedCurves.For(charge, hours)!.At(0.5);

        Assert.Equal((0.6 * At(20, 1)) + (0.4 * At(25, 1)), At(22, 1), 1e-9);
        Assert.Equal((At(20, 1) + (2 * At(20, 2))) / 3, At(20, 1.5), 1e-9);
        Assert.All(
            [
                PublishedCurves.For(9, 1),
                PublishedCurves.For(41, 1),
                PublishedCurves.For(20, 0.4),
                PublishedCurves.For(20, 5),
            ],
            Assert.Null
        );
    }

    [Fact]
    public void Storage_breaks_even_where_revenue_meets_the_yearly_cost()
    {
        Assert.Equal(122.059, Costs.PerYear(1, 1), 5e-4);
        Assert.Equal(0.4596, PublishedCurves.For(20, 1)!.BreakEven(Costs.PerYear(1, 1))!.Value, 5e-5);
        Assert.Null(PublishedCurves.For(10, 1)!.BreakEven(Costs.PerYear(1, 1)));
    }

    [Theory]
    [InlineData(4, 1)]
    [InlineData(5, 3)]
    [InlineData(7, 7)]
    [InlineData(10, 13)]
    public void A_spike_holds_the_energy_above_the_target(double cutKw, double kwh) =>
        Assert.Equal(kwh, Spikes.LargestKwh(Spike, 110, cutKw, 0.25), 1e-12);

    [Fact]
    public void The_largest_spike_need_not_hold_the_peak() =>
        Assert.Equal(2.25, Spikes.LargestKwh([100, 110, 100, 108, 108, 108, 100], 110, 5, 0.25), 1e-12);

    [Fact]
    public void The_trial_energy_scales_with_the_trial_power() =>
        Assert.Equal(0.7, Spikes.Of(Spike, [(0, 16)], 0.25, 1).ThresholdRatio(10), 1e-9);

    [Fact]
    public void A_flat_top_that_outlasts_the_store_is_recognised() =>
        Assert.True(Spikes.Of([50, 90, 90, 90, 90, 50], [(0, 6)], 0.25, 1).HasFlatTop);

    [Fact]
    public void Bisection_finds_the_crossing_that_a_fine_scan_does()
    {
        var random = new Random(3);
        for (var trial = 0; trial < 20; trial++)
        {
            double[] loadKw = [.. Enumerable.Range(0, 96).Select(_ => 100 * random.NextDouble())];
            var hours = 0.5 + (3 * random.NextDouble());

            var scanned = Enumerable
                .Range(1, 20_000)
                .Select(step => step / 100.0)
                .First(kw => Spikes.LargestKwh(loadKw, loadKw.Max(), kw, 0.25) >= kw * hours);

            Assert.InRange(Spikes.Of(loadKw, [(0, 96)], 0.25, hours).CrossingKw[0], scanned - 0.01, scanned + 1e-9);
        }
    }

    [Theory]
    [InlineData(30, 92.56, 0.7563, 11_146)]
    [InlineData(20, 70, 1, 4268)]
    public void The_best_size_is_that_of_the_closed_form(double charge, double powerKw, double ratio, double profit)
    {
        var best = SizeEstimate.Best(40, 140, new Spikes([70]), PublishedCurves.For(charge, 1)!, Costs);

        Assert.Equal(powerKw, best.PowerKw, 0.005);
        Assert.Equal(ratio, best.Ratio, 5e-5);
        Assert.Equal(profit, best.ProfitPerYear, 0.5);
    }

    [Fact]
    public void Nothing_pays_under_a_low_charge() =>
        Assert.True(SizeEstimate.Best(40, 140, new Spikes([70]), PublishedCurves.For(10, 1)!, Costs).ProfitPerYear < 0);

    [Fact]
    public void The_fit_recovers_a_curve_and_the_band_of_its_noise()
    {
        // Pairs 3 above and below the curve leave it the best fit. With 20 points the residual spread is 3 sqrt(20/17),
        // Student's t is 2.1098, and the leverages average 3/20.
        var truth = new CurveTerm(-219, -1.343, 240.2, 0);
        var points =
            from tenth in Enumerable.Range(0, 10)
            from noise in (int[])[-3, 3]
            select (tenth / 10.0, truth.At(tenth / 10.0) + noise);

        var fit = CurveFit.Of([.. points]);

        Assert.Equal(truth.A, fit.A, 1e-3);
        Assert.Equal(truth.B, fit.B, 1e-5);
        Assert.Equal(truth.C, fit.C, 1e-3);
        Assert.Equal(2.1098 * 3 * Math.Sqrt(20.0 / 17) * Math.Sqrt(1.15), fit.Band, 0.01);
    }

    [Fact]
    public async Task The_optimiser_stands_beside_the_estimate()
    {
        var month = TariffCase.Days(new LocalDate(2023, 2, 1), 28, 15);
        var loadKw = Enumerable
            .Range(0, month.Count)
            .Select(step => step is >= 500 and < 516 ? Spike[step - 500] : 100);

        var run = await StudyRun.OfAsync(
            $$"""
            study: peak-shaving
            timezone: UTC
            load_kw: {{StudyRun.Values("2023-02-01", "15min", loadKw)}}
            demand_charge_per_kw: 20
            energy_price_per_kwh: 0
            power_share_of_peak: {from: {{1 / 11.0}}, to: {{1 / 11.0}}}
            """
        );

        Assert.Equal(0.7, run.Column("sites", "threshold_ratio")[0], 1e-8);
        Assert.Equal(1.3, run.Column("sites", "spike_to_battery_ratio")[0], 1e-8);
        Assert.Equal(154.66, run.Column("sites", "estimated_per_kwh_year")[0], 0.005);
        Assert.Equal(7.1442, run.Column("sites", "optimised_peak_cut_kw")[0], 5e-5);
        Assert.Equal(171.46, run.Column("sites", "optimised_per_kwh_year")[0], 0.005);
        Assert.Equal(1, run.Total("sites_within_band"));
    }

    [Fact]
    public async Task A_refitted_curve_passes_through_the_optimisers_results()
    {
        var run = await StudyRun.OfAsync(
            """
            study: peak-shaving
            timezone: UTC
            load_kw: {file: meters.csv, start: 2024-01-01, step: 15min}
            demand_charge_per_kw: 50
            curve: refit
            optimise: false
            """,
            ("meters.csv", SyntheticMeters.Table(31, 15))
        );

        // Least squares with a constant leaves residuals that add up to nothing.
        var used = run.Lines("fit").Skip(1).Select(row => row.Split(',')).Where(cells => cells[^1].Length > 0).ToList();
        Assert.Equal(7 * 4, run.Column("fit", "power_kw").Length);
        Assert.InRange(used.Count, CurveFit.LeastPoints, (7 * 4) - 1);
        Assert.Equal(0, used.Sum(cells => double.Parse(cells[^2], null) - double.Parse(cells[^1], null)), 1e-3);
    }

    [Fact]
    public async Task A_refit_is_refused_where_the_readings_last_as_long_as_the_store()
    {
        var refusal = await Assert.ThrowsAsync<InputException>(() =>
            StudyRun.OfAsync(
                "{study: peak-shaving, timezone: UTC, load_kw: {file: meters.csv, start: 2024-01-01, step: 1h}, demand_charge_per_kw: 20, curve: refit}",
                ("meters.csv", SyntheticMeters.Table(31, 60))
            )
        );

        Assert.Contains("finer readings", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_charge_beyond_the_published_curves_is_refused()
    {
        var refusal = await Assert.ThrowsAsync<InputException>(() =>
            StudyRun.OfAsync("{study: peak-shaving, load_kw: 5, demand_charge_per_kw: 50}")
        );

        Assert.Contains("curve: refit", refusal.Message, StringComparison.Ordinal);
    }
}
