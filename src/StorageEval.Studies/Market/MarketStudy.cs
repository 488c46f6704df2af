using StorageEval.Core.Emissions;
using StorageEval.Markets;
using StorageEval.Markets.Operator;
using StorageEval.Studies.Common;
using StorageEval.Studies.Common.Finance;
using StorageEval.Studies.Common.Trading;

namespace StorageEval.Studies.Market;

/// <summary>Runs a fleet through the markets, once for each draw of forecast noise, and sums up what it earned.</summary>
internal sealed class MarketStudy(
    MarketScenario scenario,
    MarketSetup setup,
    FinancePlan? finance,
    EmissionFactors? emissions
) : IStudy
{
    public string Description => TradingSummary.Describe(setup);

    public async Task<StudyOutcome> RunAsync(StudyContext context)
    {
        using var record = new MarketRecord(scenario, setup, finance, emissions, context.Tables);
        var saved = await context.Checkpoints.RestoreAsync<SavedMarketStudy>();
        if (saved is not null)
            record.Restore(saved);

        // A grid first runs without the fleet, which counts as one more run.
        var baselineRuns = record.Baseline is null ? 0 : 1;
        var draw = saved?.Draw ?? scenario.Draws;
        var priced = setup;
        if (record.Baseline is { } baseline)
            priced = await baseline.PriceAsync(record.Checks, done => MarkAsync(done, null), context.Cancellation);

        // The tables are those of the first draw. It runs last, so that its final state is at hand.
        var state = saved?.Market?.ToState();
        var steps = setup.DeliveryTimeline().Count;
        while (true)
        {
            var drawn = draw == 1 ? priced : priced with { Draw = draw, ReportEachAsset = false, WatchedAssets = [] };
            var run = await MarketRun.OpenAsync(drawn, context.Cluster, state, context.Cancellation);
            await foreach (var (day, result) in run.DaysAsync(record.Checks))
            {
                if (draw == 1)
                    record.Add(day, result);
                await MarkAsync(baselineRuns + scenario.Draws - draw + ((double)day.End / steps), run);
            }

            var assets = (await run.StateAsync()).Assets;
            await run.CloseAsync();
            record.Draws.Insert(0, Earnings.Sum(assets.Select(asset => asset.Earned)));
            if (draw == 1 || record.Checks.Violations.Count > 0)
                return record.Finish(priced, assets);
            draw--;
            state = null;
        }

        Task MarkAsync(double runsDone, MarketRun? underWay)
        {
            context.Progress.Report(runsDone / (baselineRuns + scenario.Draws));
            return context.Checkpoints.OfferAsync(async () =>
                record.Save(draw, underWay is null ? null : await underWay.StateAsync())
            );
        }
    }
}
