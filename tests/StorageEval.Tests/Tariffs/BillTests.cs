using NodaTime;
using StorageEval.Core.Input;
using StorageEval.Core.Tariffs;
using StorageEval.Core.Time;
using static StorageEval.Tests.Tariffs.TariffCase;

namespace StorageEval.Tests.Tariffs;

public class BillTests
{
    private const string WeekdaysDearer = "energy: [{days: weekdays, price_per_kwh: 0.2}, 0.1]";

    private static readonly Timeline January = Days(new LocalDate(2024, 1, 1), 31);

    [Fact]
    public void A_leap_day_is_billed_as_the_weekday_it_is()
    {
        var bill = Read(WeekdaysDearer)
            .Bill(Year(2024), time => time is { DayOfYear: >= 60 and <= 62, Hour: 12 } ? 1 : 0);

        Assert.Equal(8784, Year(2024).Count);
        Assert.Equal(0.2, bill.Months[1].Total, 1e-12);
        Assert.Equal(0.3, bill.Months[2].Total, 1e-12);
    }

    [Fact]
    public void An_on_peak_ratchet_looks_only_at_on_peak_demand()
    {
        var written = Read("demand: {hours: 12-18, price_per_kw: 10, ratchet: 0.8}");
        var onPeak = Schedule(hour => hour is >= 12 and < 18 ? 1 : 0);
        var record = ReadFile(
            Urdb(
                $$"""
                "demandratestructure": [[{"rate": 0}], [{"rate": 10}]], "demandweekdayschedule": {{onPeak}}, "demandweekendschedule": {{onPeak}},
                "lookbackpercent": 0.8, "lookbackrange": 11
                """
            )
        );

        Assert.All([written, record], tariff =>
        {
            var bill = tariff.Bill(Days(new LocalDate(2024, 1, 1), 60), time => time.Month == 2 ? 40
                : time.Hour is >= 12 and < 18 ? 100
                : 200);
            Assert.Equal([1000, 800], bill.Months.Select(month => month.Total));
        });
    }

    [Theory]
    [InlineData("none", new double[] { 10, 10, 10, 10, 10, 10, 10, 10, 10, 10, 100, 50 })]
    [InlineData("repeat", new double[] { 50, 50, 10, 10, 10, 10, 10, 10, 10, 10, 100, 50 })]
    public void A_ratchet_lasts_its_months_and_can_wrap_round_the_year(string history, double[] expected)
    {
        var tariff = Read(
            $"{{demand: {{price_per_kw: 1, ratchet: {{share: 0.5, lookback_months: 3}}}}, ratchet_history: {history}}}"
        );

        Assert.Equal(
            expected,
            tariff.Bill(Year(2023), time => time.Month == 11 ? 100 : 10).Months.Select(month => month.Total)
        );
    }

    [Theory]
    [InlineData("energy: {blocks: [{up_to_kwh: 1000, price_per_kwh: 0.1}, {price_per_kwh: 0.2}]}", 100 + 1288)]
    [InlineData("energy: {blocks: [{up_to_kwh: 1000, price_per_kwh: 0.2}, {price_per_kwh: 0.1}]}", 200 + 644)]
    [InlineData(
        "energy: {blocks: [{up_to_kwh: 500, price_per_kwh: 0.3}, {up_to_kwh: 9000, price_per_kwh: 0.2}, {up_to_kwh_per_kw: 200, price_per_kwh: 9}, {price_per_kwh: 0.1}]}",
        150 + 300 + 544
    )]
    [InlineData(
        "{energy: {blocks: [{up_to_kwh_per_kw: 200, price_per_kwh: 0.2}, {price_per_kwh: 0.1}]}, demand: {price_per_kw: 0, minimum_kw: 30}}",
        1200 + 144
    )]
    [InlineData("energy: [{hours: 0-6, blocks: [{up_to_kwh: 3720, price_per_kwh: 0}, {price_per_kwh: 1}]}, 0]", 930)]
    [InlineData("energy: [{hours: 22-6, price_per_kwh: 1}, 0]", 31 * 80)]
    [InlineData("demand: {blocks: [{up_to_kw: 4, price_per_kw: 20}, {price_per_kw: 5}]}", 80 + 30)]
    [InlineData("demand: [3, {months: 1, price_per_kw: 5}, {months: 2, price_per_kw: 100}]", 80)]
    [InlineData("{energy: 0, fixed_per_month: 7, fixed_per_day: 1}", 38)]
    [InlineData("{energy: 0.1, fixed_per_month: 6, minimum_per_month: 800}", 800)]
    [InlineData("{energy: 0.1, minimum_per_year: 12000}", 1000)]
    public void Ten_kilowatts_through_January_cost(string tariff, double expected) =>
        Assert.Equal(expected, Read(tariff).Bill(January, _ => 10).Total, 1e-9);

