using StorageEval.Core.Input;
using StorageEval.Tests.Support;
using static StorageEval.Tests.Finance.FinanceCase;

namespace StorageEval.Tests.Finance;

public class FinanceSectionTests
{
    private const string Cash =
        "energy_cost_per_kwh: 60, project_years: 10, discount_rate: 0.1, inflation: 0, down_payment_share: 1";

    [Fact]
    public async Task A_part_year_is_scaled_openly_and_the_degradation_cost_stays_out_of_the_statement()
    {
        var run = await StudyRun.OfAsync(Market(Cash, $"[{{name: b1, {Battery}, degradation_cost_per_mwh: 5}}]"));

        Assert.Equal(5 * 30, run.Total("profit"), 1e-9);
        Assert.Equal((365 * 40 * 6.1445671) - 60_000, Finance(run, "npv"), 0.01);
        Assert.Equal(60_000.0 / (365 * 40), Finance(run, "payback_years"), 1e-9);
        Assert.Equal((60_000 / 6.1445671 / 365) + 10, Finance(run, "lcos_per_mwh"), 1e-6);
        Assert.Equal(Finance(run, "npv"), run.Column("finance_cash_flow", "cumulative_present_value")[^1], 1e-6);
        Assert.Contains("5 days, multiplied by 73", $"{run.Summary["warnings"]}");
    }

    [Fact]
    public async Task A_leap_year_is_one_year()
    {
        var run = await StudyRun.OfAsync(Market(Cash, lastDay: "2024-12-31"));

        Assert.Equal(366 * 40, run.Column("finance_cash_flow", "revenue")[1], 1e-6);
        Assert.DoesNotContain("multiplied", $"{run.Summary["warnings"]}");
    }

    [Theory]
    [InlineData("1h")]
    [InlineData("15min")]
    [InlineData("5min")]
    public async Task An_idle_battery_ages_the_same_at_any_step(string step)
    {
        var run = await StudyRun.OfAsync(
            Market(
                Cash + ", calendar_life_years: 10, cycle_life: 1000, ageing: sum",
                $"[{{name: b1, power_mw: 1, energy_mwh: 1}}]",
                step: step,
                prices: "30, 30"
            )
        );

        // The mean over the tenth year of a straight line that ends at 80%.
        Assert.Equal(0.81, run.Column("finance_schedule", "mean_capacity")[^1], 1e-12);
        Assert.Equal(10, run.Column("finance_assets", "cell_life_years").Single(), 1e-12);
        Assert.Contains("no year has a net gain", (string)run.Summary["finance"]!["irr_note"]!);
        Assert.Null(run.Summary["finance"]!["lcos_per_mwh"]);
    }

    [Fact]
    public async Task Cycling_brings_replacement_forward()
    {
        var run = await StudyRun.OfAsync(
            Market(Cash + ", calendar_life_years: 10, cycle_life: 1460, replacement_cost_per_kwh: 20")
        );

        Assert.Equal(365, run.Column("finance_assets", "equivalent_full_cycles_per_year").Single(), 1e-9);
        Assert.Equal(
            -20_000 * (Math.Pow(1.1, -4) + Math.Pow(1.1, -8)),
            run.Column("finance_statement", "present_value", "replacement").Single(),
            1e-6
        );
    }

    [Fact]
    public async Task Chosen_assets_of_a_large_fleet_take_costs_from_the_users_table_of_technologies()
    {
        var run = await StudyRun.OfAsync(
            Market("assets: [pair, crowd-007], discount_rate: 0, inflation: 0, down_payment_share: 1", "fleet.csv")
                + "technologies: own.csv",
            (
                "fleet.csv",
                "name,technology,power_mw,energy_mwh,initial_soc,count\ncrowd,ideal,1,1,0,150\npair,dearer,1,1,0,2\n"
            ),
            (
                "own.csv",
                "name,based_on,round_trip_efficiency,energy_cost_per_kwh,calendar_life_years,end_of_life_capacity\nideal,,1,60,8,1\ndearer,ideal,,100,,\n"
            )
        );

        Assert.Equal(
            [(8 * 14_600) - 60_000, (8 * 14_600) - 100_000, (8 * 14_600) - 100_000],
            run.Column("finance_assets", "npv").Select(npv => Math.Round(npv, 6))
        );
        Assert.Equal((24 * 14_600) - 260_000, Finance(run, "npv"), 1e-6);
    }

    [Theory]
    [InlineData("discount_rate: 0.1", "has no capital cost")]
    [InlineData(Cash + ", assets: [b2]", "Did you mean 'b1'?")]
    [InlineData(Cash + ", loan_years: 11", "outlasts the project")]
    [InlineData("energy_cost_per_kwh: 60, calendar_life_years: 5, loan_years: 11", "outlasts the project")]
    [InlineData(Cash + ", service_escalation: {energie: 0.01}", "unknown service 'energie'")]
    [InlineData(Cash + ", tax: {depreciation: macrs, depreciation_years: 6}", "one of 5, 7, 15")]
    [InlineData("energy_cost_per_kwh: 60, discount_rate: 8", "from -0.1 to 1")]
    public async Task Bad_terms_are_refused(string finance, string message) =>
        Assert.Contains(
            message,
            (await Assert.ThrowsAsync<InputException>(() => StudyRun.OfAsync(Market(finance)))).Message
        );

    private static double Finance(StudyRun run, string name) => (double)run.Summary["finance"]![name]!;
}
