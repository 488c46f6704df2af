using System.Text.Json.Nodes;
using StorageEval.Optimization.Services;
using StorageEval.Studies.Common;

namespace StorageEval.Studies.Valuation.Results;

/// <summary>How much of a utility's request was met, and at what price all of it would be.</summary>
internal static class DeferralReport
{
    public static void AddTo(StudyOutcome outcome, ValuationRun run, bool hasSearched, DeferralPrice? price)
    {
        var settings = run.Input.Settings.Services.Deferral!;
        var hours = run.Timeline.StepHours;
        var requestedMwh = run.Problem.Services.OfType<DeferralService>().Single().RequestMw.Sum() * hours;
        var deliveredMwh = run.Planned.Expected(DeferralService.Account, null).Sum() * hours;
        var summary = new JsonObject { ["requested_mwh"] = requestedMwh, ["delivered_mwh"] = deliveredMwh };
        outcome.Summary["deferral"] = summary;
        outcome.Figures.Add(("Deferral delivered", $"{deliveredMwh:#,0.###} of {requestedMwh:#,0.###} MWh"));

        // The investment is put off only if every request is met.
        var isMet = deliveredMwh >= requestedMwh * (1 - 1e-6);
        if (settings.AvoidedCost is { } avoidedCost)
            summary["utility_saving"] = (isMet ? avoidedCost : 0) - settings.PricePerMwh * deliveredMwh;
        if (hasSearched && price is null)
            outcome.Warnings.Add(
                "The assets cannot meet every deferral request in full at any price, so there is no optimal price."
            );
        else if (!isMet)
            outcome.Warnings.Add(
                $"At {run.Money(settings.PricePerMwh)}/MWh some deferral requests are not met in full, "
                    + "so the utility could not rely on the storage."
            );
        if (price is null)
            return;

        summary["mean_cost_per_mwh"] = price.MeanCostPerMwh;
        summary["marginal_cost_per_mwh"] = price.MarginalCostPerMwh;
        summary["optimal_price_per_mwh"] = price.OptimalPricePerMwh;
        if (settings.AvoidedCost is not null)
            summary["utility_saving_at_optimal_price"] = settings.AvoidedCost - price.OptimalPricePerMwh * requestedMwh;
        outcome.Figures.AddRange(
            ("Deferral, marginal cost", $"{run.Money(price.MarginalCostPerMwh)}/MWh"),
            ("Deferral, optimal price", $"{run.Money(price.OptimalPricePerMwh)}/MWh")
        );
    }
}
