using StorageEval.Studies.Common;
using StorageEval.Studies.Common.Trading;

namespace StorageEval.Studies.NodeScreening;

/// <summary>A node's figures over the whole period.</summary>
internal sealed record NodeRow(
    string Name,
    double Profit,
    double EstimatedProfit,
    double DischargedMwh,
    double MeanPrice,
    long AuditChecks,
    List<string> AuditViolations
);

/// <summary>Fits the estimate at the reference node, then values every node both by it and exactly.</summary>
internal sealed class ScreeningStudy(ScreeningScenario scenario, ScreeningInput input, NodeValuation valuation) : IStudy
{
    public string Description =>
        $"{MarketNotes.Counted(input.Nodes.Count, "node")} from "
        + $"{input.Timeline.LocalStartOf(0).Date:uuuu-MM-dd} to "
        + $"{input.Timeline.LocalStartOf(input.Timeline.Count - 1).Date:uuuu-MM-dd}";

    public async Task<StudyOutcome> RunAsync(StudyContext context)
    {
        var ratingMw = valuation.Asset.DischargeMw;
        var reference = await context
            .Cluster.MapAsync(valuation, [input.Reference], context.Cancellation)
            .SingleAsync(context.Cancellation);
        var model = new RevenueModel(
            scenario,
            input,
            Array.ConvertAll(reference.DailyProfit, profit => profit / ratingMw)
        );

        var rows = new List<NodeRow>();
        await foreach (var value in context.Cluster.MapAsync(valuation, input.Nodes, context.Cancellation))
        {
            var (name, prices) = input.Nodes[rows.Count];
            rows.Add(
                new NodeRow(
                    name,
                    value.DailyProfit.Sum(),
                    ratingMw * model.EstimatePerMw(prices),
                    value.DischargedMwh,
                    prices.Average(),
                    value.AuditChecks,
                    value.AuditViolations
                )
            );
            context.Progress.Report((double)rows.Count / input.Nodes.Count);
        }

        var ranking = new NodeRanking(
            rows,
            kwYears: 1000 * ratingMw * input.Timeline.Count * input.Timeline.StepHours / 8760
        );
        ScreeningTables.Write(context.Tables, ranking, model, input.Skipped);
        return new ScreeningSummary(scenario, input, ranking, model).Outcome(Description, reference);
    }
}