    [Fact]
    public void Riders_fall_on_the_base_and_taxes_compound()
    {
        var tariff = Read(
            """
            energy: 0.1
            demand: 5
            fixed_per_month: 206
            riders: [{name: riders, share_of_base: 0.25}, {name: fuel, price_per_kwh: 0.03}, {name: summer, price_per_kwh: 1, months: 7}]
            taxes: [{name: franchise, share: 0.029989}, {name: sales, share: 0.06}]
            """
        );

        Assert.Equal((1000 + 250 + 223.2) * 1.029989 * 1.06, tariff.Bill(January, _ => 10).Total, 1e-9);
    }

    [Theory]
    [InlineData("holiday_calendar: none", 260)]
    [InlineData("holidays: [2021-03-01, 2021-03-06]", 259)]
    [InlineData("holiday_calendar: nerc", 256)]
    [InlineData("holiday_calendar: us-federal", 249)]
    public void Holidays_are_priced_as_weekends(string holidays, int workingDays)
    {
        // From 2 January 2021. The federal calendar keeps Christmas and the next New Year's Day on Fridays; NERC's does not.
        var tariff = Read($"{{energy: [{{days: weekdays, price_per_kwh: 1}}, 0], {holidays}}}");

        Assert.Equal(
            workingDays,
            tariff.Bill(Days(new LocalDate(2021, 1, 2), 364), time => time.Hour == 0 ? 1 : 0).Total,
            1e-9
        );
    }

    [Fact]
    public void Hours_follow_the_local_clock_through_its_changes()
    {
        var zone = DateTimeZoneProviders.Tzdb["America/Chicago"];
        var day = new Timeline(zone, zone.AtStartOfDay(new LocalDate(2024, 11, 3)).ToInstant(), Steps.Hour, 25);

        Assert.Equal(
            2 + (23 * 0.01),
            Read("energy: [{hours: 1-2, price_per_kwh: 1}, 0.01]").Bill(day, _ => 1).Total,
            1e-9
        );
    }

    [Theory]
    [InlineData("", 40)]
    [InlineData("demand_window: 5min", 100)]
    [InlineData("demand_window: 30min", 25)]
    public void Demand_is_the_mean_over_its_window(string window, double expectedKw)
    {
        var bill = Read($"{{demand: 1, {window}}}")
            .Bill(January.WithStep(Duration.FromMinutes(5)), time => time is { Day: 9, Hour: 9, Minute: 5 } ? 100 : 10);

        Assert.Equal(expectedKw, bill.Total, 1e-9);
    }

    [Fact]
    public void Coincident_demand_is_the_mean_during_the_system_peaks()
    {
        var tariff = Read("coincident_demand: {at: [2024-01-10T17:00, 2024-01-20T07:00], price_per_kw: 2}");

        Assert.Equal(17 + 7, tariff.Bill(January, time => time.Hour).Total, 1e-9);
    }

    [Theory]
    [InlineData("none", 0.2 * 372)]
    [InlineData("{rule: net-billing, price_per_kwh: 0.05}", (0.2 * 372) - (0.05 * 1116))]
    [InlineData("{rule: net-billing, share_of_retail: 0.5}", (0.2 * 372) - (0.1 * 1116))]
    [InlineData("{rule: net-metering, price_per_kwh: 0.03}", -0.03 * 744)]
    public void Exports_earn_what_the_rule_says(string export, double expected) =>
        Assert.Equal(
            expected,
            Read($"{{energy: 0.2, export: {export}}}").Bill(January, time => time.Hour < 12 ? 1 : -3).Total,
            1e-9
        );

    [Fact]
    public void Net_metering_credit_carries_forward_but_not_back()
    {
        var bill = Read("{energy: 1, export: net-metering}")
            .Bill(Days(new LocalDate(2023, 1, 1), 90), time => time.Month == 2 ? -1 : 1);

        Assert.Equal([744, 0, 744 - 672], bill.Months.Select(month => month.Total));
    }

    [Fact]
    public void Real_time_prices_add_to_the_energy_price()
    {
        var day = Days(new LocalDate(2024, 1, 1), 1);
        var calendar = new CalendarBuilder(Read("energy: 0.01"), day, new Findings()).Build([
            .. Enumerable.Range(0, 24).Select(hour => 10.0 * hour),
        ]);

        Assert.Equal(2 * (0.24 + 2.76), BillCalculator.Bill(calendar, [.. Enumerable.Repeat(2.0, 24)]).Total, 1e-9);
    }

    [Fact]
    public void A_boundary_on_the_half_hour_needs_half_hour_steps() =>
        Assert.Equal(
            Duration.FromMinutes(30),
            Read("energy: [{hours: '08:30-12:00', price_per_kwh: 1}, 0]").Resolution
        );
}
