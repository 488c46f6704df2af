using StorageEval.Core.Input;
using StorageEval.Studies.BenefitGuide;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.BenefitGuide;

/// <summary>Expected values are the workings of Eyer and Corey 2010, which round to a dollar.</summary>
public class BenefitGuideTests
{
    private const string Head = "study: benefit-guide\n";

    [Theory]
    [InlineData(5, 0.1, 4.21)]
    [InlineData(10, 0.1, 7.17)]
    [InlineData(15, 0.1, 9.25)]
    [InlineData(20, 0.1, 10.71)]
    [InlineData(20, 0.13, 8.79)]
    public void Present_worth_factors_are_the_published_ones(int years, double rate, double factor) =>
        Assert.Equal(
            factor,
            new BenefitGuideScenario
            {
                Study = "",
                LifeYears = years,
                DiscountRate = rate,
            }.PresentWorthFactor,
            0.005
        );

    [Fact]
    public async Task The_guides_own_conventions_give_its_workings_and_markets()
    {
        // The guide's firming takes a winter spread of 22.2 where its time-shift has 22.7.
        var run = await StudyRun.OfAsync(
            Head + "losses: guide\nbenefits: {renewables-firming: {winter_peak_price_per_mwh: 89.88}}"
        );

        (string, double, double)[] workings =
        [
            ("supply-capacity", 430, 860),
            ("load-following", 430, 717),
            ("regulation", 785, 2010),
            ("reserve", 57, 226),
            ("voltage-support", 400, 800),
            ("transmission-support", 192, 192),
            ("congestion-relief", 31, 141),
            ("upgrade-deferral", 481, 684),
            ("costly-upgrade-deferral", 759, 1079),
            ("substation-power", 1825, 3425),
            ("time-of-use", 800, 1200),
            ("demand-charges", 582, 582),
            ("reliability", 359, 978),
            ("power-quality", 359, 978),
            ("renewables-time-shift", 233, 389),
            ("renewables-firming", 709, 915),
            ("wind-ramping", 391, 391),
            ("wind-congestion", 465, 782),
            ("wind-shortfall", 100, 200),
            ("wind-minimum-load", 35, 142),
            ("network-losses", 57, 57),
            ("access-charges", 143, 143),
        ];
        Assert.All(workings, row =>
            Assert.Equal(
                [row.Item2, row.Item3],
                [PerKw(run, row.Item1, "low"), PerKw(run, row.Item1, "high")],
                Within(1)
            )
        );
        (string, double, double)[] potentials =
        [
            ("time-shift", 1445, 18_417),
            ("load-following", 2889, 36_834),
            ("regulation", 80, 1012),
            ("reserve", 636, 5986),
            ("voltage-support", 722, 9209),
            ("transmission-support", 1084, 13_813),
            ("upgrade-deferral", 386, 4986),
            ("time-of-use", 5038, 64_228),
            ("demand-charges", 2519, 32_111),
            ("wind-smoothing", 181, 2302),
        ];
        Assert.All(potentials, row =>
            Assert.Equal([row.Item2, row.Item3], run.Column("markets", "potential_mw", $",{row.Item1},"), Within(3))
        );
        Assert.Equal(
            [10_129, 5525, 78_743, 8122],
            ((string[])["time-shift", "voltage-support", "time-of-use", "wind-ramping"]).Select(name =>
                run.Column("markets", "value_at_published_millions", $"States,benefit,{name},").Single()
            ),
            Within(1)
        );
        Assert.Equal(Enumerable.Range(1, 26), GuideBenefits.All.Select(benefit => benefit.Application).Distinct());
        Assert.Null(run.Summary["benefits"]!["flexibility"]!["low_per_kw"]);
    }

    [Fact]
    public async Task By_default_losses_are_divided_out_and_inputs_can_be_changed()
    {
        var run = await StudyRun.OfAsync(
            Head
                + "benefits: {upgrade-deferral: {added_share: 0.5}, costly-upgrade-deferral: {cost_per_added_kva: 420, on_final_rating: 0}, regulation: {share_of_peak: 0.1}}"
        );

        Assert.Equal(78.9, PerKw(run, "demand-charges", "low") / 7.17055, 0.15);
        Assert.Equal(50.5, PerKw(run, "renewables-time-shift", "high") / 7.17055, 0.06);
        Assert.Equal(1155, PerKw(run, "upgrade-deferral", "low"), 1e-9);
        Assert.Equal(513, PerKw(run, "costly-upgrade-deferral", "high"), 0.5);
        Assert.Equal(7223.5, run.Column("markets", "potential_mw", "California,benefit,regulation").Single(), 1e-9);
    }

