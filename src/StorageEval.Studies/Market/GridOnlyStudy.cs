using StorageEval.Markets;
using StorageEval.Markets.Grid;
using StorageEval.Studies.Common;

namespace StorageEval.Studies.Market;

/// <summary>A market study of a grid without storage, which is its own baseline and needs no bidders.</summary>
internal sealed class GridOnlyStudy(MarketScenario scenario, MarketSetup setup) : IStudy
{
    public string Description => $"{GridSummary.Describe(setup.Grid!.Grid)} {MarketSummary.Span(setup)}";

    public async Task<StudyOutcome> RunAsync(StudyContext context)
    {
        using var tables = new MarketTables(context.Tables, setup);
        using var gridTables = new GridTables(context.Tables, setup, scenario.Market.Grid!.Detail);
        var progress = await context.Checkpoints.RestoreAsync<Progress>()
            ?? new Progress(new GridBaseline(), new RunChecks());
        var (run, checks) = progress;
        await foreach (var (day, result) in run.DaysAsync(setup, checks, context))
        {
            tables.AddPrices(
                day,
                [
                    .. setup.Nodes.Select(
                        (_, bus) => new ClearedDay("", At(result.DayAhead, bus), At(result.RealTime, bus), [])
                    ),
                ]
            );
            gridTables.Add(day, result);
            context.Progress.Report((double)day.End / setup.DeliveryTimeline().Count);
            await context.Checkpoints.OfferAsync(() => Task.FromResult(progress));
        }

        tables.AddAssets([], listsRatings: false);
        gridTables.AddTotals(run.Accounts!, null);
        var outcome = new StudyOutcome
        {
            Headline =
                checks.Violations.Count > 0
                    ? MarketSummary.FailedAudit
                    : $"{Description} had a production cost of {run.Accounts!.ProductionCost():N2} {scenario.Currency}.",
            Summary = new() { ["totals"] = MarketSummary.Json(MarketTables.Totals(default)) },
            AuditChecks = checks.Checks,
            AuditViolations = checks.Violations,
        };
        new GridSummary(setup, scenario.Currency).AddTo(outcome, run.Accounts!, null);
        return outcome;
    }

    private static ClearedMarket? At(ClearedGrid? market, int bus) =>
        market?.Intervals.Select(interval => interval.Prices[bus]).ToArray() is { } prices
            ? new ClearedMarket(market.StepHours, prices, prices, new double[prices.Length])
            : null;

    private sealed record Progress(GridBaseline Run, RunChecks Checks);
}
