using StorageEval.Core;
using StorageEval.Core.Input;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Markets;

/// <summary>Small markets whose answers can be worked out on paper.</summary>
public class MarketDayTests
{
    private const string Lossless = "charge_efficiency: 1, discharge_efficiency: 1";
    private const string Midnight = "2024-01-01T00:00";

    [Theory]
    [InlineData("auto")]
    [InlineData("ortools")]
    public async Task Full_battery_stays_idle_at_a_negative_price(string solver)
    {
        var run = await RunAsync(
            DayAhead(Midnight, "1h", -100),
            "power_mw: 1, energy_mwh: 1, initial_soc: 1, charge_efficiency: 0.9, discharge_efficiency: 1",
            keys: $"solver: {solver}"
        );

        Assert.Equal(0, run.Total("profit"), 1e-9);
    }

    [Fact]
    public async Task Stored_energy_stays_put_across_midnight()
    {
        var run = await RunAsync(
            DayAhead(Midnight, "1h", [10, .. Enumerable.Repeat(20.0, 30), 100]),
            $"power_mw: 1, energy_mwh: 1, initial_soc: 0, degradation_cost_per_mwh: 1, {Lossless}",
            "lookahead_days: 1,"
        );

        Assert.Equal([.. Enumerable.Repeat(1.0, 31), 0], run.Column("dispatch", "soc_mwh"));
        Assert.Equal(88, run.Total("profit"), 1e-9);
    }

    [Fact]
    public async Task Five_minutes_at_twelve_megawatts_is_one_megawatt_hour()
    {
        var run = await RunAsync(
            DayAhead(Midnight, "5min", 30, 0),
            $"power_mw: 12, energy_mwh: 5, initial_soc: 1, {Lossless}"
        );

        Assert.Equal(1, run.Total("discharged_mwh"), 1e-9);
        Assert.Equal(30, run.Total("profit"), 1e-9);
    }

