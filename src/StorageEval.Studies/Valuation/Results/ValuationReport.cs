using System.Text.Json.Nodes;
using StorageEval.Core.Results;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Planning;
using StorageEval.Optimization.Services;
using StorageEval.Optimization.Sites;
using StorageEval.Studies.Common;
using StorageEval.Studies.Common.Services;

namespace StorageEval.Studies.Valuation.Results;

/// <summary>The results that every valuation has.</summary>
internal static class ValuationReport
{
    private const int MostViolations = 100;

    public static StudyOutcome Start(ValuationRun run, string description, IResultTables tables)
    {
        var result = run.Result;
        var profit = run.Planned.Profit();
        var totals = run.TotalsJson(run.Planned);
        if (run.Input.Settings.Services.Plant is not null)
        {
            totals["plant_revenue_without"] = PlantRevenue(run, result.Without);
            totals["plant_revenue_with"] = PlantRevenue(run, result.Plan);
        }
        return new()
        {
            Headline =
                result.AuditViolations.Length + (result.Site?.AuditViolations.Length ?? 0) > 0
                    ? "The plan failed its audit. Do not use its figures."
                : run.Problem.Assets.Length == 0
                    ? $"Without storage, the site's bills come to {run.Money(result.Site!.Without.Total)}."
                : $"{description} made {(run.HasScenarios ? "an expected" : "a")} profit of {run.Money(profit)}.",
            Summary = new JsonObject { ["totals"] = totals },
            Figures = run.Problem.Assets.Length == 0 ? [] : [.. Figures(run, profit)],
            Charts = [.. MoneyTables.Write(tables, run), .. IntervalTables.Write(tables, run)],
            Assumptions = [.. Assumptions(run)],
            Warnings = [.. Warnings(run)],
            AuditChecks = result.AuditChecks,
            AuditViolations = [.. result.AuditViolations.Take(MostViolations)],
        };
    }

    private static double PlantRevenue(ValuationRun run, PlanningResult plan) =>
        run
            .Problem.Scenarios.Zip(plan.Schedules, (scenario, schedule) =>
                scenario.Probability * schedule.Earned(EnergyService.Account, null).Sum()
            )
            .Sum();

    private static IEnumerable<(string, string)> Figures(ValuationRun run, double profit)
    {
        yield return ("Profit", run.Money(profit));
        yield return (
            "Profit per kW",
            $"{run.Money(profit / (1000 * run.Problem.Assets.Sum(asset => asset.DischargeMw)))}/kW"
        );
        foreach (var account in run.Input.Accounts.Revenues)
            yield return (
                account == SiteResult.SavingAccount ? "Bill savings" : $"Revenue, {account}",
                run.Money(run.Planned.Total(account))
            );
        yield return ("Degradation cost", run.Money(-run.Planned.Total(DispatchModel.WearAccount)));
        if (run.Input.Accounts.HasPenalty)
            yield return ("Local limit penalty", run.Money(-run.Planned.Total(LocalLimitService.Account)));
        yield return ("Energy discharged", $"{run.Planned.EnergyMwh(Quantities.Out):N1} MWh");
    }

    private static IEnumerable<string> Assumptions(ValuationRun run)
    {
        var settings = run.Input.Settings;
        var services = run.Input.Settings.Services;
        if (run.HasScenarios)
            yield return $"Totals are expected values over {run.Problem.Scenarios.Length:N0} price scenarios. "
                + "Capacity offers are common to all; all else is planned knowing the scenario's prices.";
        else if (services.Sold.Count > 0)
            yield return "Perfect foresight of prices, and every offer is accepted: "
                + "the profit is an upper bound on a real trader's.";
        if (!settings.IsRolling)
            yield return $"{(run.Problem.Horizon == Horizon.All ? "The whole period" : run.Problem.Horizon == Horizon.Month ? "Each month" : "Each day")} is planned as one, and starts and ends at initial_soc.";
        MarketServiceSettings?[] markets =
        [
            services.Energy,
            services.Regulation,
            services.Capacity,
            .. services.Reserves ?? [],
        ];
        if (markets.Any(market => market is not null))
            yield return markets.Any(market => market?.PriceImpact > 0)
                ? "The assets have one owner, who allows for the effect of its offers on prices."
                : "The assets do not move prices.";
        if (services.Reserves is [_, ..] || services.Capacity is not null)
            yield return "Reserves and capacity are called at their `deployed` share in every interval. "
                + "Power and stored energy include those calls.";
        if (run.Problem.Services.Any(service => service.ActsWithoutStorage))
            yield return "Plant revenue and penalties count only as far as storage changes them.";
        if (
            run.Problem.Assets.Length > 1
            && (settings.Site ?? services.Deferral ?? services.Plant ?? (object?)services.LocalLimit) is not null
        )
            yield return "What the assets earn together is shared among them by their discharge ratings.";
    }

    private static IEnumerable<string> Warnings(ValuationRun run)
    {
        var settings = run.Input.Settings;
        var paysForEnergy =
            settings.Services.Energy is not null || settings.Site is { Owner: not SiteOwner.WholesaleOnly };
        if (!paysForEnergy && run.Planned.EnergyMwh(Quantities.In) is > 1e-9 and var chargedMwh)
            yield return $"There is no energy price, so the {chargedMwh:G4} MWh charged cost nothing and the energy "
                + "discharged earns nothing. Add 'services.energy' to settle them.";
    }
}
