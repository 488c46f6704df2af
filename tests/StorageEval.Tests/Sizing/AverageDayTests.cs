using StorageEval.Studies.Sizing;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Sizing;

/// <summary>Hausheer et al. 2012. Its profiles are not published, so sites here are made to give its back-calculated savings.</summary>
public class AverageDayTests
{
    // The source's variable O&M of 0.7 per kWh, which the catalogue reads as cents.
    private const string AsPublished = """
        technologies:
          - {name: nas, based_on: sodium-sulfur, variable_om_per_mwh: 700}
          - {name: li-ion, based_on: lithium-ion-2011, variable_om_per_mwh: 700}
          - {name: dream, round_trip_efficiency: 0.95, energy_cost_per_kwh: 100, power_cost_per_kw: 100, fixed_om_per_kw_year: 5, variable_om_per_mwh: 10, calendar_life_years: 30}

        """;

    private static readonly string[] Seven =
    [
        "flooded-lead-acid",
        "valve-regulated-lead-acid",
        "nickel-cadmium",
        "zinc-bromine",
        "nas",
        "li-ion",
        "vanadium-flow",
    ];

    [Fact]
    public async Task The_35_published_NPVs_are_reproduced_within_a_dollar()
    {
        var weekdays = await Run("weekdays", 4112.66 / (100 * 21.75 * Enumerable.Range(1, 12).Sum(WorthOfMonth)));
        var allDays = await Run("all", 39_310.30 / (100 * 365.25 / 12 * Enumerable.Range(1, 12).Sum(WorthOfMonth)));

        Check(weekdays, "base", 500, [-213_749, -272_411, -900_965, -380_285, -896_305, -1_163_320, -700_730]);
        Check(weekdays, "base", 250, [-104_818, -134_149, -448_426, -188_086, -446_096, -579_604, -348_309]);
        Check(allDays, "base", 500, [-181_755, -240_416, -865_767, -345_087, -1_085_307, -1_352_322, -665_533]);
        Check(
            weekdays,
            "lossless",
            500,
            [-169_637.60, -211_713.48, -596_377.10, -284_574.12, -826_304.96, -1_082_781.14, -476_911.74]
        );
        Check(
            weekdays,
            "cheap",
            500,
            [-65_007.66, -73_912.48, -236_558.05, -103_507.81, -653_492.46, -723_126.44, -183_619.13]
        );
        Assert.Equal(0, weekdays.Total("energy_kwh"));
        Assert.StartsWith("Build nothing", (string)weekdays.Summary["headline"]!);

        static Task<StudyRun> Run(string days, double price) =>
            StudyRun.OfAsync(
                Site(_ => 100, $"energy: {price}")
                    + AsPublished
                    + $$"""
                    average_days: {convention: source, days: {{days}}}
                    candidates: [{{string.Join(", ", Seven)}}]
                    compare: [500, 250]
                    sensitivities: [{name: lossless, round_trip_efficiency: 1}, {name: cheap, capital_cost_scale: 0.25}]
                    """
            );

        static void Check(StudyRun run, string name, double kwh, double[] published) =>
            Assert.Equal(
                published,
                Seven.Select(technology => run.Column("compared", "npv", $"{name},{technology},{kwh / 4},").Single()),
                (theirs, ours) => Math.Abs(theirs - ours) <= 1
            );
    }

    [Fact]
    public async Task The_published_optima_and_break_even_size_are_found()
    {
        // Four months' surpluses and prices give the savings curve its four slopes.
        double[] kwh = [0, 115, 358, 1078, 1299],
            savings = [0, 19_621, 56_361, 152_675, 178_803];
        var prices = Enumerable
            .Range(1, 4)
            .Select(month =>
                $"{{months: {month}, price_per_kwh: {(Slope(month) - Slope(month + 1)) / (21.75 * WorthOfMonth(month))}}}"
            );
        var run = await StudyRun.OfAsync(
            Site(month => month <= 4 ? kwh[month] : 0, $"energy: [{string.Join(", ", prices)}, {{price_per_kwh: 0}}]")
                + AsPublished
                + $$"""
                average_days: {convention: source, days: weekdays}
                candidates: [dream, {{string.Join(", ", Seven)}}]
                sensitivities: [{name: cheap, capital_cost_scale: 0.25}, {name: ideal, capital_cost_scale: 0.25, round_trip_efficiency: 1}]
                """
        );

        Check("cheap", [(358, 6871), (115, 1675), default, default, default, default, default]);
        Check("ideal", [(1299, 27_879), (1078, 17_169), default, (115, 366), default, default, default]);
        Assert.Equal(115, run.Total("energy_kwh"), 1e-6);
        Assert.Equal(1914, run.Total("npv"), 10.0);
        Assert.Equal(419, run.Column("sizes", "break_even_energy_kwh", "base,1,dream").Single(), 1.0);

        double Slope(int piece) =>
            piece > 4 ? 0 : (savings[piece] - savings[piece - 1]) / (kwh[piece] - kwh[piece - 1]);

        void Check(string name, (double Kwh, double Npv)[] published)
        {
            foreach (var (technology, best) in Seven.Zip(published))
            {
                var row = Array.Find(run.Lines("sizes"), line =>
                    line.StartsWith(name, StringComparison.Ordinal) && line.Contains($",{technology},")
                )!;
                Assert.Equal(best.Kwh, run.Column("sizes", "energy_kwh", row).Single(), 1e-6);
                Assert.Equal(best.Npv, run.Column("sizes", "npv", row).Single(), 10.0);
            }
        }
    }

