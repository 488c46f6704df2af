using StorageEval.Core;
using StorageEval.Core.Input;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Sizing;

public class TimeSeriesSizingTests
{
    private const string February = "study: sizing\ntimezone: UTC\nperiod: {from: 2021-02-01, to: 2021-02-28}\n";

    // One undiscounted year without loan or fade, so that the NPV is a year's revenue less the capital.
    private const string OneYear =
        "finance: {project_years: 1, discount_rate: 0, inflation: 0, down_payment_share: 1}\ncandidates: [mine]\n";
    private const double FebruariesInYear = 365 / 28.0;

    /// <summary>The top 50 kW lasts an hour and the next 50 kW three. A kW saves 130 a year, and costs 20 with 50 for each hour.</summary>
    [Fact]
    public async Task Only_the_narrow_part_of_a_peak_is_worth_shaving()
    {
        var run = await StudyRun.OfAsync(
            February
                + OneYear
                + Mine(perKw: 20, perKwh: 50)
                + $"site: {{load_kw: {Daily(100, (10, 150), (11, 200), (12, 150))}, tariff: {{demand: 10}}}}"
        );

        var saved = 10 * FebruariesInYear;
        Assert.Equal([50, 50], [run.Total("power_kw"), run.Total("energy_kwh")], (expected, found) =>
            Math.Abs(expected - found) < 0.02
        );
        Assert.Equal(50 * (saved - 70), run.Total("npv"), 0.5);
        Assert.Equal(saved / 70, run.Column("sizes", "break_even_cost_share").Single(), 1e-3);

        // Past 50 kWh, each shaves a third of a kW.
        Assert.Equal(
            100 / 3.0 * saved / (70 - (saved / 3)),
            run.Column("sizes", "break_even_energy_kwh").Single(),
            0.2
        );
    }

    [Fact]
    public async Task Nothing_is_built_where_nothing_pays()
    {
        var run = await StudyRun.OfAsync(
            February
                + OneYear
                + Mine(perKw: 100, perKwh: 100)
                + $"site: {{load_kw: {Daily(100, (18, 200))}, tariff: {{demand: 10}}}}"
        );

        Assert.Equal([0, 0, 0], [run.Total("power_kw"), run.Total("energy_kwh"), run.Total("npv")]);
        Assert.Equal(10 * FebruariesInYear / 200, run.Column("sizes", "break_even_cost_share").Single(), 1e-4);
    }

    /// <summary>Three hours at 110 follow cheap ones, so three hours of storage earn 100 a MWh each day, unless cycles are rationed.</summary>
    [Theory]
    [InlineData("", 3000, (3 * 36_500) - 10_000 - 60_000)]
    [InlineData(", cycle_life: 292", 3750, (3 * 36_500) - 10_000 - 75_000)]
    public async Task In_a_market_the_duration_fits_the_dear_hours(string wear, double kwh, double npv)
    {
        var run = await StudyRun.OfAsync(
            February
                + OneYear
                + Mine(perKw: 10, perKwh: 20, wear)
                + $"services: {{energy: {{prices: {Daily(10, (17, 110), (18, 110), (19, 110))}}}}}\nlimits: {{max_power_kw: 1000}}"
        );

        Assert.Equal(1000, run.Total("power_kw"), 0.5);
        Assert.Equal(kwh, run.Total("energy_kwh"), 2.0);
        Assert.Equal(npv, run.Total("npv"), 10.0);
        Assert.Contains("a larger one may be worth more", run.Summary["warnings"]!.ToJsonString());
    }

    /// <summary>A MW that lasts four hours earns 10,000 a month. Nothing else limits the offer in a month without obligation, nor while the store charges.</summary>
    [Theory]
    [InlineData("months: [7]")]
    [InlineData("hours: 17-18")]
    public async Task A_capacity_offer_is_within_the_size(string obligation)
    {
        var run = await StudyRun.OfAsync(
            February
                + OneYear
                + Mine(perKw: 10, perKwh: 20)
                + $$"""
                services: {capacity: {prices_per_mw_month: 10000, obligation: { {{obligation}} } } }
                limits: {max_power_kw: 1000}
                compare: [{power_kw: 100, energy_kwh: 2000}, {power_kw: 500, energy_kwh: 800}]
                """
        );

        Assert.Equal(
            [0.1, 0.2],
            run.Column("compared", "revenue").Select(revenue => revenue / (10_000 * FebruariesInYear)),
            (expected, found) => Math.Abs(expected - found) < 1e-6
        );
        Assert.Equal((10_000 * FebruariesInYear) - 10_000 - 80_000, run.Total("npv"), 5.0);
    }

