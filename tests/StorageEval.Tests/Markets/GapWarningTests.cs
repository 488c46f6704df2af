using StorageEval.Tests.Support;
using static StorageEval.Tests.Markets.MarketRun;

namespace StorageEval.Tests.Markets;

/// <summary>A plan or an equilibrium that is not proven says so, and why.</summary>
public class GapWarningTests
{
    // At a flat negative price every order of charging and discharging is nearly as good, so a proof takes very long.
    [Fact]
    public async Task A_plan_that_stops_at_the_limit_on_branches_gives_a_gap_that_holds_the_optimum()
    {
        var flat = Hourly([.. Enumerable.Repeat(-30.0, 24)]);
        var store = "charge_power_mw: 4, discharge_power_mw: 10, energy_mwh: 7, charge_efficiency: 0.6";
        var unpaidReserve = "services: {reserves: [{name: spin, direction: up, prices: -1}]}";

        var exact = await OneAsync($"day_ahead: {{prices: {flat}}}", "bids: schedule", store);
        var limited = await OneAsync(
            $"day_ahead: {{prices: {flat}}}, {unpaidReserve}",
            "bids: schedule",
            store,
            "solve: {max_branches: 1}"
        );

        var gap = (double)limited.Summary["daily_plans"]!["gap"]!;
        Assert.InRange(exact.Total("profit"), limited.Total("profit") - 1e-6, limited.Total("profit") / (1 - gap));
        Assert.Contains("stopped at solve.max_branches", WarningsOf(limited));
        Assert.Null(exact.Summary["daily_plans"]);
    }

    [Fact]
    public async Task The_gap_of_a_joint_position_is_put_down_to_its_losses_and_closes_without_them()
    {
        var market =
            $"day_ahead: {{prices: {Hourly(30, 30, 30, 30)}, price_impact: 1, price_floor: 0}}, "
            + $"real_time: {{prices: {Hourly(60, 61, 62, 63)}, price_floor: 0}}";

        var lossy = await OneAsync(market, "planning: joint", "power_mw: 100, energy_mwh: 100");
        var lossless = await OneAsync(market, "planning: joint", $"power_mw: 100, energy_mwh: 100, {Lossless}");

        Assert.Contains(
            "no equilibrium where a joint position with losses gains by wasting energy wherever real time is dearer.",
            WarningsOf(lossy)
        );
        Assert.DoesNotContain("max_iterations", WarningsOf(lossy));
        Assert.DoesNotContain("not an equilibrium", WarningsOf(lossless));
    }

    private static string WarningsOf(StudyRun run) => run.Summary["warnings"]?.ToJsonString() ?? "";
}