    [Fact]
    public async Task Savings_and_carbon_follow_from_the_sources_tariff()
    {
        const string Tariff = """
            energy: [
                {months: [6, 7, 8, 9], days: weekdays, hours: 13-17, price_per_kwh: 0.94}, {days: weekdays, hours: 13-17, price_per_kwh: 0.23},
                {months: [6, 7, 8, 9], days: weekdays, hours: [10-13, 17-20], price_per_kwh: 0.21}, {days: weekdays, hours: [10-13, 17-20], price_per_kwh: 0.12},
                {months: [6, 7, 8, 9], price_per_kwh: 0.11}, {price_per_kwh: 0.1}], demand: 5.42
            """;
        var run = await StudyRun.OfAsync(
            Site(_ => 300, Tariff)
                + """
                average_days: {convention: source, days: weekdays, use: [{hours: 17-20}, {months: [6, 7, 8, 9], hours: 20-21}]}
                candidates: [flooded-lead-acid]
                emissions: {co2_kg_per_mwh: 300}
                compare: [300]
                sensitivities: [{name: cheap, capital_cost_scale: 0.25}, {name: carbon, carbon_price_per_tonne: 15}]
                """
        );

        Assert.Equal([77_587.69, 77_587.69, 77_587.69 + 2221.89], run.Column("compared", "revenue"), Cent);
        Assert.Equal([-53_129.58, 36_115.50], run.Column("compared", "npv")[..2], Cent);
        Assert.Equal([0, 300, 0], run.Column("sizes", "energy_kwh"), Cent);
        Assert.Equal(234.9, 10 * run.Column("compared", "avoided_co2_tonnes_per_year")[0], 1e-6);

        static bool Cent(double expected, double found) => Math.Abs(expected - found) <= 0.011;
    }

    [Fact]
    public async Task By_default_losses_the_rating_and_the_export_credit_count()
    {
        // 400 kWh over four hours is 100 kW, which takes 100 of the hour's 300 kWh and gives back 80.
        var run = await StudyRun.OfAsync(
            Site(_ => 300, "energy: 0.3, export: {rule: net-billing, price_per_kwh: 0.08}")
                + """
                average_days: {discount_rate: 0, price_growth: 0}
                technologies: [{name: mine, round_trip_efficiency: 0.8, energy_cost_per_kwh: 10, power_cost_per_kw: 0, variable_om_per_mwh: 10, calendar_life_years: 4}]
                candidates: [mine]
                compare: [400]
                """
        );

        // Ten years use two and a half sets of 500 kWh.
        Assert.Equal(
            (80 * 3652.5 * (0.3 - (0.08 / 0.8) - 0.01)) - (2.5 * 5000),
            run.Column("compared", "npv").Single(),
            0.01
        );
        Assert.Equal(1200, run.Total("energy_kwh"), 1e-6);
    }

    /// <summary>
    /// 2,000 kWh can be stored. The two hours of use import 100 kW each, and the rest earns the other hours' 0.1. With a
    /// window of half, ten years use two sets of 4,000 kWh.
    /// </summary>
    [Fact]
    public async Task The_hours_of_use_take_no_more_than_the_site_imports_in_them()
    {
        var run = await StudyRun.OfAsync(
            Site(_ => 2900, "energy: [{hours: 18-20, price_per_kwh: 0.5}, {price_per_kwh: 0.1}]")
                .Replace("load_kw: 1000", "load_kw: 100")
                + """
                average_days: {discount_rate: 0, price_growth: 0, discharge_hours: 1, use: [{hours: 18-20}]}
                technologies: [{name: mine, round_trip_efficiency: 1, energy_cost_per_kwh: 100, power_cost_per_kw: 0, calendar_life_years: 5, min_soc: 0.5, oversize_factor: 1.2}]
                candidates: [mine]
                compare: [2000]
                """
        );

        Assert.Equal(3652.5 * ((200 * 0.5) + (1800 * 0.1)), run.Column("compared", "revenue").Single(), 0.1);
        Assert.Equal(2 * 4000 * 100, run.Column("compared", "cost").Single(), 0.01);
        Assert.Equal(200, run.Total("energy_kwh"), 1e-6);
    }

