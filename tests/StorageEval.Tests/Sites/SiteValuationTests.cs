using StorageEval.Core.Input;
using StorageEval.Tests.Support;
using StorageEval.Tests.Valuation;

namespace StorageEval.Tests.Sites;

/// <summary><c>site:</c> in a valuation.</summary>
public class SiteValuationTests
{
    private const string Battery =
        $"assets: [{{name: b1, power_mw: 0.02, energy_mwh: 0.04, {ValuationCases.Lossless}}}]";

    private static readonly string Spiked = $"load_kw: {ValuationCases.Hourly(50, 50, 100, 50)}";

    [Fact]
    public async Task A_site_without_storage_is_only_billed()
    {
        var run = await RunAsync(
            "assets: []",
            $"{Spiked}, pv_kw: {ValuationCases.Hourly(0, 80, 10, 0)}, tariff: {{energy: 0.1, demand: 10, fixed_per_month: 5}}"
        );

        Assert.Equal(5 + 19 + 900, run.Total("bill_without"), 1e-9);
        Assert.Equal(run.Total("bill_without"), run.Total("bill_with"), 1e-9);
        Assert.Equal(0, run.Total("profit"), 1e-9);
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("ortools")]
    public async Task Bills_are_given_line_by_line(string solver)
    {
        var run = await RunAsync(
            $"{Battery}\nsolver: {solver}",
            $"{Spiked}, tariff: {{energy: 0.1, demand: 10, taxes: {{name: sales, share: 0.05}}}}"
        );

        Assert.Equal(210, run.Total("profit"), 1e-6);
        Assert.Equal(210, run.Revenue("bill_savings"), 1e-6);
        Assert.Equal([25, 800, 41.25], run.Column("bills", "bill_with"), (expected, found) =>
            Math.Abs(expected - found) < 1e-6
        );
        Assert.Equal(80, run.Column("site", "net_kw_with").Max(), 1e-6);
    }

    /// <summary>Each hour idle sells 20 kW for 2. Charging ahead of the spike sells as much more as the spike's hour sells less.</summary>
    [Theory]
    [InlineData("aggregator", 200, 8)]
    [InlineData("wholesale-only", 0, 8)]
    public async Task The_owner_decides_what_is_stacked(string owner, double saving, double reserve)
    {
        var run = await RunAsync(
            $"{Battery}\nservices: {{reserves: [{{name: spin, direction: up, prices: 100, sustain_hours: 0}}]}}",
            $"{Spiked}, tariff: {{energy: 0.1, demand: 10}}, owner: {owner}"
        );

        Assert.Equal(saving, run.Total("bill_without") - run.Total("bill_with"), 1e-6);
        Assert.Equal(reserve, run.Revenue("spin"), 1e-6);
        Assert.Equal(saving + reserve, run.Total("profit"), 1e-6);
    }

    [Theory]
    [InlineData("false", 5)]
    [InlineData("true", 20)]
    public async Task Reserve_beyond_the_load_needs_leave_to_export(string exports, double soldKw)
    {
        var run = await RunAsync(
            $"{Battery}\nservices: {{reserves: [{{name: spin, direction: up, prices: 100, sustain_hours: 0}}]}}",
            $"load_kw: {ValuationCases.Hourly(5)}, tariff: {{energy: 0.1}}, storage_exports: {exports}"
        );

        Assert.Equal(soldKw / 10, run.Revenue("spin"), 1e-6);
    }

    [Fact]
    public async Task Surplus_generation_is_stored_when_it_would_earn_less()
    {
        var run = await RunAsync(
            Battery,
            $"load_kw: 10, pv_kw: {ValuationCases.Hourly(25, 0, 0)}, tariff: {{energy: 0.3, export: {{rule: net-billing, prices: 50}}}}"
        );

        Assert.Equal(15 * 0.25, run.Total("profit"), 1e-6);
    }

    [Fact]
    public async Task Real_time_prices_are_per_mwh()
    {
        var run = await RunAsync(
            Battery,
            $"load_kw: 100, tariff: {{real_time_prices: {ValuationCases.Hourly(20, 120)}}}"
        );

        Assert.Equal(14, run.Total("bill_without"), 1e-9);
        Assert.Equal(2, run.Total("profit"), 1e-6);
    }

    [Fact]
    public async Task One_horizon_sees_a_ratchet_that_monthly_horizons_do_not()
    {
        // Cutting January's peak loses more in wear than it saves in January, but it lowers February's bill too.
        var site =
            $"load_kw: {StudyRun.Values("2025-01-31T22:00", "1h", [100, 50, 50, 50])}, tariff: {{demand: {{price_per_kw: 1, ratchet: 1}}}}";
        var worn = Battery.Replace("name: b1", "name: b1, degradation_cost_per_mwh: 750", StringComparison.Ordinal);

        Assert.Equal(0, (await RunAsync(worn, site)).Total("profit"), 1e-6);
        Assert.Equal(40 - 30, (await RunAsync($"{worn}\nhorizon: all", site)).Total("profit"), 1e-6);
    }

    [Fact]
    public async Task A_persistence_forecast_misses_the_first_peak_and_then_learns()
    {
        // The first peak, on a Friday in January, looks like a lasting rise. By February the store expects it.
        var loadKw = Enumerable
            .Range(0, 7 * 24)
            .Select(step =>
                step == (6 * 24) + 15 ? 110.0
                : step % 24 == 15 ? 100
                : 50
            );
        var site = $"load_kw: {StudyRun.Values("2023-01-27", "1h", loadKw)}, tariff: {{energy: 0.1, demand: 10}}";

        var (perfect, rolling) = (
            await RunAsync(Battery, site),
            await RunAsync(Battery, $"{site}, forecast: persistence")
        );

        Assert.Equal(400, perfect.Total("profit"), 1e-6);
        Assert.Equal(200, rolling.Total("profit"), 1e-6);
    }

    [Fact]
    public async Task The_bill_under_a_record_as_downloaded_matches_REopt()
    {
        var run = await RunAsync(
            "assets: []",
            $"load_kw: {{file: '{Checkout.RealData("tariffs/bills/reopt-load-kw.csv")}', start: 2017-01-01, step: 1h}}, "
                + $"tariff: '{Checkout.RealData("tariffs/urdb/sce-tou-8-b.json")}'"
        );

        Assert.Equal(48_061.23, run.Total("bill_without"), 0.01);
    }

    [Theory]
    [InlineData("tariff: {energy: 1}, owner: aggregator", "there are none")]
    [InlineData("tariff: {energy: 1}, forecast_hours: 3", "persistence")]
    [InlineData("tariff: {energy: 1}, pv_kw: -3", "scale: -1")]
    [InlineData(
        "tariff: {energy: {blocks: [{up_to_kwh_per_kw: 200, price_per_kwh: 1}, {price_per_kwh: 2}]}}",
        "reward a higher peak"
    )]
    public async Task Bad_input_is_refused(string keys, string cause) =>
        Assert.Contains(
            cause,
            (await Assert.ThrowsAsync<InputException>(() => RunAsync(Battery, $"{Spiked}, {keys}"))).Message,
            StringComparison.Ordinal
        );

    private static Task<StudyRun> RunAsync(string keys, string site) =>
        StudyRun.OfAsync($"study: valuation\ntimezone: UTC\n{keys}\nsite: {{{site}}}");
}
