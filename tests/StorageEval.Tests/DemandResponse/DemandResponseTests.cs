using NodaTime;
using StorageEval.Core.Input;
using StorageEval.Core.Time;
using StorageEval.Studies.DemandResponse;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.DemandResponse;

public class DemandResponseTests
{
    private const string Head = "study: demand-response\ntimezone: UTC\n";
    private const string Year = Head + "period: {from: 2023-01-01, to: 2023-12-31}\n";

    [Fact]
    public async Task A_flat_load_and_the_published_carbon_cases_give_the_published_figures()
    {
        var run = await StudyRun.OfAsync(Year + "zones: [{name: z, reserve_prices: 4, loads: [{load_kw: 70}]}]");

        Assert.Equal(35.04, run.Total("revenue_per_kw_year"), 1e-9);
        Assert.Equal(175.2, run.Total("max_cost_per_kw"), 1e-9);
        Assert.Equal(230 / 35.04, run.Total("payback_years"), 1e-9);
        Assert.Equal(0, (int)run.Summary["totals"]!["loads_paying_back"]!);
        Assert.Equal(
            [1_180_410, 226_884, 2_759_400],
            run.Column("carbon", "avoided_co2_tonnes_per_year", ",37,").Select(tonnes => Math.Round(tonnes))
        );
        Assert.Equal(
            [43_675_170, 14_164_920],
            run.Column("carbon", "value_per_year", "base").Select(value => Math.Round(value))
        );
        Assert.Equal(
            [0.572, 1.765],
            run.Column("carbon", "telemetry_payback_years", "base").Select(years => Math.Round(years, 3))
        );
    }

    [Fact]
    public async Task Size_is_the_load_in_the_hottest_hours_and_more_than_that_may_be_offered()
    {
        var run = await StudyRun.OfAsync(
            Head
                + $$$"""
                reference_hours: 1
                carbon: [{reserve_mw: 20}]
                zones:
                  - name: z
                    reserve_prices: {{{Hours(4, 10, 20, 2)}}}
                    weather: {temperature_f: {{{Hours(70, 95, 90, 60)}}}}
                    loads: [{load_kw: {{{Hours(50, 100, 120, 30)}}}}]
                """
        );

        Assert.Equal(0.0366, run.Column("months", "revenue_per_kw").Single(), 1e-12);
        Assert.Equal(0.0366 * 8760 / 4, run.Total("revenue_per_kw_year"), 1e-9);
        Assert.Equal(0.75, run.Column("carbon", "share_of_hours")[0]);
        Assert.Contains("multiplied by 2,190", $"{run.Summary["warnings"]}");
        Assert.Contains("no plant could", $"{run.Summary["warnings"]}");

        static string Hours(params double[] values) => StudyRun.Values("2023-07-01T12:00", "1h", values);
    }

    [Fact]
    public void A_year_that_starts_in_autumn_is_sized_by_its_one_summer()
    {
        var year = new Timeline(DateTimeZone.Utc, Instant.FromUtc(2022, 10, 1, 0, 0), Steps.Hour, 8760);
        double[] coolingKw =
        [
            .. Enumerable.Range(0, year.Count).Select(hour => year.LocalStartOf(hour).Month == 7 ? 100.0 : 10),
        ];

        Assert.Equal(100, ReserveOffer.ReferenceLoadKw(year, coolingKw, rankedBy: coolingKw, hoursPerYear: 50), 1e-9);
    }

    [Fact]
    public async Task A_profile_that_starts_within_an_hour_keeps_its_time_of_day()
    {
        // Both the load and the price last from 12:00 to 13:00.
        var loadKw = StudyRun.Values(
            "2017-01-02T23:45",
            "15min",
            Enumerable.Range(-1, 98).Select(quarter => quarter / 4 == 12 ? 1.0 : 0)
        );
        var prices = StudyRun.Values(
            "2023-01-02",
            "1h",
            Enumerable.Range(0, 24).Select(hour => hour == 12 ? 1000.0 : 0)
        );

        var run = await StudyRun.OfAsync(
            Head
                + $"zones: [{{name: z, reserve_prices: {prices}, loads: [{{load_kw: {loadKw}, move: calendar, reference_kw: 1}}]}}]"
        );

        Assert.Equal(1, run.Column("months", "revenue_per_kw").Single(), 1e-12);
    }

    [Fact]
    public async Task Zones_are_weighted_by_peak_load_and_running_costs_come_off()
    {
        var run = await StudyRun.OfAsync(
            Year
                + """
                running_cost_per_kw_year: 3.8
                zones:
                  - {name: north, reserve_prices: 4, loads: [{end_use: lighting, load_kw: 300}]}
                  - {name: south, reserve_prices: 8, loads: [{end_use: lighting, load_kw: 100}]}
                """
        );

        Assert.Equal(43.8, run.Column("groups", "revenue_per_kw_year", "end_use,").Single(), 1e-9);
        Assert.Equal(200, run.Total("max_cost_per_kw"), 1e-9);
    }

