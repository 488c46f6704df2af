using StorageEval.Markets;
using StorageEval.Markets.Auditing;
using StorageEval.Markets.Checkpoints;
using StorageEval.Markets.Supply.Grid;
using StorageEval.Studies.Common;
using StorageEval.Studies.Common.Trading;

namespace StorageEval.Studies.Market;

/// <summary>A market study of a grid without storage, which is its own baseline and needs no bidders.</summary>
internal sealed class GridOnlyStudy(MarketScenario scenario, MarketSetup setup) : IStudy
{
    public string Description => $"{GridSummary.Describe(setup.Grid!.Grid)} {TradingSummary.Span(setup)}";

    public async Task<StudyOutcome> RunAsync(StudyContext context)
    {
        using var tables = new MarketTables(context.Tables, setup);
        using var gridTables = new GridTables(context.Tables, setup, scenario.Market.Grid!.Detail);
        var run = new GridBaseline(setup);
        var checks = new RunChecks();
        if (await context.Checkpoints.RestoreAsync<SavedGridOnlyStudy>() is { } saved)
        {
            run.Restore(saved.Run);
            saved.Checks.AddTo(checks);
        }

        await foreach (var (day, result) in run.DaysAsync(checks, context.Cancellation))
        {
            var buses = setup.Nodes.Select(
                (_, bus) => new ClearedDay("", At(result.DayAhead, bus), At(result.RealTime, bus), [])
            );
            tables.AddPrices(day, [.. buses]);
            gridTables.Add(day, result);
            context.Progress.Report((double)day.End / setup.DeliveryTimeline().Count);
            await context.Checkpoints.OfferAsync(() =>
                Task.FromResult(new SavedGridOnlyStudy(run.Save(), SavedChecks.Of(checks)))
            );
        }

        var accounts = run.Accounts!;
        tables.AddAssets([], listsRatings: false, accounts);
        gridTables.AddTotals(accounts, null);
        var headline = $"{Description} had a production cost of {accounts.ProductionCost():N2} {scenario.Currency}.";
        var outcome = new StudyOutcome
        {
            Headline = checks.Violations.Count > 0 ? TradingSummary.FailedAudit : headline,
            Summary = new() { ["totals"] = TradingSummary.Json(MarketTables.Totals(default)) },
            AuditChecks = checks.Checks,
            AuditViolations = checks.Violations,
        };
        new GridSummary(setup, scenario.Currency).AddTo(outcome, accounts);
        return outcome;
    }

    private static ClearedMarket? At(ClearedGrid? market, int bus)
    {
        if (market is null)
            return null;
        var prices = Array.ConvertAll(market.Intervals, interval => interval.Prices[bus]);
        return new ClearedMarket(market.StepHours, prices, prices, new double[prices.Length]);
    }
}