    /// <summary>A spread of 100 does not pay for O&amp;M of 120, but does once revenue has doubled. The case that follows keeps the base case's dispatch.</summary>
    [Fact]
    public async Task Price_growth_changes_which_cycles_pay_for_their_upkeep()
    {
        var run = await StudyRun.OfAsync(
            February
                + OneYear
                + Mine(perKw: 1, perKwh: 1, ", variable_om_per_mwh: 120, oversize_factor: 1.2")
                + $$"""
                services: {energy: {prices: {{Daily(10, (18, 110))}} } }
                limits: {max_power_kw: 1000}
                sensitivities: [{name: doubled, price_growth: 1}, {name: cheap, capital_cost_scale: 0.5}]
                """
        );

        Assert.Equal([0, (365 * (200 - 120)) - 2000, 0], run.Column("sizes", "npv"), (expected, found) =>
            Math.Abs(expected - found) < 3
        );
        Assert.Contains("leave out the oversize_factor of mine", run.Summary["warnings"]!.ToJsonString());
    }

    [Fact]
    public async Task A_carbon_price_counts_as_revenue()
    {
        var run = await StudyRun.OfAsync(
            February
                + OneYear
                + Mine(perKw: 1, perKwh: 1)
                + $$"""
                site: {load_kw: 100, tariff: {energy: 0.1} }
                emissions: {co2_kg_per_mwh: {{Daily(200, (18, 700))}}, carbon_price_per_tonne: 40}
                sensitivities: [{name: unpriced, carbon_price_per_tonne: 0}]
                """
        );

        Assert.Equal(365 * 0.1 * 0.5, run.Column("sizes", "avoided_co2_tonnes_per_year")[0], 0.01);
        Assert.Equal([(365 * 0.05 * 40) - 200, 0], run.Column("sizes", "npv"), (expected, found) =>
            Math.Abs(expected - found) < 0.1
        );
    }

    /// <summary>Every four-hour outage but the four that meet the peak needs 100 kW and 400 kWh. Peak shaving needs energy of its own.</summary>
    [Theory]
    [InlineData(0.8, 100, 400)]
    [InlineData(1, 200, 500)]
    public async Task A_survivability_target_is_met_by_energy_that_earns_nothing(
        double target,
        double kw,
        double reserveKwh
    )
    {
        var run = await StudyRun.OfAsync(
            February
                + OneYear
                + Mine(perKw: 20, perKwh: 50)
                + $$"""
                site: {load_kw: {{Daily(100, (18, 200))}}, tariff: {demand: 10} }
                survivability: {hours: 4, target: {{target}}}
                """
        );

        // The peak comes down by x, until the month's last five hours can just refill half of it: x / 2 = 5 (100 - x).
        Assert.Equal(
            [kw, reserveKwh, reserveKwh + (500 / 5.5)],
            [run.Total("power_kw"), run.Total("reserve_kwh"), run.Total("energy_kwh")],
            (expected, found) => Math.Abs(expected - found) < 0.05
        );
        Assert.True(run.Total("npv") < 0);
        Assert.True(run.Column("dispatch", "soc_mwh").Min() >= (reserveKwh / 1000) - 1e-6);
    }

