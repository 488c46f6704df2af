using StorageEval.Core.Assets;
using StorageEval.Optimization;
using StorageEval.Optimization.Arbitrage;
using StorageEval.Tests.Support;
using static StorageEval.Tests.Valuation.ValuationCases;

namespace StorageEval.Tests.Valuation;

/// <summary>Each service on a case that can be worked out by hand. Every run also passes its audit.</summary>
public class ServiceTests
{
    private const string Empty = $"power_mw: 1, energy_mwh: 1, initial_soc: 0, {Lossless}";

    [Fact]
    public async Task Power_scheduled_for_energy_is_not_sold_again()
    {
        var run = await RunAsync(
            $"power_mw: 10, energy_mwh: 8, initial_soc: 1, {Lossless}",
            $"energy: {{prices: {Hourly(100, 0)}}}, reserves: [{{name: spin, direction: up, sustain_hours: 0, prices: {Hourly(5, 0)}}}]"
        );

        Assert.Equal(8, run.Column("dispatch", "mw")[0], 1e-9);
        Assert.Equal(2, run.Column("dispatch", "spin_mw")[0], 1e-9);
    }

    [Fact]
    public async Task Reserve_needs_the_energy_to_last()
    {
        var run = await RunAsync(
            $"power_mw: 10, energy_mwh: 4, {Lossless}",
            $"reserves: [{{name: spin, direction: up, prices: {Hourly(7)}}}]"
        );

        Assert.Equal(2 * 7, run.Revenue("spin"), 1e-9);
    }

    [Theory]
    [InlineData("energy: {prices: PRICES}", "energy", 8.1 * 100)]
    [InlineData("reserves: [{name: spin, direction: up, prices: PRICES}], sustain_at: start", "spin", 8.1 * 100)]
    [InlineData("deferral: {request_mw: PRICES, price_per_mwh: 100, find_price: false}", "deferral", 8.1 * 100)]
    public async Task Ten_MWh_bought_at_ninety_percent_each_way_deliver_8_1(
        string services,
        string account,
        double revenue
    )
    {
        var run = await RunAsync(
            "charge_power_mw: 10, discharge_power_mw: 50, energy_mwh: 100, initial_soc: 0, charge_efficiency: 0.9, discharge_efficiency: 0.9",
            services.Replace("PRICES", Hourly(0, 100))
        );

        Assert.Equal(9, run.Column("dispatch", "soc_mwh")[0], 1e-9);
        Assert.Equal(revenue, run.Revenue(account), 1e-7);
    }

    [Fact]
    public async Task Report_and_model_agree_over_a_year_of_like_days()
    {
        var run = await RunAsync(
            $"{Empty}, degradation_cost_per_mwh: 1",
            "energy: {prices: {values: [0, 50], step: 12h, repeat: true}}",
            "period: {from: 2025-01-01, to: 2025-12-31}"
        );

        // Each day's MWh costs 1 on the way in and 1 on the way out.
        Assert.Equal(730, run.Total("degradation_cost"), 1e-7);
        Assert.Equal(-730, run.Column("earnings", "amount", "degradation").Sum(), 1e-7);
        Assert.Equal(365 * 48, run.Column("assets", "profit").Single(), 1e-7);
        Assert.Equal(1, run.Column("dispatch", "soc_mwh").Max());
    }

    [Fact]
    public async Task Deployed_reserve_is_settled_as_energy_and_wears_the_store()
    {
        var run = await RunAsync(
            $"power_mw: 1, energy_mwh: 10, degradation_cost_per_mwh: 2, {Lossless}",
            $"energy: {{prices: {Hourly(30, 30)}}}, reserves: [{{name: up, direction: up, deployed: 0.2, prices: 10}}]"
        );

        // Charging c frees u = 1 + c, and c = 0.2 u replaces what is called: u = 1.25 in each hour.
        Assert.Equal(25, run.Revenue("up"), 1e-7);
        Assert.Equal(0, run.Revenue("energy"), 1e-7);
        Assert.Equal(2 * (0.5 + 0.5), run.Total("degradation_cost"), 1e-7);
    }

    [Theory]
    [InlineData("1h")]
    [InlineData("15min")]
    public async Task Price_impact_halves_a_reserve_offer_at_any_step(string step)
    {
        var prices = StudyRun.Values("2025-01-01T00:00", step, Enumerable.Repeat(20.0, step == "1h" ? 1 : 4));

        var run = await RunAsync(
            "power_mw: 100, energy_mwh: 1000, count: 2",
            $"reserves: [{{name: spin, direction: up, price_impact: 0.25, prices: {prices}}}]"
        );

        Assert.Equal(40 * 10, run.Total("profit"), 1e-4);
        Assert.Equal(10, run.Column("prices", "price")[0], 1e-3);
    }

