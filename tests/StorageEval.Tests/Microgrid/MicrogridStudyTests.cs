using StorageEval.Core.Input;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.Microgrid;

public class MicrogridStudyTests
{
    private const string January = "study: microgrid\ntimezone: UTC\nperiod: {from: 2021-01-01, to: 2021-01-31}\n";
    private const string OneDay = "study: microgrid\ntimezone: UTC\nperiod: {from: 2021-07-01, to: 2021-07-01}\n";
    private const string FlatThenSeven =
        "fixed_per_month: 550, demand: [{blocks: [{up_to_kw: 50, price_per_kw: 0}, {price_per_kw: 7}]}]";
    private const string Lossless =
        "name: b, power_mw: 0.1, energy_mwh: 0.1, charge_efficiency: 1, discharge_efficiency: 1";

    private static readonly string Pilot =
        $"min_soc: 0.05, max_soc: 0.95, charge_efficiency: {Math.Sqrt(0.945)}, discharge_efficiency: {Math.Sqrt(0.945)}";

    /// <summary>Avista's Schedule 21 of 2021.</summary>
    [Theory]
    [InlineData(100_000, 7535.00)]
    [InlineData(250_000, 18_837.50)]
    [InlineData(270_000, 20_185.90)]
    public async Task Falling_energy_blocks_and_a_flat_first_demand_block_are_billed(double kwh, double energyCharge)
    {
        var run = await StudyRun.OfAsync(
            January
                + $$"""
                site:
                  load_kw: {{kwh / 744}}
                  tariff:
                    fixed_per_month: 550
                    energy: [{blocks: [{up_to_kwh: 250000, price_per_kwh: 0.07535}, {price_per_kwh: 0.06742}]}]
                    demand: [{blocks: [{up_to_kw: 50, price_per_kw: 0}, {price_per_kw: 7}]}]
                assets: [{name: b, power_mw: 0.1, energy_mwh: 0.2}]
                """
        );

        Assert.Equal(energyCharge + 550 + (7 * ((kwh / 744) - 50)), run.Total("bill_with"), 0.005);
    }

    /// <summary>Schedule 21 again, and the two bills that Hausheer et al. 2012 publish for Los Angeles.</summary>
    [Theory]
    [InlineData(40, FlatThenSeven, 550)]
    [InlineData(1100, FlatThenSeven, 7900)]
    [InlineData(1609.9, "demand: [4, 0.46, 0.96]", 8725.66)]
    [InlineData(1523.5, "demand: [4, 0.46, 0.96]", 8257.37)]
    public async Task Published_demand_charges_are_billed(double kw, string tariff, double bill)
    {
        var run = await StudyRun.OfAsync(
            $"{January}site: {{load_kw: {kw}, tariff: {{{tariff}}}}}\nassets: [{{{Lossless}}}]"
        );

        Assert.Equal(bill, run.Total("bill_without"), 0.005);
    }

    [Fact]
    public async Task Arbitrage_buys_1394_kWh_and_sells_1318()
    {
        var run = await StudyRun.OfAsync(
            OneDay
                + $$"""
                site: {load_kw: 600, tariff: {energy: 0} }
                assets: [{name: one, power_mw: 0.5, energy_mwh: 1.506, initial_soc: 0.05, {{Pilot}}}]
                utility: {prices: {{Day(100, 20, 20, 20, 20)}}}
                """
        );

        var mw = run.Column("dispatch", "mw");
        Assert.Equal(103.87, run.Total("utility_value"), 0.005);
        Assert.Equal(-1.39429, mw.Where(value => value < 0).Sum(), 1e-5);
        Assert.Equal(1.31760, mw.Where(value => value > 0).Sum(), 1e-5);
    }

    [Fact]
    public async Task The_front_is_the_line_between_shaving_the_peak_and_selling_at_the_high_price()
    {
        var run = await StudyRun.OfAsync(
            OneDay
                + $$"""
                site: {load_kw: {{Day(0, 300, 200)}}, tariff: {demand: 7} }
                assets: [{ {{Lossless}}, initial_soc: 1}]
                utility: {prices: {{Day(0, 20, 500)}}}
                front_points: 3
                dispatch_for: utility
                """
        );

        Assert.Equal([50, 50, 26, 2], run.Column("front", "utility_value"), Near);
        Assert.Equal([0, 0, 350, 700], run.Column("front", "customer_value"), Near);
    }

