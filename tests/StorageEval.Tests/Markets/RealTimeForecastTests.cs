using StorageEval.Core;
using StorageEval.Core.Input;
using StorageEval.Tests.Support;
using static StorageEval.Tests.Markets.MarketRun;

namespace StorageEval.Tests.Markets;

public class RealTimeForecastTests
{
    private const string Noise = "{method: noise, error_percent: 60}";

    private static readonly string DayAhead = Drawn("day ahead");
    private static readonly string RealTime = Drawn("real time");

    [Theory]
    [InlineData("backcast", Noise)]
    [InlineData(Noise, "perfect")]
    [InlineData("perfect", "{method: backcast, days: 2}")]
    public async Task Each_market_is_bid_on_its_own_forecast(string dayAhead, string realTime)
    {
        var mixed = await RunAsync($"forecast: {dayAhead}, real_time_forecast: {realTime}");
        var byDayAhead = await RunAsync($"forecast: {dayAhead}");
        var byRealTime = await RunAsync($"forecast: {realTime}");

        // Every day ends at initial_soc and there is no price impact, so neither market bears on the other's plan.
        AssertSame(byDayAhead, mixed, "day_ahead_mw");
        AssertSame(byRealTime, mixed, "mw");
        Assert.NotEqual(byDayAhead.Column("dispatch", "mw"), mixed.Column("dispatch", "mw"));

        static void AssertSame(StudyRun expected, StudyRun actual, string column) =>
            Assert.All(expected.Column("dispatch", column).Zip(actual.Column("dispatch", column)), pair =>
                Assert.Equal(pair.First, pair.Second, 1e-9)
            );
    }

    [Fact]
    public async Task Noise_in_real_time_alone_can_be_drawn_again_and_is_named_in_the_assumptions()
    {
        var run = await RunAsync($"forecast: backcast, real_time_forecast: {Noise}", "draws: 3");

        Assert.Equal(3, run.Column("draws", "profit").Distinct().Count());
        Assert.Contains("No foresight (a, a day ahead)", run.Summary["assumptions"]!.ToString());
        Assert.Contains("Foresight with noise (a, in real time)", run.Summary["assumptions"]!.ToString());
    }

    [Fact]
    public async Task Each_forecast_from_files_takes_the_series_of_its_own_market()
    {
        var perfect = await RunAsync("forecast: perfect");
        var given = await RunAsync(
            $"forecast: {{method: file, day_ahead: {DayAhead}}}, "
                + $"real_time_forecast: {{method: file, real_time: {RealTime}}}"
        );
        var misplaced = await Assert.ThrowsAsync<InputException>(() =>
            RunAsync($"real_time_forecast: {{method: file, real_time: {RealTime}, day_ahead: {DayAhead}}}")
        );

        Assert.Equal(perfect.Lines("dispatch"), given.Lines("dispatch"));
        Assert.Contains("'forecast' forecasts 'day_ahead'", misplaced.Message);
    }

    [Fact]
    public async Task It_needs_a_real_time_market()
    {
        var refusal = await Assert.ThrowsAsync<InputException>(() =>
            OneAsync($"day_ahead: {{prices: {DayAhead}}}", "real_time_forecast: backcast", "power_mw: 1, energy_mwh: 2")
        );

        Assert.Contains("there is no real-time market to forecast", refusal.Message);
    }

    private static Task<StudyRun> RunAsync(string bidding, string keys = "") =>
        OneAsync(
            $"day_ahead: {{prices: {DayAhead}}}, real_time: {{prices: {RealTime}}}",
            bidding,
            "power_mw: 1, energy_mwh: 3",
            keys
        );

    private static string Drawn(string stream)
    {
        var random = new StableRandom(1, stream);
        return Hourly([.. Enumerable.Range(0, 96).Select(_ => random.Uniform(10, 60))]);
    }
}