    [Fact]
    public async Task Capacity_is_offered_once_a_month_and_paid_for_the_part_in_the_period()
    {
        var run = await RunAsync(
            "power_mw: 2, energy_mwh: 4, charge_efficiency: 0.9, discharge_efficiency: 0.9",
            "energy: {prices: 0}, capacity: {prices_per_mw_month: 3100, obligation: {hours: [16-20]}}",
            "period: {from: 2025-01-30, to: 2025-02-07}"
        );

        Assert.Equal([0.9, 0.9], run.Column("capacity", "offer_mw").Select(mw => Math.Round(mw, 9)));
        Assert.Equal(0.9 * 3100 * ((2.0 / 31) + (7.0 / 28)), run.Revenue("capacity"), 1e-6);
        Assert.Equal(run.Total("profit"), run.Member("solve", "gain_over_day_by_day"), 1e-6);
    }

    [Theory]
    [InlineData("partial", 0.5 * 200)]
    [InlineData("all-or-nothing", 0)]
    public async Task A_request_beyond_the_store_is_paid_in_part_or_not_at_all(string payment, double revenue)
    {
        var run = await RunAsync(
            $"power_mw: 1, energy_mwh: 0.5, initial_soc: 0, {Lossless}",
            $"energy: {{prices: 10}}, deferral: {{request_mw: {Hourly(0, 0.4, 0.4)}, price_per_mwh: 200, payment: {payment}}}"
        );

        Assert.Equal(revenue, run.Revenue("deferral"), 1e-7);
        Assert.Contains("cannot meet every deferral request", run.Warnings());
    }

    [Fact]
    public async Task A_poorly_paid_request_is_declined_even_to_the_point_of_charging()
    {
        var run = await RunAsync(
            Empty,
            $"energy: {{prices: {Hourly(50, 0, 100)}}}, deferral: {{request_mw: {Hourly(0, 0.5, 0)}, price_per_mwh: 1}}"
        );

        Assert.Equal(-1, run.Column("dispatch", "mw")[1], 1e-9);
        Assert.Equal(100, run.Total("profit"), 1e-7);
    }

    [Theory]
    [InlineData("partial", 70)]
    [InlineData("all-or-nothing", 45)]
    public async Task Deferral_has_a_marginal_cost_and_an_optimal_price(string payment, double optimalPrice)
    {
        // Each MWh asked for at 80 or 30 would otherwise be sold at 100.
        string Services(double price) =>
            $"energy: {{prices: {Hourly(0, 80, 30, 100)}}}, deferral: {{request_mw: {Hourly(0, 0.25, 0.25, 0)}, price_per_mwh: {price}, payment: {payment}, avoided_cost: 100}}";
        const string Asset =
            $"charge_power_mw: 1, discharge_power_mw: 1, energy_mwh: 1, initial_soc: 0, max_cycles_per_day: 1, {Lossless}";

        var run = await RunAsync(Asset, Services(optimalPrice + 0.01));
        var below = await RunAsync(Asset, Services(optimalPrice - 0.01));

        Assert.Equal(45, run.Member("deferral", "marginal_cost_per_mwh"), 1e-6);
        Assert.Equal(optimalPrice, run.Member("deferral", "optimal_price_per_mwh"), 1e-4);
        Assert.Equal(100 - (0.5 * optimalPrice), run.Member("deferral", "utility_saving_at_optimal_price"), 1e-4);
        Assert.Equal(0.5, run.Member("deferral", "delivered_mwh"), 1e-9);
        Assert.True(below.Member("deferral", "delivered_mwh") < 0.3);
    }

    [Fact]
    public async Task A_local_limit_is_broken_until_the_marginal_penalty_equals_the_spread()
    {
        var run = await RunAsync(
            Empty,
            $"energy: {{prices: {Hourly(0, 40)}}}, local_limit: {{upper_mw: 0.5, penalty_per_mw2_hour: 100}}"
        );

        Assert.Equal(0.7, run.Column("dispatch", "mw")[1], 1e-5);
        Assert.Equal(4, run.Total("penalty_cost"), 1e-4);
        Assert.Equal(24, run.Total("profit"), 1e-5);
    }

    [Theory]
    [InlineData("", 40 + 30)]
    [InlineData(", exclusive: [[energy, down]]", 60)]
    public async Task Excluded_services_do_not_share_a_step(string rule, double profit)
    {
        var run = await RunAsync(
            Empty,
            $"energy: {{prices: {Hourly(0, 10)}}}, reserves: [{{name: down, direction: down, sustain_hours: 0, prices: 30}}]{rule}"
        );

        // Discharging 1 MW lets the store offer 2 MW downward.
        Assert.Equal(profit, run.Total("profit"), 1e-7);
    }

