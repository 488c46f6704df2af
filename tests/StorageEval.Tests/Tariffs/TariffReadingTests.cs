using NodaTime;
using StorageEval.Core.Input;
using static StorageEval.Tests.Tariffs.TariffCase;

namespace StorageEval.Tests.Tariffs;

public class TariffReadingTests
{
    [Theory]
    [InlineData("\"fixedchargefirstmeter\": 2, \"fixedchargeunits\": \"$/day\"", 62)]
    [InlineData("\"fixedchargefirstmeter\": \"120\", \"fixedchargeunits\": \"$/year\"", 10)]
    [InlineData("\"mincharge\": 3, \"minchargeunits\": \"$/day\"", 93)]
    [InlineData("\"minmonthlycharge\": 5, \"demandwindow\": null", 5)]
    [InlineData("\"annualmincharge\": 240", 20)]
    [InlineData("\"fueladjustmentsmonthly\": [0.5,9,9,9,9,9,9,9,9,9,9,9]", 372)]
    public void A_record_bills_one_kilowatt_through_January(string fields, double expected) =>
        Assert.Equal(
            expected,
            ReadFile($"{{\"items\": [{Urdb(fields)}]}}").Bill(Days(new LocalDate(2024, 1, 1), 31), _ => 1).Total,
            1e-9
        );

    [Theory]
    [InlineData("coincidentschedule")]
    [InlineData("coincidentrateschedule")]
    public void A_records_coincident_demand_is_the_peak_in_its_scheduled_hours(string field)
    {
        var schedule = Schedule(hour => hour == 17 ? 1 : 0);
        var tariff = ReadFile(
            Urdb(
                $$"""
                "coincidentratestructure": [[{"rate": 0}], [{"rate": 2}]], "{{field}}": {{schedule}}
                """
            )
        );

        Assert.Equal(2 * 17, tariff.Bill(Days(new LocalDate(2024, 1, 1), 1), time => time.Hour).Total, 1e-9);
    }

    [Fact]
    public void Daily_tiers_grow_with_the_month()
    {
        var tariff = ReadFile(
            Urdb(tiers: """{"rate": 0, "max": 20, "unit": "kWh daily"}, {"rate": 0.75, "adj": 0.25}""")
        );

        Assert.Equal(
            [4 * 31, 4 * 29],
            tariff.Bill(Days(new LocalDate(2024, 1, 1), 60), _ => 1).Months.Select(month => month.Total)
        );
    }

    [Fact]
    public void Reactive_demand_is_billed_on_what_the_user_gives_and_else_warned_of()
    {
        var (record, findings) = (Urdb("\"demandreactivepowercharge\": 0.5"), new Findings());

        ReadFile(record, findings: findings);

        Assert.Contains("demandreactivepowercharge", Assert.Single(findings.Warnings), StringComparison.Ordinal);
        Assert.Equal(12 * 20, ReadFile(record, "reactive_demand_kvar: 40").Bill(Year(2023), _ => 1).Total, 1e-9);
    }

    [Fact]
    public void A_tier_without_a_rate_is_warned_of()
    {
        var findings = new Findings();

        ReadFile(Urdb(tiers: """{"rate": null, "adj": 0.01}"""), findings: findings);

        Assert.Contains("energyratestructure[0][0]", Assert.Single(findings.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void Terms_beside_a_file_add_to_it() =>
        Assert.Equal(
            (876 + 24 + 36) * 1.5,
            ReadFile("energy: 0.1\ndemand: 2", "demand: 3, taxes: {name: tax, share: 0.5}")
                .Bill(Year(2023), _ => 1)
                .Total,
            1e-9
        );

    [Theory]
    [InlineData("\"criticalpeakcharge\": 4", "criticalpeakcharge")]
    [InlineData("\"dgrules\": \"Buy All Sell All\"", "Buy All Sell All")]
    [InlineData("\"flatdemandstructure\": [[{\"rate\": 4}]], \"flatdemandunit\": \"kVA\"", "kVA")]
    [InlineData("\"flatdemandstructure\": [[{\"rate\": 4, \"floor\": 2}]]", "floor")]
    [InlineData("\"flatdemandstructure\": [[{\"rate\": 4, \"max\": 2}]]", "last block")]
    [InlineData(
        "\"flatdemandstructure\": [[{\"rate\": 4}]], \"flatdemandmonths\": [0,0,0,0,0,0,0,0,0,0,0,1]",
        "flatdemandmonths[11]"
    )]
    [InlineData("\"demandratestructure\": [[{\"rate\": 4}]]", "demandweekdayschedule")]
    [InlineData("\"fixedchargeunits\": \"$/week\"", "$/week")]
    [InlineData("\"lookbackpercent\": 80, \"lookbackrange\": 11", "lookbackpercent")]
    public void A_term_of_a_record_that_cannot_be_billed_is_refused_by_name(string fields, string named) =>
        Assert.Contains(
            named,
            Assert.Throws<InputException>(() => ReadFile(Urdb(fields))).Message,
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("energy: {days: weekdays, price_per_kwh: 1}", "00:00 on weekends in January")]
    [InlineData("energy: [0.1, {hours: 14-19, price_per_kwh: 1}]", "never applies")]
    [InlineData("demand: {hours: [14, 19], price_per_kw: 1}", "such as 14-19")]
    [InlineData(
        "demand: {blocks: [{up_to_kw: 9, price_per_kw: 1}, {up_to_kw: 5, price_per_kw: 1}, {price_per_kw: 1}]}",
        "end above"
    )]
    [InlineData("{energy: 1, export: net-billing}", "no price")]
    [InlineData("{energy: 1, export: {rule: none, price_per_kwh: 1}}", "earn nothing")]
    [InlineData("{energy: 1, standby_charge: 3}", "standby_charge")]
    [InlineData("fixed_per_month: 3", "no prices")]
    public void A_faulty_short_form_is_refused(string tariff, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(tariff)).Message, StringComparison.Ordinal);
}