    [Fact]
    public async Task Fuel_emissions_and_the_flywheels_ratio_are_the_published_ones()
    {
        var run = await StudyRun.OfAsync(
            Head
                + "round_trip_efficiency: 0.75\nfixed_charge_rate: 0.2\nstorage_cost_per_kw: 1566\nbenefits: {time-shift: {value_per_kw_year: [500, 554]}}"
        );

        Assert.Equal([-1055, 241], Both("effects", "change", "fuel-use"), Within(0.5));
        Assert.Equal([98.3, 1832], Both("effects", "change", "co2"), Within(0.5));
        Assert.Equal([0.027, 4.51], Both("effects", "change", "nox"), Within(0.005));
        Assert.Equal([1.60, 1.77], Both("benefits", "benefit_cost_ratio", ",time-shift,"), Within(0.005));

        double[] Both(string table, string column, string row) =>
            [.. run.Column(table, $"low_{column}", row), .. run.Column(table, $"high_{column}", row)];
    }

    [Theory]
    [InlineData(
        "56.4, 49.2, 45.9, 45.9, 51.3, 61.8, 74.0, 81.0, 84.2, 85.5, 85.4, 83.3, 82.1, 80.3, 78.6, 76.0, 80.0, 97.4, 95.7, 90.8, 86.6, 79.7, 73.2, 62.2",
        44.92
    )]
    [InlineData(
        "75.3, 64.8, 63.8, 64.8, 76.2, 73.4, 95.3, 106.2, 112.2, 116.5, 120.1, 132.1, 161.8, 188.5, 203.1, 197.9, 172.8, 136.5, 121.4, 122.4, 111.4, 108.2, 88.3, 82.4",
        340.20
    )]
    public async Task Time_shift_is_calculated_from_prices(string prices, double perMwDay)
    {
        var run = await StudyRun.OfAsync(
            Head + $"timezone: UTC\nprices: {{start: 2009-01-01T00:00, step: 1h, values: [{prices}]}}"
        );

        Assert.Equal(perMwDay, PerKw(run, "time-shift", "low") / run.Total("present_worth_factor") * 1000 / 365, 0.005);
        Assert.Contains("multiplied by 365", $"{run.Summary["warnings"]}");
    }

    [Fact]
    public async Task A_combination_drops_conflicts_and_double_counting_and_adds_reserved_durations()
    {
        var run = await StudyRun.OfAsync(
            Head
                + """
                combinations:
                  - {name: firm, benefits: [renewables-firming, supply-capacity, time-shift]}
                  - {name: site, benefits: [demand-charges, substation-power, transmission-support]}
                  - {name: backup, benefits: [reliability, power-quality]}
                """
        );

        Assert.Equal(860.47 + 717.06, run.Column("combinations", "combined_per_kw", "firm,high").Single(), 0.02);
        Assert.Contains(run.Lines("combination_pairs"), row =>
            row.Contains("supply-capacity,renewables-firming,double-counted", StringComparison.Ordinal)
        );
        Assert.Contains(run.Lines("combination_pairs"), row =>
            row.Contains("transmission-support,demand-charges,conflict", StringComparison.Ordinal)
        );
        Assert.Equal(13, run.Column("combinations", "duration_hours", "site,low").Single());
        Assert.Equal(20, run.Column("markets", "potential_mw", "California,combination,site").Single());
        Assert.Equal([717, 978], run.Column("combinations", "combined_per_kw", "backup"), Within(1));
    }

    [Theory]
    [InlineData("benefits: {regulaton: {hours_per_year: 1}}", "Did you mean 'regulation'?")]
    [InlineData("benefits: {regulation: {hours_per_yeer: 1}}", "Did you mean 'hours_per_year'?")]
    [InlineData("benefits: {regulation: {hours_per_year: 9000}}", "from 0 to 8,784")]
    [InlineData("benefits: {regulation: {hours_per_year: [1, 2, 3]}}", "[low case, high case]")]
    [InlineData("benefits: {voltage-support: {storage_share: 0}}", "from 0.001")]
    [InlineData("combinations: [{name: a, benefits: [reserve, fuel-use]}]", "unknown money benefit 'fuel-use'")]
    [InlineData("period: {from: 2020-01-01}", "applies only to 'prices'")]
    public async Task Bad_input_is_refused(string keys, string message) =>
        Assert.Contains(
            message,
            (await Assert.ThrowsAsync<InputException>(() => StudyRun.OfAsync(Head + keys))).Message
        );

    private static Func<double, double, bool> Within(double tolerance) =>
        (expected, found) => Math.Abs(expected - found) <= tolerance;

    private static double PerKw(StudyRun run, string benefit, string which) =>
        (double)run.Summary["benefits"]![benefit]![$"{which}_per_kw"]!;
}