    /// <summary>The battery can earn 50 for the utility or 700 for the customer each month, and not both.</summary>
    [Theory]
    [InlineData("shared", 2, 2)]
    [InlineData("separate", 50, 750)]
    public async Task Only_separate_accounting_counts_the_battery_twice(
        string accounting,
        double utilityValue,
        double totalBenefit
    )
    {
        var run = await StudyRun.OfAsync(
            January
                + $$"""
                site: {load_kw: {{Month(300, 200)}}, tariff: {demand: 7} }
                assets: [{ {{Lossless}}, initial_soc: 1, cost: {capital: 1000, life_years: 10} }]
                utility: {prices: {{Month(20, 500)}}}
                accounting: {{accounting}}
                present_value: {discount_rate: 0}
                """
        );

        var (present, months) = (run.Summary["present_value"]!, 10 * 365 / 31.0);
        Assert.Equal([utilityValue, 700], [run.Total("utility_value"), run.Total("customer_value")], Near);
        Assert.Equal((totalBenefit * months) - 1000, (double)present["total"]!["net"]!, 1e-3);
        Assert.Equal(
            (double)present["total"]!["net"]!,
            (double)present["utility"]!["net"]! + (double)present["customer"]!["net"]!,
            1e-6
        );

        static string Month(params double[] first) =>
            StudyRun.Values("2021-01-01T00:00", "1h", first.Concat(new double[744 - first.Length]));
    }

    /// <summary>A full 100 kWh battery backs 25 kW for four hours, once: as capacity or as demand response, whichever pays more.</summary>
    [Theory]
    [InlineData(1, 250, 0)]
    [InlineData(100, 0, 25 * 100 * 2)]
    public async Task Capacity_and_demand_response_do_not_sell_the_same_energy(
        double perKwWeek,
        double capacity,
        double response
    )
    {
        var run = await StudyRun.OfAsync(
            January
                + $$"""
                site: {load_kw: 500, tariff: {energy: 0} }
                assets: [{name: b, discharge_power_mw: 0.1, charge_power_mw: 0.000001, energy_mwh: 0.1, discharge_efficiency: 1, initial_soc: 1}]
                utility: {prices: 0, capacity_per_kw_year: 120, battery_capacity_credit: 1}
                demand_response: {payment_per_kw_week: {{perKwWeek}}, from: 01-04, to: 01-17}
                front_points: 2
                """
        );

        Assert.Equal(capacity, (double)run.Summary["totals"]!["value"]!["capacity"]!, 0.02);
        Assert.Equal(response, (double)run.Summary["totals"]!["value"]!["demand_response"]!, 0.2);
    }

    [Fact]
    public async Task A_building_shaves_a_peak_and_new_PV_is_credited_apart()
    {
        // The building can move 30 + 20 kWh of cooling out of the peak hour, and the PV covers 10 kW of it.
        var run = await StudyRun.OfAsync(
            OneDay
                + $$"""
                site: {load_kw: {{Day(100, 100, 300)}}, pv_kw: 10, tariff: {energy: 0.1, demand: 7} }
                pv: {rating_kw: 10}
                buildings: [{name: hall, shed_kw: 80, add_kw: 80, max_stored_kwh: 30, max_owed_kwh: 20}]
                """
        );

        Assert.Equal([24, 70, 0, 0], run.Column("values", "from_pv"), Near);
        Assert.Equal([0, 350, 0, 0], run.Column("values", "from_flexibility"), Near);
    }

    /// <summary>The battery is full in the one hour with a price, so it earns nothing.</summary>
    [Theory]
    [InlineData("pv: {rating_kw: 50}", 23 * 5)]
    [InlineData("", 0)]
    public async Task Only_the_projects_own_PV_is_curtailed_at_a_negative_price(string pv, double customerValue)
    {
        var run = await StudyRun.OfAsync(
            OneDay
                + $$"""
                site: {load_kw: 100, pv_kw: 50, tariff: {energy: 0.1} }
                {{pv}}
                assets: [{ {{Lossless}}, initial_soc: 1}]
                utility: {prices: {{Day(0, -200)}}}
                """
        );

        Assert.Equal([0, customerValue], [run.Total("utility_value"), run.Total("customer_value")], Near);
    }

    [Fact]
    public async Task A_building_that_can_never_make_up_what_it_sheds_is_worth_nothing()
    {
        // Idling is the only plan, and GLOP fails its own checks so near the edge of feasibility.
        var run = await StudyRun.OfAsync(
            """
            study: microgrid
            timezone: America/New_York
            period: {from: 2024-10-31, to: 2024-11-03}
            site:
              load_kw: {values: [14000, 14000, 10000, 22000, 4000, 4000, 4000, 14000, 14000, 14000, 14000, 22000, 10000, 10000, 4000, 14000, 10000, 4000, 4000, 22000, 14000, 22000, 10000, 10000], step: 1h, repeat: true}
              pv_kw: {values: [-10, -10, -10, -10, -10, -10, 0, 1294, 2500, 3536, 4330, 4830, 5000, 4830, 4330, 3536, 2500, 1294, 0, -10, -10, -10, -10, -10], step: 1h, repeat: true}
              tariff: {energy: [{blocks: [{up_to_kwh: 200000, price_per_kwh: 0.1}, {price_per_kwh: 0.2}]}], demand: [{price_per_kw: 10, ratchet: 0.8}], export: net-metering, minimum_per_month: 30000}
            utility:
              prices: {values: [40, 10, 30, 30, 30, 120, 10, 120, 10, 40, 10, 10, 120, 10, 30, 30, 10, 10, 120, 30, 120, 120, 120, 120], step: 1h, repeat: true}
              ancillary_per_kw_year: 40
            owner: customer
            front_points: 2
            dispatch_for: both
            buildings: [{name: h, shed_kw: 3000, add_kw: 0, max_stored_kwh: 5000, max_owed_kwh: 5000, leak_per_hour: 0.1}]
            """
        );

        Assert.Equal([0, 0], [run.Total("utility_value"), run.Total("customer_value")], Near);
    }

