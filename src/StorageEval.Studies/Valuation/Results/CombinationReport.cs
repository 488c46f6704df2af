using StorageEval.Core.Results;
using StorageEval.Studies.Common;

namespace StorageEval.Studies.Valuation.Results;

/// <summary>The profit of every combination of services, and what each service adds.</summary>
internal static class CombinationReport
{
    public static void AddTo(StudyOutcome outcome, IResultTables tables, ValuationRun run, Combinations combinations)
    {
        using var subsets = tables.Create("combinations", "services", "count", "profit");
        foreach (var (subset, profit) in combinations.Profits.Index().OrderByDescending(entry => entry.Item))
            subsets.Add(
                subset == 0 ? "none" : string.Join(" + ", combinations.In(subset)),
                combinations.In(subset).Count(),
                profit
            );

        using var values = tables.Create("service_values", "service", "alone", "added_last", "shapley_value");
        foreach (var (index, service) in combinations.Services.Index())
            values.Add(service, combinations.Alone(index), combinations.AddedLast(index), combinations.Shapley(index));

        ChartColumn[] columns =
        [
            new("alone", "Alone", IsReference: true),
            new("shapley_value", "On average"),
            new("added_last", "Added last"),
        ];
        outcome.Charts.Add(
            new(ChartKind.Bars, "What each service adds", "service_values", "service", columns)
            {
                Unit = run.Currency,
                Note =
                    "Services compete for the same power and energy. The average over all orders of adding them (the "
                    + "Shapley value) shares out their joint profit.",
            }
        );
        outcome.Charts.Add(
            new(
                ChartKind.Table,
                "Every combination of services",
                "combinations",
                "services",
                [new("profit", $"Profit, {run.Currency}")]
            )
        );
        if (run.Input.Settings.Services.Energy is not null)
            outcome.Assumptions.Add(
                "A combination without energy still pays for what its schedule charges, "
                    + "and is paid nothing for what it discharges."
            );
        if (
            run.Input.Case.Options.Method != Optimization.Planning.SolveMethod.Direct
            && combinations.WorstGap > run.Input.Case.Options.Gap
        )
            outcome.Warnings.Add(
                $"Not every combination converged; the largest gap among them is {100 * combinations.WorstGap:G3}%."
            );
    }
}
