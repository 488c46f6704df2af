using NodaTime;
using StorageEval.Core;
using StorageEval.Markets;
using StorageEval.Markets.Beliefs.Forecasts;
using StorageEval.Tests.Support;
using static StorageEval.Tests.Markets.MarketRun;

namespace StorageEval.Tests.Markets;

public class ForecastTests
{
    private static readonly MarketClock Clock = new(
        new PriceHistory("UTC", 0, 3600, [new double[24 * 400]], PriceImpact.Of(0))
    );

    [Theory]
    [InlineData("backcast", "schedule", "price-taker", true)]
    [InlineData("{method: backcast, days: 3}", "curve", "competitive", true)]
    [InlineData("stochastic", "curve", "price-taker", true)]
    [InlineData("stochastic", "schedule", "strategic", true)]
    [InlineData(
        "{method: file, day_ahead: {values: [10, 90, 40], repeat: true, step: 8h}, real_time: {values: [70, 20], repeat: true, step: 12h}}",
        "curve",
        "competitive",
        true
    )]
    [InlineData("{method: noise, error_percent: 10}", "schedule", "price-taker", false)]
    [InlineData("perfect", "schedule", "price-taker", false)]
    public async Task Only_foresight_sees_past_gate_closure(string forecast, string bids, string conduct, bool isBlind)
    {
        var random = new StableRandom(1, "prices");
        double[] Drawn() => [.. Enumerable.Range(0, 168).Select(hour => random.Uniform(10, 60) + (hour % 24))];
        var (dayAhead, realTime) = (Drawn(), Drawn());
        static double[] ChangedFrom(int hour, double[] prices) =>
            [.. prices.Select((price, index) => index < hour ? price : 400 - (4 * price))];
        Task<StudyRun> Run(double[] ahead, double[] now) =>
            OneAsync(
                $"day_ahead: {{price_impact: 2, prices: {Hourly(ahead)}}}, real_time: {{price_impact: 2, prices: {Hourly(now)}}}",
                $"forecast: {forecast}, bids: {bids}, conduct: {conduct}, lookahead_days: 1, rebid_interval: 6h",
                "power_mw: 1, energy_mwh: 30"
            );

        // The sixth day's auction closes at noon of the fifth, in hour 108. Curves are awarded by that day's own prices, so those stay.
        var (plain, changed) = (
            await Run(dayAhead, realTime),
            await Run(ChangedFrom(bids == "curve" ? 144 : 120, dayAhead), ChangedFrom(108, realTime))
        );

        Assert.Equal(
            isBlind,
            plain
                .Column("dispatch", "day_ahead_mw")
                .Take(144)
                .SequenceEqual(changed.Column("dispatch", "day_ahead_mw").Take(144))
        );
        Assert.Equal(
            isBlind,
            plain.Column("dispatch", "mw").Take(108).SequenceEqual(changed.Column("dispatch", "mw").Take(108))
        );
        Assert.NotEqual(plain.Column("dispatch", "mw")[108..120], changed.Column("dispatch", "mw")[108..120]);
    }

    [Fact]
    public void A_backcast_averages_the_last_days_at_each_time_of_day()
    {
        double[] past = [.. Enumerable.Range(0, 96).Select(hour => (100.0 * (hour / 24)) + (hour % 24))];

        Assert.Equal(Enumerable.Range(0, 24).Select(hour => 200.0 + hour), Backcast.Profile(Clock, past, 0, days: 3)!);
        Assert.Equal(Enumerable.Range(0, 24).Select(hour => 150.0 + hour), Backcast.Profile(Clock, past, 0, days: 30)!);
    }

    [Theory]
    [InlineData(null, 0.1, 0.1)]
    [InlineData(20.0, 0.025, 0.1)]
    public void Noise_has_the_size_asked_for_at_each_lead_time(
        double? growthHours,
        double afterFiveHours,
        double afterTwentyTwo
    )
    {
        var record = new PriceRecord("real_time", [.. Enumerable.Repeat(50.0, 24 * 400)]);
        double[][] days =
        [
            .. Enumerable
                .Range(0, 400)
                .Select(day =>
                    new Forecaster(
                        Clock,
                        new Forecast(ForecastMethod.Noise, 1, 0.1, growthHours),
                        Instant.FromUnixTimeSeconds(day * 86_400),
                        false,
                        7,
                        "a"
                    )
                        .Make(record, null, 24 * day, 24 * (day + 1))
                        .Prices!
                ),
        ];
        double ErrorAt(int hour) => Math.Sqrt(days.Average(day => Math.Pow((day[hour] / 50) - 1, 2)));

        // The standard error of a deviation from 400 draws is 3.5% of it.
        Assert.Equal(afterFiveHours, ErrorAt(5), 0.11 * afterFiveHours);
        Assert.Equal(afterTwentyTwo, ErrorAt(22), 0.11 * afterTwentyTwo);
    }

    [Fact]
    public async Task Draws_are_summarised_and_the_first_is_the_single_run()
    {
        var random = new StableRandom(2, "prices");
        var market =
            $"real_time: {{prices: {Hourly([.. Enumerable.Range(0, 96).Select(_ => random.Uniform(30, 60))])}}}";
        Task<StudyRun> Run(string forecast, string keys = "") =>
            OneAsync(market, $"forecast: {forecast}", "power_mw: 1, energy_mwh: 3", keys);

        var (perfect, single) = (await Run("perfect"), await Run("{method: noise, error_percent: 60}"));
        var repeated = await Run("{method: noise, error_percent: 60}", "draws: 5");
        var rebidding = await Run("{method: noise, error_percent: 60, full_error_after: 24h}, rebid_interval: 1h");

        var profits = repeated.Column("draws", "profit");
        Assert.Equal(single.Total("profit"), profits[0]);
        Assert.Equal(single.Lines("dispatch"), repeated.Lines("dispatch"));
        Assert.Equal(5, profits.Distinct().Count());
        Assert.Equal(profits.Average(), (double)repeated.Summary["draws"]!["mean"]!["profit"]!, 1e-9);
        Assert.Equal(
            Math.Sqrt(profits.Sum(profit => Math.Pow(profit - profits.Average(), 2)) / 4),
            (double)repeated.Summary["draws"]!["standard_deviation"]!["profit"]!,
            1e-9
        );
        Assert.InRange(rebidding.Total("profit"), profits.Max(), perfect.Total("profit"));
    }

    [Fact]
    public async Task The_stochastic_bidder_beats_backcasting_on_real_time_prices()
    {
        Task<StudyRun> Run(string forecast) =>
            OfAsync(
                $$"""
                timezone: America/New_York
                market: {real_time: {prices: {{RealPriceTests.Prices("pjm_rt_hrl_lmps_rto_2016.csv")}} } }
                aggregators: [{name: a, forecast: {{forecast}}, assets: [{name: b, power_mw: 1, energy_mwh: 4}]}]
                """
            );

        // The optimum with perfect foresight, from a separate program.
        Assert.InRange((await Run("stochastic")).Total("profit"), (await Run("backcast")).Total("profit"), 35_534.925);
    }
}
