using System.Collections.Concurrent;
using StorageEval.Tests.Cli;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Library;

public sealed class OwnForecastTests : IDisposable
{
    private const string Custom = "{method: custom, name: mine}";
    private const int Hours = 4 * 24;

    private static readonly DateTimeOffset Start = new(2025, 1, 1, 0, 0, 0, TimeSpan.FromHours(-6));
    private static readonly double[] DayAhead = Prices(seed: 1, Hours);
    private static readonly double[] RealTime = Prices(seed: 2, 2 * Hours);

    private readonly Workspace _workspace = new();

    public void Dispose() => _workspace.Dispose();

    [Theory]
    [InlineData("price-taker")]
    [InlineData("strategic")]
    public async Task A_backcast_written_as_code_earns_what_the_built_in_one_does(string conduct)
    {
        string[] terms = [$"aggregators.0.conduct={conduct}", "market.real_time=null"];
        var own = await RunAsync(request => [.. request.Past.TakeLast(24).Select(point => point.Price)], terms);
        var builtIn = await StudyRun.OfAsync(
            Market("backcast").Replace("price-taker", conduct).Replace("  real_time", "  # real_time")
        );

        Assert.NotEqual(0, builtIn.Total("profit"));
        Assert.Equal(builtIn.Total("profit"), own.Totals["profit"], 9);
        Assert.Contains(own.Assumptions, note =>
            note.StartsWith("Own forecast (north): the code named 'mine'", StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task A_forecast_sees_only_what_was_cleared_by_gate_closure_even_if_it_looks_later()
    {
        ConcurrentBag<ForecastRequest> requests = [];
        await RunAsync(
            request =>
            {
                requests.Add(request);
                return [.. request.Intervals.Select(start => (double)start.Hour)];
            },
            "aggregators.0.rebid_interval=6h",
            "aggregators.0.lookahead_days=1",
            "market.day_ahead.price_impact=0"
        );

        Assert.Equal(
            [("day_ahead", 3), ("real_time", 16)],
            requests.CountBy(request => request.Market).Select(count => (count.Key, count.Value)).Order()
        );
        foreach (var request in requests)
        {
            var (first, isRealTime) = (request.Intervals[0], request.Market == "real_time");
            Assert.Equal(
                ("system", Start.Offset, isRealTime ? first : first.AddHours(-12)),
                (request.Node, first.Offset, request.IssuedAt)
            );
            Assert.Equal(
                isRealTime
                    ? RealTime[..(int)(2 * (first - Start).TotalHours)]
                    : DayAhead[..(int)(first - Start).TotalHours],
                request.Past.Select(point => point.Price)
            );
            Assert.Equal(
                isRealTime ? DayAhead[..(24 * first.Day)].SelectMany(price => new[] { price, price }) : [],
                request.DayAhead.Select(point => point.Price)
            );
            Assert.All(request.Past, point => Assert.True(point.Start < first));
            Assert.Throws<ArgumentOutOfRangeException>(() => request.Past[request.Past.Count]);
        }
    }

    [Theory]
    [InlineData(23, 1, "gave 23 prices; expected 48")]
    [InlineData(48, double.NaN, "gave NaN for 2025-01-01T00:00:00-06:00")]
    [InlineData(-1, 1, "threw System.ArgumentOutOfRangeException")]
    public async Task A_faulty_forecast_fails_the_run(int count, double price, string cause)
    {
        var failure = await Assert.ThrowsAsync<SimulationFailedException>(() =>
            RunAsync(_ => [.. Enumerable.Repeat(price, count)])
        );

        Assert.Contains(cause, failure.Message);
    }

    [Theory]
    [InlineData("aggregators.0.forecast.name=other", "no forecast named 'other'")]
    [InlineData("aggregators.0.forecast=perfect", "nothing uses the forecast 'mine'")]
    [InlineData("aggregators.0.forecast=custom", "needs its name")]
    [InlineData("sweep.seeds=[1, 2]", "a sweep cannot")]
    public async Task A_forecast_that_is_missing_or_would_be_ignored_is_refused(string change, string cause) =>
        Assert.Contains(
            cause,
            (await Assert.ThrowsAsync<InvalidInputException>(() => RunAsync(_ => [], change))).Message
        );

    private static double[] Prices(int seed, int count) =>
        new Random(seed).GetItems<double>([.. Enumerable.Range(5, 90).Select(price => (double)price)], count);

    private static string Market(string forecast) =>
        $$"""
            study: market
            timezone: America/Chicago
            market:
              day_ahead: {price_impact: 0.5, prices: {{StudyRun.Values("2025-01-01T00:00", "1h", DayAhead)}} }
              real_time: {prices: {{StudyRun.Values("2025-01-01T00:00", "30min", RealTime)}} }
            aggregators: [{name: north, conduct: price-taker, forecast: {{forecast}}, assets: [{name: b1, power_mw: 10, energy_mwh: 20}]}]
            """;

    private async Task<RunResults> RunAsync(Func<ForecastRequest, double[]> predict, params string[] overrides)
    {
        var options = new SimulationOptions { Forecasts = { ["mine"] = new Forecast(predict) } };
        Array.ForEach(overrides, options.Overrides.Add);
        return await Simulation
            .Parse(Market(Custom), options: options)
            .RunAsync(_workspace.PathOf("out"), cancellationToken: TestContext.Current.CancellationToken);
    }

    private sealed class Forecast(Func<ForecastRequest, double[]> predict) : IPriceForecast
    {
        public IReadOnlyList<double> Predict(ForecastRequest request) => predict(request);
    }
}
