using StorageEval.Core.Finance;
using StorageEval.Core.Input;
using StorageEval.Core.Technologies;
using StorageEval.Studies.TechnologyComparison;
using StorageEval.Tests.Support;

namespace StorageEval.Tests.TechnologyComparison;

public class ComparisonTests
{
    private const string Stores = """
        assets:
          - {name: lithium, technology: commercial-lithium-ion, power_mw: 0.08, energy_mwh: 0.16}
          - {name: flow-2h, technology: commercial-flow, power_mw: 0.08, energy_mwh: 0.16}
        """;

    // The summer energy prices of SCE's option R, so that each store makes one full cycle a day.
    private const string January = """
        study: technology-comparison
        timezone: UTC
        period: {from: 2023-01-01, to: 2023-01-31}
        site: {tariff: {energy: [{hours: 12-18, price_per_kwh: 0.30854}, 0.06396]}}
        buildings: [{name: flat, load_kw: 500}]

        """;

    [Theory]
    [InlineData("commercial-lithium-ion", 320, 10, 0, 0.63494)]
    [InlineData("commercial-lead-acid", 320, 10, 0, 0.63494)]
    [InlineData("commercial-lithium-ion", 320, 10, 3000, 0.74136)]
    [InlineData("commercial-lead-acid", 320, 10, 3000, 0.76796)]
    [InlineData("commercial-lithium-ion", 160, 20, 10_000 / 8.513564, 1.08333)]
    public void Break_even_ratios_are_those_of_the_closed_form(
        string technology,
        double flowKwh,
        double lifeYears,
        double flowEarnsMore,
        double ratio
    )
    {
        var terms = new ComparisonTerms { RevenueFadeShare = 0 };
        var rival = Store(
            new CostsAndLife { CalendarLifeYears = lifeYears }.Over<CostsAndLife>(
                TechnologyCatalogue.BuiltIn.Find(technology)
            ),
            160,
            9000
        );
        var flow = Store(TechnologyCatalogue.BuiltIn.Find("commercial-flow")!, flowKwh, 9000 + flowEarnsMore);

        var cost = BreakEven.CapitalCost(flow, terms, new Appraisal(rival, terms).Npv);

        Assert.Equal(ratio, cost!.Value / flowKwh / rival.Costs.EnergyCostPerKwh!.Value, 1e-5);
    }

    [Fact]
    public void The_break_even_price_holds_under_tax_loans_and_replacement_and_is_negative_if_even_a_gift_loses()
    {
        var terms = new FinanceTerms
        {
            MinDebtCoverage = 1.5,
            IncentivePerKwh = 50,
            Tax = new() { Rate = 0.3, CreditShare = 0.3 },
        };
        var costs = new CostsAndLife
        {
            PowerCostPerKw = 100,
            EnergyCostPerKwh = 1,
            ReplacementCostPerKwh = 0.5,
            CalendarLifeYears = 8,
        };

        var perKwh = (BreakEven.CapitalCost(Store(costs, 160, 9000), terms, 1234)!.Value - 8000) / 160;

        (costs.EnergyCostPerKwh, costs.ReplacementCostPerKwh) = (perKwh, perKwh / 2);
        Assert.Equal(1234, new Appraisal(Store(costs, 160, 9000), terms).Npv, 1e-3);
        Assert.Equal(
            8513.564 - 10_000,
            BreakEven.CapitalCost(Store(new CostsAndLife(), 160, 1000), new ComparisonTerms(), 10_000)!.Value,
            1e-3
        );
    }

    [Fact]
    public async Task A_daily_cycle_earns_its_window_times_its_margin_and_fades_with_capacity()
    {
        var run = await StudyRun.OfAsync(January + "tune_wear: false\n" + Stores);

        // Energy from a full window, and the margin on it after losses.
        Assert.Equal(113.84 * 0.23747, run.Column("comparison", "revenue_per_year", "lithium").Single() / 365, 0.002);
        Assert.Equal(129.00 * 0.21014, run.Column("comparison", "revenue_per_year", "flow").Single() / 365, 0.002);
        Assert.Equal([1, 0], run.Column("comparison", "revenue_fade_share").Select(share => Math.Round(share, 6)));
        Assert.InRange(run.Column("comparison", "cell_life_years", "lithium").Single(), 2.1, 2.3);
        Assert.Contains("multiplied by 11.774", $"{run.Summary["warnings"]}");
    }

    [Fact]
    public async Task Tuning_spends_just_the_cycles_that_the_calendar_life_allows()
    {
        var run = await StudyRun.OfAsync(January + Stores);

        // The cycle stops paying where the cost on 1 MWh out and 1 / 0.9 in takes the whole margin.
        var threshold = 237.47 / (1 + (1 / 0.9));
        Assert.InRange(
            run.Column("comparison", "degradation_cost_per_mwh", "lithium").Single(),
            threshold / 1.1,
            threshold * 1.1
        );
        Assert.Equal([10, 20], run.Column("comparison", "cell_life_years").Select(years => Math.Round(years, 9)));

        // A cycle of depth 0.75 uses 2 x 0.75 x (0.75 / 1307.4)^0.95 of the life. The month's first and last are a little shallower.
        var revenue = run.Column("comparison", "revenue_per_year");
        Assert.Equal(1, revenue[0] / (113.84 * 0.23747 / (10 * 1.5 * Math.Pow(0.75 / 1307.4, 0.95))), 0.01);
        var lithiumValue = Enumerable
            .Range(1, 20)
            .Sum(year => revenue[0] * (0.99 - (0.02 * ((year - 1) % 10))) / Math.Pow(1.1, year));
        Assert.Equal(
            ((revenue[1] * 8.513564) - lithiumValue + 152_385.64) / 160,
            (double)run.Summary["break_even"]!["lithium"]!["median_cost_per_kwh"]!,
            1e-3
        );
    }

