using StorageEval.Tests.Support;
using static StorageEval.Tests.Valuation.ValuationCases;

namespace StorageEval.Tests.Valuation;

/// <summary>What a valuation hands on to emissions and finance, on cases that can be worked out by hand.</summary>
public class AppraisedValuationTests
{
    private const string Empty = $"power_mw: 1, energy_mwh: 1, initial_soc: 0, {Lossless}";

    [Theory]
    [InlineData(0)]
    [InlineData(1000)]
    public async Task Output_saved_from_curtailment_is_charged_without_emissions(double carbonPrice)
    {
        // The plant's second MW would be clipped, so storing it emits nothing although the grid is then at its dirtiest.
        var run = await RunAsync(
            Empty,
            $"energy: {{prices: 30}}, plant: {{output_mw: {Hourly(2, 0)}}}, connection: {{export_limit_mw: 1}}",
            $"emissions: {{co2_kg_per_mwh: {Hourly(900, 300)}, carbon_price_per_tonne: {carbonPrice}}}"
        );

        Assert.Equal(30, run.Total("profit"), 1e-7);
        Assert.Equal(-300, NetKg(run), 1e-6);
    }

    [Fact]
    public async Task Output_crowded_out_by_an_award_raises_emissions()
    {
        var run = await RunAsync(
            $"power_mw: 1, energy_mwh: 2, {Lossless}",
            $"energy: {{prices: {Hourly(30)}}}, reserves: [{{name: spin, direction: up, prices: 50}}], plant: {{output_mw: 1}}, connection: {{export_limit_mw: 1}}",
            "emissions: {co2_kg_per_mwh: 400}"
        );

        Assert.Equal(400, NetKg(run), 1e-6);
    }

    [Fact]
    public async Task Ageing_rests_on_expected_cycles()
    {
        var run = await RunAsync(
            Empty,
            $"energy: {{prices: {Hourly(10, 50)}}}",
            $"price_scenarios: [{{name: spread, probability: 0.6}}, {{name: falling, probability: 0.4, prices: {{energy: {Hourly(50, 10)}}}}}]\nfinance: {{energy_cost_per_kwh: 100}}"
        );

        Assert.Equal(0.6 * 8760 / 2, CyclesPerYear(run), 1e-6);
    }

    [Fact]
    public async Task Calls_both_ways_are_one_cycle_a_step_however_often_the_replay_turns()
    {
        var signal = StudyRun.Values("2025-01-01T00:00", "15min", [1, -1, 1, -1]);
        var run = await RunAsync(
            $"power_mw: 1, energy_mwh: 10, {Lossless}",
            "reserves: [{name: up, direction: up, prices: 10, deployed: 1, price_impact: 10}, {name: down, direction: down, prices: 10, deployed: 1, price_impact: 10}], "
                + $"regulation: {{prices: 10, price_impact: 25, min_score: 1, signal: {signal}}}",
            "finance: {energy_cost_per_kwh: 100, cycle_depth_exponent: 2}"
        );

        // Each reserve moves 0.5 MWh in the hour, and regulation makes two cycles of 0.2 MW for a quarter of an hour.
        Assert.Equal(8760 * ((0.05 * 0.05) + (2 * 0.005 * 0.005)), CyclesPerYear(run), 1e-4);
    }

    [Fact]
    public async Task Charging_costs_the_price_after_its_impact()
    {
        var run = await RunAsync(
            Empty,
            $"energy: {{prices: {Hourly(10, 100)}, price_impact: 5}}",
            "finance: {energy_cost_per_kwh: 100}"
        );

        Assert.Equal(15, run.Column("finance_daily_revenue", "charging_cost").Single(), 1e-6);
    }

    private static double NetKg(StudyRun run) => (double)run.Summary["emissions"]!["co2"]!["net_kg"]!;

    private static double CyclesPerYear(StudyRun run) =>
        run.Column("finance_assets", "equivalent_full_cycles_per_year").Single();
}