    [Theory]
    [InlineData("{load_kw: 0}", "is 0 in the reference hours")]
    [InlineData("{load_kw: -1}", "must not be negative")]
    [InlineData("{load_kw: 1, move: calendar}", "only a dated profile")]
    [InlineData("{load_kw: 1, move: weather}", "needs the zone's 'weather'")]
    [InlineData(
        "{load_kw: {start: 2017-01-01T00:00, step: 1h, values: [1, 2]}, move: calendar}",
        "has no hour like Sunday 2023-01-01 02:00"
    )]
    public async Task A_load_that_cannot_be_valued_is_refused(string load, string message) =>
        Assert.Contains(
            message,
            (
                await Assert.ThrowsAsync<InputException>(() =>
                    StudyRun.OfAsync(Year + $"zones: [{{name: z, reserve_prices: 4, loads: [{load}]}}]")
                )
            ).Message
        );

    [Fact]
    public void A_profile_moved_by_calendar_keeps_its_months_hours_and_weekends()
    {
        var (from, to) = (RandomWeather(2017), RandomWeather(2024));

        Assert.Equal(to.Select(Load), new ProfileMover(from, [.. from.Select(Load)], default).ByCalendar(to));

        static double Load(HourOfWeather hour) =>
            (100 * hour.Time.Month)
            + hour.Time.Hour
            + (hour.Time.DayOfWeek is IsoDayOfWeek.Saturday or IsoDayOfWeek.Sunday ? 0 : 5000);
    }

    [Theory]
    [InlineData(0.00004)]
    [InlineData(0)]
    public void A_profile_moved_by_weather_follows_the_law_that_made_it(double humiditySlope)
    {
        var (from, to) = (RandomWeather(2017, humiditySlope > 0), RandomWeather(2024, humiditySlope > 0));
        var highestKw = from.GroupBy(hour => hour.Season)
            .ToDictionary(season => season.Key, season => season.Max(Load));

        var moved = new ProfileMover(from, [.. from.Select(Load)], default).ByWeather(to);

        Assert.Equal(to.Select(hour => Math.Min(Load(hour), highestKw[hour.Season])), moved, (expected, found) =>
            Math.Abs(expected - found) <= 1e-7 * expected
        );

        double Load(HourOfWeather hour) =>
            hour.Time.Hour < 3
                ? 0
                : Math.Exp(
                    1
                        + hour.Season
                        + (
                            hour.TemperatureF
                            * ((0.0003 * hour.Slot) + (0.0001 * hour.TemperatureF) + (humiditySlope * hour.Humidity))
                        )
                );
    }

    [Fact]
    public void The_weather_fit_leaves_errors_that_no_term_explains()
    {
        var random = new Random(5);
        var season = RandomWeather(2017)
            .Where(hour => hour.Season == 2)
            .Select(hour => (Hour: hour, LoadKw: Math.Exp((0.01 * hour.TemperatureF) + (3 * random.NextDouble()))))
            .ToList();

        var fit = new WeatherRegression(season);

        // The normal equations of least squares.
        var errors = season
            .Select(sample => (sample.Hour, Error: Math.Log(sample.LoadKw / fit.Predict(sample.Hour)!.Value)))
            .ToList();
        Assert.Equal(0, errors.Sum(one => one.Error), 1e-7);
        Assert.All(errors.GroupBy(one => one.Hour.Slot), slot =>
            Assert.Equal(0, slot.Sum(one => one.Error * one.Hour.TemperatureF * one.Hour.Humidity), 1e-5)
        );
    }

    [Fact]
    public async Task A_reference_building_earns_its_share_of_ERCOTs_reserve_price()
    {
        var loadFile = Checkout.RealData("loads/doe-reference-atlanta.csv.gz");
        var run = await StudyRun.OfAsync(
            $$$"""
            study: demand-response
            timezone: America/Chicago
            zones:
              - name: ercot
                reserve_prices: {file: "{{{Checkout.RealData("prices/ercot_dam_as_mcpc_2023.csv")}}}", column: REGUP}
                loads:
                  - {segment: flat, load_kw: 1}
                  - {segment: grocery, move: calendar, load_kw: {file: "{{{loadFile}}}", column: Supermarket, timezone: Etc/GMT+6}}
            """
        );

        // The file's mean price is 26.7923.
        var flat = run.Column("loads", "revenue_per_kw_year", "flat").Single();
        Assert.Equal(26.7923 * 8.76, flat, 1e-3);
        Assert.InRange(run.Column("loads", "revenue_per_kw_year", "grocery").Single(), 0.5 * flat, flat);
    }

    private static HourOfWeather[] RandomWeather(int year, bool hasHumidity = true)
    {
        var random = new Random(year);
        var timeline = new Timeline(DateTimeZone.Utc, Instant.FromUtc(year, 1, 1, 0, 0), Steps.Hour, 8760);
        return HourOfWeather.On(timeline, Draw(30, 100), hasHumidity ? Draw(20, 90) : null);

        double[] Draw(double low, double high) =>
            [.. Enumerable.Range(0, timeline.Count).Select(_ => low + ((high - low) * random.NextDouble()))];
    }
}
