using System.Text.Json.Nodes;
using StorageEval.Core.Time;
using StorageEval.Studies.Common;

namespace StorageEval.Studies.NodeScreening;

/// <summary>Puts the ranking into figures and words.</summary>
internal sealed class ScreeningSummary(
    ScreeningScenario scenario,
    ScreeningInput input,
    NodeRanking ranking,
    RevenueModel model
)
{
    private readonly NodeRow _best = ranking.Nodes[0].Row;

    public StudyOutcome Outcome(string description, NodeValue reference) =>
        new()
        {
            Headline = $"Of {description}, {_best.Name} earns most: {PerKwYear(_best.Profit)}.",
            Summary = new JsonObject
            {
                ["totals"] = new JsonObject
                {
                    ["nodes"] = ranking.Nodes.Count,
                    ["skipped_nodes"] = input.Skipped.Count,
                    ["best_profit"] = _best.Profit,
                    ["median_profit"] = ranking.MedianProfit,
                    ["worst_profit"] = ranking.Nodes[^1].Row.Profit,
                },
                ["best_node"] = _best.Name,
                ["estimate"] = new JsonObject
                {
                    ["statistic"] = model.Statistic.Column(),
                    ["rank_correlation"] = ranking.RankCorrelation,
                    ["mean_absolute_error"] = MeanError,
                    ["cluster_rounds"] = model.Clusters.Rounds,
                },
            },
            Figures = [.. Figures()],
            Charts = [.. ScreeningTables.Charts(model.Statistic, input.Reference.Name, scenario.Currency)],
            Assumptions = [.. Assumptions()],
            Warnings = Annualising.Warning("Profit per kW-year", model.Days.Length, Annualising.Years(input.Timeline))
                is { } partYear
                ? [partYear]
                : [],
            AuditChecks = reference.AuditChecks + ranking.Nodes.Sum(node => node.Row.AuditChecks),
            AuditViolations =
            [
                .. reference.AuditViolations,
                .. ranking.Nodes.SelectMany(node => node.Row.AuditViolations),
            ],
        };

    private double MeanError => ranking.Nodes.Average(node => Math.Abs(node.Row.EstimatedProfit - node.Row.Profit));

    private string PerKwYear(double profit) => $"{ranking.PerKwYear(profit):N2} {scenario.Currency}/kW-year";

    private IEnumerable<(string Label, string Value)> Figures()
    {
        yield return ("Best node", PerKwYear(_best.Profit));
        yield return ("Median node", PerKwYear(ranking.MedianProfit));
        yield return ("Worst node", PerKwYear(ranking.Nodes[^1].Row.Profit));
        yield return ("Mean error of the estimate", PerKwYear(MeanError));
        if (ranking.RankCorrelation is { } correlation)
            yield return ("Rank correlation of the estimate", $"{correlation:F3}");
    }

    private IEnumerable<string> Assumptions()
    {
        yield return $"Profit is from energy arbitrage alone, in steps of {Steps.Format(input.Timeline.Step)}, "
            + "less degradation cost. Each day's prices are known in advance, "
            + "each day ends at initial_soc, and the asset does not move prices, "
            + "so it is an upper bound for trading day by day.";
        yield return $"Nodes are ranked by exact profit. The estimate is a line in the {model.Statistic.Words()} of "
            + $"each day's prices, fitted for each cluster of days at {input.Reference.Name}.";
        if (model.IsPooled)
            yield return $"A cluster has fewer than {RevenueModel.MinDays} days, "
                + "so one line through all days serves both.";
        yield return scenario.Summer is { } summer
            ? $"Summer is days {summer.FromDay} to {summer.ToDay} of the year."
            : "Days are clustered by price shape, whatever their date: "
                + $"'winter' around {BaseDay(0)} and 'summer' around {BaseDay(1)}.";
    }

    private string BaseDay(int cluster) => $"{model.Days[model.Clusters.BaseDays[cluster]].Steps.Date:uuuu-MM-dd}";
}