    [Fact]
    public async Task The_pilots_batteries_carry_400_kW_for_four_hours_and_700_kW_for_none()
    {
        var run = await StudyRun.OfAsync(
            $$"""
            study: microgrid
            timezone: UTC
            period: {from: 2021-05-01, to: 2021-06-30}
            site: {load_kw: 700, tariff: {energy: 0.1} }
            assets: [{name: one, power_mw: 0.5, energy_mwh: 1.506, {{Pilot}}}, {name: two, power_mw: 0.168, energy_mwh: 0.3348, {{Pilot}}}]
            outages: {hours: [2, 4, 5], starting_charges: [full, random, dispatch], served_shares: [1, {{4 / 7.0}}]}
            """
        );

        Assert.All(run.Column("survivability", "survivability", "all,full,1,"), share => Assert.Equal(0, share));
        Assert.Equal([1, 1, 0], run.Column("survivability", "survivability", "summer,full,0.57"));
        Assert.Equal([1, 0, 0], run.Column("survivability", "survivability", "winter,dispatch,0.57"));
        Assert.Equal(61 * 24, run.Column("survivability", "outages", "all,random,0.57")[0]);
        Assert.InRange(
            0.5033,
            run.Column("survivability", "low", "all,random,0.57")[0],
            run.Column("survivability", "high", "all,random,0.57")[0]
        );
    }

    [Theory]
    [InlineData("outages: {hours: [1.5]}", "whole number of the series' 1h steps")]
    [InlineData("outages: {starting_charges: [50]}", "share of the usable energy")]
    [InlineData("pv: {rating_kw: 10}", "site.pv_kw")]
    [InlineData("accounting: separate", "need a 'utility' section")]
    [InlineData("accounting: separate\nutility: {prices: 1, capacity_hours: 2}", "holds nothing back")]
    [InlineData("present_value: {}", "has no cost")]
    [InlineData("present_value: {}", "whole months")]
    [InlineData("demand_response: {payment_per_kw_week: 1, from: June}", "month and day")]
    [InlineData(
        "buildings: [{name: hall, shed_kw: 101, add_kw: 0, max_stored_kwh: 0, max_owed_kwh: 9}]",
        "the whole load is 100 kW"
    )]
    [InlineData("buildings: [{name: b, shed_kw: 1, add_kw: 0, max_stored_kwh: 0, max_owed_kwh: 9}]", "its own name")]
    public async Task Bad_input_is_refused_with_its_cause(string keys, string cause)
    {
        var refusal = await Assert.ThrowsAsync<InputException>(() =>
            StudyRun.OfAsync($"{OneDay}site: {{load_kw: 100, tariff: {{demand: 7}}}}\nassets: [{{{Lossless}}}]\n{keys}")
        );

        Assert.Contains(cause, refusal.Message);
    }

    [Fact]
    public async Task A_real_school_has_a_falling_front_and_falling_survivability()
    {
        var pvFile = Checkout.RealData("renewables/pv-arkansas-hourly.csv");
        var run = await StudyRun.OfAsync(
            $$"""
            study: microgrid
            timezone: Etc/GMT+5
            period: {from: 2017-06-01, to: 2017-07-31}
            site:
              load_kw: {file: '{{Checkout.RealData("loads/doe-reference-atlanta.csv.gz")}}', column: PrimarySchool}
              pv_kw: {file: '{{pvFile}}', start: 2017-01-01T00:00, step: 1h, scale: 200}
              tariff: '{{Checkout.RealData("tariffs/urdb/georgia-power-tou-gsd-10.json")}}'
            assets: [{name: one, power_mw: 0.2, energy_mwh: 0.6}]
            utility: {prices: '{{Checkout.RealData("prices/pjm_da_hrl_lmps_rto_2017.csv")}}', capacity_per_kw_year: 140}
            demand_response: {payment_per_kw_week: 3.25}
            front_points: 4
            """
        );

        var (utility, survived) = (
            run.Column("front", "utility_value"),
            run.Column("survivability", "survivability", "all,full")
        );
        Assert.Equal(utility.OrderDescending(), utility);
        Assert.Equal(survived.OrderDescending(), survived);
        Assert.True(utility[0] > utility[^1] && survived[0] > survived[^1]);
    }

    private static bool Near(double expected, double found) => Math.Abs(expected - found) < 1e-3;

    private static string Day(double rest, params double[] first) =>
        StudyRun.Values("2021-07-01T00:00", "1h", first.Concat(Enumerable.Repeat(rest, 24 - first.Length)));
}
