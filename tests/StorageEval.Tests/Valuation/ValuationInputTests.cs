using StorageEval.Core;
using StorageEval.Core.Input;
using StorageEval.Tests.Support;
using static StorageEval.Tests.Valuation.ValuationCases;

namespace StorageEval.Tests.Valuation;

public class ValuationInputTests
{
    private const string Asset = "power_mw: 1, energy_mwh: 2";
    private const string Day = "period: {from: 2025-01-01, to: 2025-01-01}\n";
    private const string Energy = "energy: {prices: 10}";

    [Theory]
    [InlineData("", "", "nothing to value")]
    [InlineData("reserves: [{name: energy, direction: up, prices: 1}]", "", "choose another name")]
    [InlineData("reserves: [{name: '=1+1', direction: up, prices: 1}]", "", "letters, digits")]
    [InlineData(
        "reserves: [{name: a, direction: up, prices: 1}, {name: A, direction: down, prices: 1}]",
        "",
        "two reserves"
    )]
    [InlineData(
        "regulation: {prices: 1, signal: {values: [0, 25], step: 2s, repeat: true}}",
        "",
        "holds 25 at 2025-01-01T00:00:02"
    )]
    [InlineData("capacity: {prices_per_mw_month: 1, obligation: {}}", "horizon: day", "once for a whole month")]
    [InlineData("deferral: {request_mw: -1, price_per_mwh: 1}", "", "at least 0")]
    [InlineData(
        "deferral: {request_mw: 1, price_per_mwh: 1, find_price: true}",
        "solve: {method: admm}",
        "needs 'solve.method: direct'"
    )]
    [InlineData(
        Energy + ", local_limit: {upper_mw: 1, lower_mw: 2, penalty_per_mw2_hour: 1}",
        "",
        "lower_mw is above upper_mw"
    )]
    [InlineData(Energy + ", exclusive: [[energy, spin]]", "", "no service is named 'spin'")]
    [InlineData(Energy + ", sustain_at: start", "", "there are none")]
    [InlineData("energy: {prices: {values: [1, 2], step: 2s, repeat: true}}", "", "shortest is 1min")]
    [InlineData(Energy, "solve: {block_days: 2}", "apply only to")]
    [InlineData(Energy, "price_scenarios: [{name: a, probability: 0.5}, {name: b, probability: 0.4}]", "add up to 0.9")]
    [InlineData(Energy, "price_scenarios: [{name: a, prices: {spin: 1}}]", "cannot set prices for 'spin'")]
    public async Task Bad_input_is_refused_with_its_cause(string services, string more, string cause)
    {
        var refusal = await Assert.ThrowsAsync<InputException>(() => RunAsync(Asset, services, Day + more));

        Assert.Contains(cause, refusal.Message);
    }

    [Fact]
    public async Task A_missing_hour_in_one_service_is_named()
    {
        var services =
            $"energy: {{prices: {Hourly(new double[24])}}}, reserves: [{{name: up, direction: up, prices: {Hourly(new double[23])}}}]";

        Assert.Contains(
            "no value for 2025-01-01T23:00",
            (await Assert.ThrowsAsync<InputException>(() => RunAsync(Asset, services))).Message
        );
    }

    [Fact]
    public async Task Limits_that_leave_no_plan_fail_the_run_with_the_date()
    {
        var failure = await Assert.ThrowsAnyAsync<RunFailedException>(() =>
            RunAsync($"{Asset}, self_discharge_per_hour: 0.01", $"{Energy}, connection: {{import_limit_mw: 0}}", Day)
        );

        Assert.Contains("asset 'b1': no plan from 2025-01-01", failure.Message);
    }

    [Theory]
    [InlineData("2024-03-10", 23)]
    [InlineData("2024-11-03", 25)]
    public async Task Assets_from_a_table_are_paid_for_every_hour_of_a_clock_change(string date, int hours)
    {
        var run = await StudyRun.OfAsync(
            $"study: valuation\ntimezone: America/Chicago\nperiod: {{from: {date}, to: {date}}}\nassets: assets.csv\nservices: {{reserves: [{{name: up, direction: up, prices: 1}}]}}",
            ("assets.csv", "name,power_mw,energy_mwh,max_cycles_per_day\nz,2,8,0\na,1,4,0\n")
        );

        Assert.Equal([hours, 2 * hours], run.Column("assets", "profit").Select(profit => Math.Round(profit, 9)));
    }

    [Fact]
    public async Task Drawn_scenarios_depend_on_the_seed_alone_and_keep_the_mean_price()
    {
        Task<StudyRun> DrawAsync(int seed) =>
            RunAsync(Asset, Energy, $"{Day}seed: {seed}\nprice_scenarios: {{count: 400, daily_volatility: 0.2}}");

        var (first, again, other) = (await DrawAsync(1), await DrawAsync(1), await DrawAsync(2));

        var lastHour = first.Column("prices", "price", "T23:00");
        Assert.Equal(first.Lines("prices"), again.Lines("prices"));
        Assert.NotEqual(first.Total("profit"), other.Total("profit"));
        Assert.Equal(10, lastHour.Average(), 0.3);
        Assert.Equal(0.2, Math.Sqrt(lastHour.Average(price => Math.Pow(Math.Log(price / 10), 2))), 0.025);
    }
}