    [Fact]
    public async Task Solar_is_scaled_to_its_share_and_stored_rather_than_sold_at_half_price()
    {
        var run = await StudyRun.OfAsync(
            """
            study: technology-comparison
            timezone: UTC
            period: {from: 2023-01-01, to: 2023-01-31}
            site: {tariff: {energy: 0.2, export: {rule: net-billing, share_of_retail: 0.5}}}
            buildings: [{name: sunny, load_kw: 10, pv_kw: {step: 6h, repeat: true, values: [0, 1, 0, 0]}, solar_share: 0.5}]
            tune_wear: false

            """ + Stores
        );

        // Half of 240 kWh falls in six hours, so 60 kWh a day is surplus.
        Assert.Equal(
            [60 * ((0.9 * 0.2) - 0.1), 60 * ((0.65 * 0.2) - 0.1)],
            run.Column("comparison", "revenue_per_year").Select(revenue => revenue / 365),
            (a, b) => Math.Abs(a - b) < 1e-6
        );
    }

    [Fact]
    public async Task Wholesale_reserve_is_earned_beside_the_bill()
    {
        var run = await StudyRun.OfAsync(
            January.Replace("0.30854", "0.06396")
                + "services: {reserves: [{name: spin, direction: up, prices: 0.1, sustain_hours: 0.1}]}\n"
                + Stores
        );

        Assert.All(run.Column("comparison", "revenue_spin"), revenue => Assert.Equal(0.08 * 0.1 * 8760, revenue, 1e-6));
        Assert.Equal(0.63494 * 2, (double)run.Summary["break_even"]!["lithium"]!["median_price_ratio"]!, 1e-5);
    }

    [Fact]
    public async Task Regulation_wears_a_store_whose_state_of_charge_stands_still()
    {
        var run = await StudyRun.OfAsync(
            January
                + """
                throughput_regulation: {prices: 1000}
                technologies: [{name: ideal, round_trip_efficiency: 1, energy_cost_per_kwh: 100, cycle_life: 5000, end_of_life_capacity: 1}]
                tune_wear: false
                assets: [{name: small, technology: ideal, power_mw: 0.08, energy_mwh: 0.16}, {name: large, technology: ideal, power_mw: 0.08, energy_mwh: 0.32}]
                """
        );

        // Each hour moves 0.26 kWh for each kW, half of it out.
        Assert.All(run.Column("comparison", "revenue_throughput_regulation"), revenue =>
            Assert.Equal(80 * 8760, revenue, 1e-4)
        );
        Assert.Equal(
            0.13 * 80 * 8760 / 160,
            run.Column("comparison", "equivalent_full_cycles_per_year", "small").Single(),
            1e-6
        );
    }

    [Fact]
    public async Task On_a_reference_building_a_flow_battery_of_equal_size_may_cost_more()
    {
        var loadFile = Checkout.RealData("loads/doe-reference-losangeles.csv.gz");
        var run = await StudyRun.OfAsync(
            $$$"""
            study: technology-comparison
            timezone: Etc/GMT+8
            period: {from: 2017-05-01, to: 2017-06-30}
            site: {tariff: "{{{Checkout.RealData("tariffs/urdb/sce-tou-8-b.json")}}}"}
            buildings: [{name: hotel, load_kw: {file: "{{{loadFile}}}", column: LargeHotel}}]

            """ + Stores
        );

        Assert.InRange((double)run.Summary["break_even"]!["lithium"]!["median_price_ratio"]!, 1, 2);
    }

    [Theory]
    [InlineData(
        "buildings:",
        "finance: {service_escalation: {energy: 0.1}}\nbuildings:",
        "the services are bill_savings"
    )]
    [InlineData(
        "site: {",
        "services: {capacity: {prices_per_mw_month: 1, obligation: {hours: 14-18}}}\nsite: {forecast: persistence, ",
        "cannot commit"
    )]
    [InlineData(
        "site: {",
        "services: {deferral: {request_mw: 1, price_per_mwh: 1, payment: all-or-nothing}}\nsite: {forecast: persistence, ",
        "cannot commit"
    )]
    [InlineData("2023-01-31", "2023-01-10", "only part of 2023-01")]
    [InlineData("buildings:", "challenger: lithium\nbuildings:", "'flow-2h' has no energy_cost_per_kwh")]
    [InlineData("buildings:", "challenger: zinc\nbuildings:", "no asset is named 'zinc'")]
    [InlineData("load_kw: 500", "load_kw: 500, pv_kw: 0, solar_share: 0.5", "generates nothing")]
    public async Task Bad_input_is_refused(string old, string changed, string message) =>
        Assert.Contains(
            message,
            (
                await Assert.ThrowsAsync<InputException>(() => StudyRun.OfAsync(January.Replace(old, changed) + Stores))
            ).Message
        );

    private static Project Store(CostsAndLife costs, double kwh, double revenue) =>
        new()
        {
            PowerKw = 80,
            EnergyKwh = kwh,
            Costs = costs,
            Years = 20,
            Revenue = [("bill", revenue)],
        };
}