    [Fact]
    public async Task A_ramp_limit_holds_across_midnight_too()
    {
        var run = await RunAsync(
            $"power_mw: 1, energy_mwh: 100, ramp_mw_per_hour: 0.5, {Lossless}",
            "energy: {prices: {values: [0, 10], step: 12h, repeat: true}}",
            "period: {from: 2025-01-01, to: 2025-01-02}"
        );

        // Each half day starts and ends with an hour at 0.25 MW and one at 0.75 MW.
        Assert.Equal(2 * 10 * (8 + 2), run.Total("profit"), 1e-7);
    }

    [Theory]
    [InlineData("max_cycles_per_day: 1.5", 90 + (0.5 * 50))]
    [InlineData("max_cycles_per_year: 730", 0.5 * 90)]
    public async Task A_cycle_limit_keeps_the_best_cycles(string limit, double profit)
    {
        var run = await RunAsync($"{Empty}, {limit}", $"energy: {{prices: {Hourly(0, 50, 0, 90, 0, 20)}}}");

        Assert.Equal(profit, run.Total("profit"), 1e-7);
    }

    [Fact]
    public async Task Storage_beside_a_plant_earns_what_the_connection_would_have_clipped()
    {
        var run = await RunAsync(
            Empty,
            $"energy: {{prices: {Hourly(-5, 40, 30)}}}, plant: {{output_mw: {Hourly(0, 2.6, 0)}}}, connection: {{export_limit_mw: 2, import_limit_mw: 0}}"
        );

        Assert.Equal(80, run.Total("plant_revenue_without"), 1e-7);
        Assert.Equal(0.6 * 30, run.Total("profit"), 1e-7);
        Assert.Equal([0, 2, 0.6], run.Column("connection", "export_mw").Select(mw => Math.Round(mw, 9)));
    }

    [Fact]
    public async Task Combinations_show_what_each_service_adds()
    {
        var run = await RunAsync(
            Empty,
            $"energy: {{prices: {Hourly(10, 10, 50)}}}, reserves: [{{name: spin, direction: up, prices: {Hourly(0, 25, 0)}}}]",
            "combinations: true"
        );

        // Alone, the reserve pays 10 for the MWh behind it and gets nothing for it afterwards.
        Assert.Equal([65, 40, 15, 0], run.Column("combinations", "profit").Select(profit => Math.Round(profit, 7)));
        Assert.Equal([45, 20], run.Column("service_values", "shapley_value").Select(value => Math.Round(value, 7)));
    }

    [Fact]
    public async Task A_combination_without_energy_bears_no_impact_for_what_it_gives_away()
    {
        var run = await RunAsync(
            Empty,
            $"energy: {{prices: {Hourly(10, 30)}, price_impact: 5}}, deferral: {{request_mw: {Hourly(0, 1)}, price_per_mwh: 100, find_price: false}}",
            "combinations: true"
        );

        Assert.Equal(100 - (10 + 5), run.Column("service_values", "alone", "deferral").Single(), 1e-6);
    }

    [Fact]
    public async Task A_reserve_named_after_a_limit_does_not_take_the_limit_out_of_a_combination()
    {
        var run = await RunAsync(
            Empty,
            $"energy: {{prices: {Hourly(10, 50)}}}, reserves: [{{name: connection, direction: up, prices: 0}}], connection: {{export_limit_mw: 0.5}}",
            "combinations: true"
        );

        Assert.Equal(0.5 * 40, run.Column("service_values", "alone", "energy").Single(), 1e-7);
    }

    [Theory]
    [InlineData("")]
    [InlineData("site: {load_kw: 2000, tariff: {energy: {price_per_kwh: 0.1}}}")]
    public async Task The_optimal_price_of_deferral_allows_for_a_carbon_price(string site)
    {
        var run = await RunAsync(
            Empty,
            $"energy: {{prices: {Hourly(10, 30, 100)}}}, deferral: {{request_mw: {Hourly(0, 0.5, 0)}, price_per_mwh: 1}}",
            $"emissions: {{co2_kg_per_mwh: {Hourly(0, 0, 1000)}, carbon_price_per_tonne: 50}}\n{site}"
        );

        Assert.Equal(100 + 50 - 30, run.Member("deferral", "optimal_price_per_mwh"), 1e-6);
    }

    [Fact]
    public async Task A_gap_that_a_large_plant_has_widened_is_warned_of()
    {
        var run = await RunAsync(
            "power_mw: 1, energy_mwh: 1.2, initial_soc: 0, min_charge_mw: 0.7, min_discharge_mw: 0.7",
            $"energy: {{prices: {Hourly(20, 22, 70, 68, 10, 12, 80, 78)}}}, plant: {{output_mw: 50000}}",
            "horizon: month"
        );

        Assert.InRange(run.Member("solve", "gap"), 0.001, 1);
        Assert.Contains("proven only to within", run.Warnings());
    }