    [Theory]
    [InlineData(0, 10)]
    [InlineData(1, 100)]
    public async Task Looking_ahead_holds_energy_for_tomorrow(int lookaheadDays, double profit)
    {
        var run = await RunAsync(
            DayAhead("2024-01-01T23:00", "1h", 10, 100),
            $"power_mw: 1, energy_mwh: 1, initial_soc: 1, {Lossless}",
            $"horizon_end: free, lookahead_days: {lookaheadDays},"
        );

        Assert.Equal(profit, run.Total("profit"), 1e-9);
        Assert.Contains(
            "ended away from initial_soc",
            run.Summary["warnings"]!.ToJsonString(),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public async Task Each_efficiency_applies_once()
    {
        var run = await RunAsync(
            DayAhead(Midnight, "1h", 1, 100),
            "power_mw: 10, energy_mwh: 20, initial_soc: 0, charge_efficiency: 0.9, discharge_efficiency: 0.9"
        );

        Assert.Equal(9, run.Column("dispatch", "soc_mwh")[0], 1e-9);
        Assert.Equal(8.1, run.Total("discharged_mwh"), 1e-9);
    }

    [Theory]
    [InlineData("2024-11-03", 25)]
    [InlineData("2024-03-10", 23)]
    public async Task A_flat_megawatt_follows_the_length_of_the_day(string date, int hours)
    {
        var run = await RunAsync(
            "day_ahead: {prices: 10}, real_time: {prices: 10, step: 15min}",
            $"power_mw: 1, energy_mwh: 100, {Lossless}",
            "horizon_end: free,",
            $"period: {{from: {date}, to: {date}}}"
        );

        Assert.Equal(hours, run.Total("discharged_mwh"), 1e-9);
        Assert.Equal(4 * hours, run.Lines("dispatch").Skip(1).Select(row => row.Split(',')[0]).Distinct().Count());
    }

    [Fact]
    public async Task Real_time_buys_a_position_back_on_finer_steps()
    {
        var run = await RunAsync(
            $"{DayAhead(Midnight, "1h", 10, 50)}, real_time: {{prices: {StudyRun.Values(Midnight, "15min", [40, 40, 40, 40, 20, 20, 20, 20])}}}",
            $"power_mw: 1, energy_mwh: 1, initial_soc: 0, degradation_cost_per_mwh: 1, {Lossless}"
        );

        // It is awarded -1 then +1 MW, stays idle, and so sells at 40 and buys at 20, with no wear.
        Assert.Equal(40, run.Total("day_ahead_revenue"), 1e-9);
        Assert.Equal(20, run.Total("real_time_revenue"), 1e-9);
        Assert.Equal(0, run.Total("degradation_cost"), 1e-9);
    }

    [Fact]
    public async Task A_blind_herd_reverses_its_own_spread()
    {
        var run = await RunAsync(
            $"day_ahead: {{price_impact: 0.1, prices: {StudyRun.Values(Midnight, "1h", [20, 60])}}}",
            $"power_mw: 1, energy_mwh: 1, initial_soc: 0, count: 400, {Lossless}",
            "conduct: price-taker,"
        );

        Assert.Equal([60, 20], run.Column("prices", "price"));
        Assert.Equal(-16_000, run.Total("profit"), 1e-6);
        Assert.Equal([-400, 400], run.Column("dispatch", "mw"));
    }

    [Fact]
    public async Task Bids_made_by_backcasting_do_not_see_past_gate_closure()
    {
        var random = new StableRandom(1, "prices");
        double[] prices = [.. Enumerable.Range(0, 120).Select(_ => random.Uniform(-20, 100))];
        double[] ChangedFrom(int hour) =>
            [.. prices.Select((price, index) => index < hour ? price : 300 - (5 * price))];
        Task<StudyRun> Run(double[] dayAhead, double[] realTime) =>
            RunAsync(
                $"{DayAhead(Midnight, "1h", dayAhead)}, real_time: {{prices: {StudyRun.Values(Midnight, "1h", realTime)}}}",
                "power_mw: 1, energy_mwh: 30",
                "forecast: backcast, lookahead_days: 1,"
            );

        // The fourth day's auction closes at noon of the third, in hour 60.
        var (plain, changed) = (await Run(prices, prices), await Run(ChangedFrom(72), ChangedFrom(60)));

        Assert.Equal(plain.Column("dispatch", "day_ahead_mw")[..96], changed.Column("dispatch", "day_ahead_mw")[..96]);
        Assert.Equal(plain.Column("dispatch", "mw")[..60], changed.Column("dispatch", "mw")[..60]);
        Assert.NotEqual(plain.Column("dispatch", "soc_mwh")[71], changed.Column("dispatch", "soc_mwh")[71]);
    }

    [Fact]
    public async Task Profit_is_the_same_at_every_step_length()
    {
        var random = new StableRandom(2, "prices");
        var prices = StudyRun.Values(Midnight, "1h", Enumerable.Range(0, 48).Select(_ => random.Uniform(0, 100)));
        List<double> profits = [];
        foreach (var step in new[] { "1h", "15min", "5min" })
            profits.Add(
                (await RunAsync($"real_time: {{prices: {prices}, step: {step}}}", "power_mw: 1, energy_mwh: 3")).Total(
                    "profit"
                )
            );

        Assert.True(profits[0] > 0);
        Assert.All(profits, profit => Assert.Equal(profits[0], profit, 1e-7));
    }

    [Theory]
    [InlineData("auto", "perfect")]
    [InlineData("auto", "backcast")]
    [InlineData("ortools", "backcast")]
    public async Task A_random_fleet_passes_the_audit_and_ignores_the_order_of_rows(string solver, string forecast)
    {
        var random = new StableRandom(3, "fleet");
        string Prices(string step, int count) =>
            StudyRun.Values(
                "2024-11-02T00:00",
                step,
                Enumerable.Range(0, count).Select(_ => Math.Round(random.Uniform(-15, 100), 2))
            );
        string[] rows =
        [
            .. Enumerable
                .Range(0, 5)
                .Select(index =>
                    $"b{index},{random.Uniform(2, 50):F4},{random.Uniform(0.005, 50):F4},{random.Uniform(1, 200):F4},{random.Uniform(0.7, 1):F4},{random.Uniform(0, 0.01):F4},0.1,{random.Uniform(0, 5):F4}"
                ),
        ];
        var yaml = $$"""
            timezone: America/Chicago
            solver: {{solver}}
            market:
              day_ahead: {price_impact: 0.01, prices: {{Prices("1h", 73)}} }
              real_time: {price_impact: 0.02, prices: {{Prices("30min", 146)}} }
            aggregators: [{name: a, conduct: price-taker, forecast: {{forecast}}, assets: fleet.csv}]
            """;
        Task<StudyRun> Run(IEnumerable<string> lines) =>
            MarketRun.OfAsync(
                yaml,
                (
                    "fleet.csv",
                    string.Join(
                        '\n',
                        lines.Prepend(
                            "name,charge_power_mw,discharge_power_mw,energy_mwh,charge_efficiency,self_discharge_per_hour,min_soc,degradation_cost_per_mwh"
                        )
                    )
                )
            );

        var (forwards, backwards) = (await Run(rows), await Run(Enumerable.Reverse(rows)));

        Assert.True(forwards.Total("discharged_mwh") > 0);
        Assert.All(["prices", "assets", "dispatch"], table =>
            Assert.Equal(forwards.Lines(table), backwards.Lines(table))
        );
    }

    [Fact]
    public async Task Minimum_power_holds_in_both_markets()
    {
        var prices = StudyRun.Values(Midnight, "1h", [10, 11, 50, 49]);

        var run = await RunAsync(
            $"day_ahead: {{prices: {prices}}}, real_time: {{prices: {prices}}}",
            $"power_mw: 1, energy_mwh: 1.5, initial_soc: 0, min_charge_mw: 0.7, min_discharge_mw: 0.7, {Lossless}"
        );

        // 0.8 and 0.7 MW each way, where 1 and 0.5 would have earned 59.
        Assert.Equal(58.6, run.Total("profit"), 1e-6);
    }

    [Fact]
    public async Task A_missing_hour_is_refused_until_the_file_is_mended()
    {
        static Task<StudyRun> Run(int hours) =>
            MarketRun.OfAsync(
                $$"""
                timezone: UTC
                market: { {{DayAhead(Midnight, "1h", [.. Enumerable.Repeat(20.0, 24)])}}, real_time: {prices: rt.csv} }
                aggregators: [{name: a, assets: [{name: b, power_mw: 1, energy_mwh: 1, initial_soc: 0, {{Lossless}} }]}]
                """,
                (
                    "rt.csv",
                    "time,price\n"
                        + string.Concat(
                            Enumerable
                                .Range(0, hours)
                                .Select(hour => $"2024-01-01T{hour:00}:00:00Z,{(hour == 23 ? 50 : 20)}\n")
                        )
                )
            );

        var refusal = await Assert.ThrowsAsync<InputException>(() => Run(23));

        Assert.Contains("rt.csv", refusal.Message, StringComparison.Ordinal);
        Assert.Contains("23:00", refusal.Message, StringComparison.Ordinal);
        Assert.Equal(30, (await Run(24)).Total("profit"), 1e-9);
    }

    [Fact]
    public async Task A_state_that_leaks_faster_than_it_can_be_refilled_is_refused()
    {
        var refusal = await Assert.ThrowsAsync<InputException>(() =>
            RunAsync(DayAhead(Midnight, "1h", 1, 2), "power_mw: 1, energy_mwh: 10, self_discharge_per_hour: 0.3")
        );

        Assert.Contains("more than it can charge", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_solver_time_out_fails_the_run()
    {
        var failure = await Assert.ThrowsAsync<RunFailedException>(() =>
            RunAsync(
                DayAhead(Midnight, "5min", [.. Enumerable.Range(0, 288).Select(step => 60 * Math.Sin(step))]),
                "power_mw: 1, energy_mwh: 2, min_charge_mw: 0.6, min_discharge_mw: 0.6",
                keys: "solve: {time_limit_seconds: 0.000001}"
            )
        );

        Assert.Contains("timed out", failure.Message, StringComparison.Ordinal);
    }

    private static string DayAhead(string start, string step, params double[] prices) =>
        $"day_ahead: {{prices: {StudyRun.Values(start, step, prices)}}}";

    private static Task<StudyRun> RunAsync(string market, string asset, string strategy = "", string keys = "") =>
        MarketRun.OfAsync(
            $$"""
            timezone: America/Chicago
            {{keys}}
            market: { {{market}} }
            aggregators: [{name: a, {{strategy}} assets: [{name: b, {{asset}} }]}]
            """
        );
}