    [Theory]
    [InlineData(1, "", "")]
    [InlineData(
        2,
        ", export: {rule: net-billing, price_per_kwh: 0.04}",
        ", tax: {rate: 0.3, credit_share: 0.3}, om_escalation: 0.03"
    )]
    [InlineData(3, ", export: net-metering", ", fixed_cost: 5000")]
    public async Task The_best_size_beats_its_neighbours_on_a_fine_grid(int seed, string export, string finance)
    {
        var random = new StableRandom(seed, "site");
        var (loadKw, pvKw) = (
            Week(hour => random.Uniform(100, 200) + (hour is > 15 and < 21 ? 120 : 0)),
            Week(hour => hour is > 8 and < 16 ? random.Uniform(0, 400) : 0)
        );
        var scenario =
            February
            + $$"""
                site:
                  load_kw: {{loadKw}}
                  pv_kw: {{pvKw}}
                  tariff: {energy: [{hours: 16-21, price_per_kwh: 0.18}, {price_per_kwh: 0.1}], demand: 15{{export}}}
                finance: {discount_rate: 0.1{{finance}}}
                candidates: [{{(seed == 2 ? "flooded-lead-acid" : "lithium-ion")}}]

                """;
        var best = await StudyRun.OfAsync(scenario);
        double[] shares = [0.9, 0.98, 0.995, 1, 1.005, 1.02, 1.1];
        var (kw, kwh, npv) = (best.Total("power_kw"), best.Total("energy_kwh"), best.Total("npv"));
        var grid = shares
            .SelectMany(_ => shares, (power, energy) => (Kw: kw * power, Kwh: kwh * energy))
            .Where(size => size.Kwh >= size.Kw && (seed != 2 || size.Kwh <= 4 * size.Kw));

        var around = await StudyRun.OfAsync(
            $"{scenario}compare: [{string.Join(", ", grid.Select(size => $"{{power_kw: {size.Kw}, energy_kwh: {size.Kwh}}}"))}]"
        );

        var gap = best.Column("sizes", "gap").Single();
        Assert.True(npv > 0 && gap < 1e-3 * npv, $"NPV {npv}, gap {gap}");
        Assert.InRange(around.Column("compared", "npv").Max(), npv - 0.01, npv + gap + 0.01);

        static string Week(Func<int, double> atHour) =>
            $"{{start: 2021-02-01T00:00, step: 1h, repeat: true, values: [{string.Join(", ", Enumerable.Range(0, 168).Select(hour => Math.Round(atHour(hour % 24))))}]}}";
    }

    [Theory]
    [InlineData("", false)]
    [InlineData("{months: [3], hours: 17-18, price_per_kwh: 0.41},", true)]
    public async Task Net_metering_credit_is_spent_only_once_or_the_run_warns(string dearerMarch, bool warns)
    {
        var pvKw = Enumerable.Range(0, 59 * 24).Select(hour => hour % 24 == 12 && hour < 28 * 24 ? 10.0 : 0);

        var run = await StudyRun.OfAsync(
            February.Replace("02-28", "03-31")
                + OneYear
                + Mine(perKw: 10, perKwh: 50)
                + $$"""
                site:
                  load_kw: {{Daily(0, (17, 100))}}
                  pv_kw: {{StudyRun.Values("2021-02-01T00:00", "1h", pvKw)}}
                  tariff: {energy: [{{dearerMarch}} {hours: 17-18, price_per_kwh: 0.4}, 0.39], export: net-metering}
                """
        );

        Assert.Equal(
            warns,
            run.Summary["warnings"]!.ToJsonString().Contains("the same net-metering credit", StringComparison.Ordinal)
        );
        if (warns)
            return;

        // February's 280 kWh are of use only if they are moved to the dear hour, which a store can do on each of 59 days.
        Assert.Equal(280 / 59.0, run.Total("energy_kwh"), 0.01);
        Assert.Equal(280 / 59.0 * ((365 * 0.4) - 60), run.Total("npv"), 0.1);
    }

    [Fact]
    public async Task A_ratchet_makes_one_months_peak_worth_shaving()
    {
        // January's peak is billed again in February, which doubles its price to 20 a kW in 59 days.
        var loadKw = Enumerable.Range(0, 59 * 24).Select(hour => hour == 100 ? 200.0 : 100);
        var run = await StudyRun.OfAsync(
            "study: sizing\ntimezone: UTC\n"
                + OneYear
                + Mine(perKw: 50, perKwh: 50)
                + $"site: {{load_kw: {StudyRun.Values("2021-01-01T00:00", "1h", loadKw)}, tariff: {{demand: [{{price_per_kw: 10, ratchet: 1}}]}}}}"
        );

        Assert.InRange(run.Total("power_kw"), 99, 100);
        Assert.Equal(run.Total("power_kw") * ((20 * 365 / 59.0) - 100), run.Total("npv"), 2.0);
    }