    [Fact]
    public void Between_its_kinks_a_days_delivery_is_a_straight_line()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 200; trial++)
        {
            var day = new SurplusDay(
                Spells(),
                Spells(),
                Spells(),
                0.5 + (random.NextDouble() / 2),
                0.5 + (8 * random.NextDouble())
            );
            double[] kinksKwh = [.. day.KinksKwh().Append(1e4).Order()];
            foreach (var (low, high) in kinksKwh.Zip(kinksKwh.Skip(1)))
            {
                var (atLow, between, atHigh) = (
                    day.Delivered(low),
                    day.Delivered((low + high) / 2),
                    day.Delivered(high)
                );
                Assert.Equal((atLow.InUseKwh + atHigh.InUseKwh) / 2, between.InUseKwh, 1e-9);
                Assert.Equal((atLow.OtherKwh + atHigh.OtherKwh) / 2, between.OtherKwh, 1e-9);
            }
        }

        Spell[] Spells() =>
            [
                .. Enumerable
                    .Range(0, random.Next(8))
                    .Select(_ => new Spell(100 * random.NextDouble(), random.Next(1, 5) / 4.0)),
            ];
    }

    [Fact]
    public async Task Screening_leaves_the_sources_seven_and_gives_each_reason()
    {
        var run = await StudyRun.OfAsync(Site(_ => 100, "energy: 0.1"));

        string[] reasons =
        [
            "flywheel,\"discharge too short",
            "superconducting-magnet,\"discharge too short",
            "supercapacitor,\"discharge too short",
            "compressed-air,unsuitable site",
            "pumped-hydro,unsuitable site",
            "nickel-metal-hydride,missing data",
            "hydrogen-fuel-cell,unsuitable site",
        ];
        Assert.All(reasons, reason =>
            Assert.Contains(run.Lines("screened"), line => line.StartsWith(reason, StringComparison.Ordinal))
        );
        Assert.All(
            Seven.Select(name =>
                name switch
                {
                    "nas" => "sodium-sulfur",
                    "li-ion" => "lithium-ion-2011",
                    _ => name,
                }
            ),
            name => Assert.Single(run.Column("sizes", "npv", $",{name},"))
        );
    }

    [Theory]
    [InlineData("physical")]
    [InlineData("source")]
    public async Task The_best_size_of_a_real_site_beats_a_fine_grid(string convention)
    {
        var pvFile = Checkout.RealData("renewables/pv-arkansas-hourly.csv");
        var run = await StudyRun.OfAsync(
            $$"""
            study: sizing
            method: average-days
            timezone: Etc/GMT+8
            site:
              load_kw: {file: '{{Checkout.RealData("loads/doe-reference-losangeles.csv.gz")}}', column: PrimarySchool}
              pv_kw: {file: '{{pvFile}}', start: 2017-01-01T00:00, step: 1h, scale: 700}
              tariff: {file: '{{Checkout.RealData("tariffs/urdb/ladwp-a-3.json")}}', export: none}
            average_days: {convention: {{convention}}, demand_growth: -0.02}
            candidates: [central-battery-2030]
            compare: [{{string.Join(", ", Enumerable.Range(1, 600).Select(point => 5 * point))}}]
            """
        );

        Assert.True(run.Total("npv") > 0);
        Assert.InRange(run.Column("compared", "npv").Max(), 0.995 * run.Total("npv"), run.Total("npv") + 1e-6);
    }

    /// <summary>What 1 in a calendar month of each of ten years is worth, growing 2.8% a year and discounted monthly at 10%.</summary>
    private static double WorthOfMonth(int month) =>
        Enumerable.Range(0, 10).Sum(year => Math.Pow(1.028, year) / Math.Pow(1 + (0.1 / 12), (12 * year) + month));

    /// <summary>A flat 1,000 kW load with a surplus in the hour from noon.</summary>
    private static string Site(Func<int, double> surplusKwhInMonth, string tariff)
    {
        var pvKw = Enumerable
            .Range(0, 8760)
            .Select(hour =>
                hour % 24 == 12 ? 1000 + surplusKwhInMonth(new DateTime(2011, 1, 1).AddHours(hour).Month) : 0
            );
        return $"study: sizing\nmethod: average-days\ntimezone: UTC\nsite:\n  load_kw: 1000\n  pv_kw: {StudyRun.Values("2011-01-01T00:00", "1h", pvKw)}\n  tariff: {{{tariff}}}\n";
    }
}