    [Fact]
    public async Task Free_energy_is_warned_of()
    {
        var run = await RunAsync(
            "power_mw: 1, energy_mwh: 4",
            $"reserves: [{{name: up, direction: up, deployed: 0.2, prices: {Hourly(9, 9)}}}]"
        );

        Assert.Contains("no energy price", run.Warnings());
    }

    [Theory]
    [InlineData("direct")]
    [InlineData("admm")]
    [InlineData("sensitivities")]
    public async Task One_capacity_offer_serves_all_price_scenarios(string method)
    {
        // Holding the MWh back gives up a spread of 100 in one scenario and nothing in the other: 2 days × 30 expected.
        const string Scenarios =
            "price_scenarios: [{name: calm, probability: 0.7}, {name: wild, probability: 0.3, prices: {energy: {values: [0, 100, 0], step: 8h, repeat: true}}}]";
        Task<StudyRun> PaidAsync(double perDay) =>
            RunAsync(
                Empty,
                $"energy: {{prices: 0}}, capacity: {{prices_per_mw_month: {31 * perDay}, required_hours: 1, obligation: {{hours: [8-16]}}}}",
                $"period: {{from: 2025-01-01, to: 2025-01-02}}\nsolve: {{method: {method}, gap: 0.000001}}\n{Scenarios}"
            );

        var (low, high) = (await PaidAsync(25), await PaidAsync(35));

        Assert.Equal([0, 200], low.Column("price_scenarios", "profit").Select(profit => Math.Round(profit, 3)));
        Assert.Equal([70, 70], high.Column("price_scenarios", "profit").Select(profit => Math.Round(profit, 3)));
    }

    [Theory]
    [InlineData("power_mw: 4, energy_mwh: 6, initial_soc: 0, charge_efficiency: 1", new double[] { 10, 10, 10 }, 0)]
    [InlineData(
        "power_mw: 4, energy_mwh: 6, initial_soc: 0, charge_efficiency: 1",
        new double[] { 10, 50, 10, 5000, 10 },
        (4 * 40) + (4 * 4990)
    )]
    [InlineData(
        "power_mw: 2, energy_mwh: 4, initial_soc: 0, charge_efficiency: 0.9",
        new double[] { 100, 50, 200, -100, 0, 200, 100, -100 },
        1037.78
    )]
    public async Task Energy_py_linear_finds_the_same_profit(string asset, double[] prices, double profit)
    {
        foreach (var solver in new[] { "auto", "ortools" })
        {
            var run = await RunAsync(
                $"{asset}, discharge_efficiency: 1",
                $"energy: {{prices: {Hourly(prices)}}}",
                $"solver: {solver}"
            );
            Assert.Equal(profit, run.Total("profit"), 0.005);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Energy_py_linear_empties_a_full_store_in_the_same_hours(bool usesOrTools)
    {
        var asset = new StorageAsset
        {
            ChargeMw = 4,
            DischargeMw = 4,
            EnergyMwh = 6,
            MaxMwh = 6,
            InitialMwh = 6,
            ChargeEfficiency = 1,
            DischargeEfficiency = 1,
        };
        var problem = new ArbitrageProblem
        {
            Asset = asset,
            StepHours = 1,
            Prices = [20, 15, 10],
            StartMwh = 6,
            EndMwh = 0,
        };
        var netMw = new double[3];

        var profit = ArbitrageSolvers
            .For(asset, new(usesOrTools ? SolverChoice.Ortools : SolverChoice.Auto))
            .Solve(problem, netMw, new double[3]);

        Assert.Equal([4, 2, 0], netMw.Select(mw => Math.Round(mw, 9)));
        Assert.Equal(110, profit, 1e-9);
    }

    [Theory]
    [InlineData(0, 1037.78, -1657.8)]
    [InlineData(1e6, 134.44, -2273.3)]
    public async Task Energy_py_linear_finds_the_same_emissions(double carbonPrice, double profit, double netKg)
    {
        var run = await RunAsync(
            "power_mw: 2, energy_mwh: 4, initial_soc: 0, charge_efficiency: 0.9, discharge_efficiency: 1",
            $"energy: {{prices: {Hourly(100, 50, 200, -100, 0, 200, 100, -100)}}}",
            $"emissions: {{co2_kg_per_mwh: {Hourly(100, 200, 100, 150, 10, 700, 500, 10)}, carbon_price_per_tonne: {carbonPrice}}}"
        );

        Assert.Equal(netKg, (double)run.Summary["emissions"]!["co2"]!["net_kg"]!, 0.05);
        Assert.Equal(profit, run.Total("profit"), 0.005);
    }
}