    [Fact]
    public async Task On_a_real_site_the_NPV_is_that_of_a_valuation_of_the_size_found()
    {
        var pvFile = Checkout.RealData("renewables/pv-arkansas-hourly.csv");
        var site = $$"""
            timezone: Etc/GMT+8
            period: {from: 2017-07-01, to: 2017-08-31}
            site:
              load_kw: {file: '{{Checkout.RealData("loads/doe-reference-losangeles.csv.gz")}}', column: SecondarySchool}
              pv_kw: {file: '{{pvFile}}', start: 2017-01-01T00:00, step: 1h, scale: 600}
              tariff: '{{Checkout.RealData("tariffs/urdb/sce-tou-8-b.json")}}'
            finance: {project_years: 15}

            """;
        var sized = await StudyRun.OfAsync(site + "study: sizing\ncandidates: [lithium-ion]");

        var valued = await StudyRun.OfAsync(
            site
                + $"study: valuation\nassets: [{{name: b, technology: lithium-ion, power_mw: {sized.Total("power_kw") / 1000}, energy_mwh: {sized.Total("energy_kwh") / 1000}}}]"
        );

        Assert.Equal((double)valued.Summary["finance"]!["npv"]!, sized.Total("npv"), 1e-5 * sized.Total("npv"));
    }

    [Theory]
    [InlineData("candidates: [lithium]", "unknown technology")]
    [InlineData("candidates: [solar-2030]", "generates")]
    [InlineData("average_days: {}", "applies only to 'method: average-days'")]
    [InlineData("method: average-days", "'pv_kw'")]
    [InlineData("compare: [500]", "has no power")]
    [InlineData("sensitivities: [{name: base}]", "its own name")]
    [InlineData("sensitivities: [{name: sunny, pv_scale: 2}]", "needs 'site.pv_kw'")]
    [InlineData("limits: {min_power_kw: 50, max_energy_kwh: 10}", "no size fits")]
    [InlineData("finance: {ageing: sum}", "calendar life")]
    [InlineData("survivability: {hours: 0.5}", "whole number")]
    public async Task Bad_input_is_refused_with_its_cause(string keys, string cause)
    {
        var refusal = await Assert.ThrowsAsync<InputException>(() =>
            StudyRun.OfAsync($"{February}site: {{load_kw: 100, tariff: {{demand: 7}}}}\n{keys}")
        );

        Assert.Contains(cause, refusal.Message);
    }

    [Fact]
    public async Task Limits_that_leave_no_technology_are_an_answer_with_reasons()
    {
        var run = await StudyRun.OfAsync(
            February
                + """
                site: {load_kw: 100, tariff: {demand: 7}}
                candidates: [lithium-ion, flooded-lead-acid, lithium-ion-2011]
                limits: {max_mass_kg: 20}
                survivability: {hours: 4}
                """
        );

        Assert.StartsWith("No technology suits", (string)run.Summary["headline"]!);
        Assert.Collection(
            run.Lines("screened").Skip(1),
            line => Assert.Contains("too large", line),
            line => Assert.Contains("density_wh_per_kg", line),
            line => Assert.Contains("survivability target", line)
        );
    }

    private static string Mine(double perKw, double perKwh, string more = "") =>
        $"technologies: [{{name: mine, round_trip_efficiency: 1, power_cost_per_kw: {perKw}, energy_cost_per_kwh: {perKwh}, end_of_life_capacity: 1{more}}}]\n";

    private static string Daily(double usual, params (int Hour, double Value)[] unusual) =>
        $"{{repeat: true, step: 1h, values: [{string.Join(", ", Enumerable.Range(0, 24).Select(hour => unusual.FirstOrDefault(one => one.Hour == hour, (Hour: hour, Value: usual)).Value))}]}}";
}
