using StorageEval.Core.Emissions;
using StorageEval.Markets;
using StorageEval.Markets.Grid;
using StorageEval.Studies.Common;
using StorageEval.Studies.Common.Emissions;
using StorageEval.Studies.Finance;

namespace StorageEval.Studies.Market;

/// <summary>Runs a fleet through the markets, once for each draw of forecast noise, and sums up what it earned.</summary>
internal sealed class MarketStudy(
    MarketScenario scenario,
    MarketSetup setup,
    FinancePlan? finance,
    EmissionFactors? emissions
) : IStudy
{
    public string Description => MarketSummary.Describe(setup);

    public async Task<StudyOutcome> RunAsync(StudyContext context)
    {
        using var tables = new MarketTables(context.Tables, setup);
        using var gridTables = setup.Grid is null
            ? null
            : new GridTables(context.Tables, setup, scenario.Market.Grid!.Detail);
        using var books = finance?.Open(context.Tables);
        var progress = await context.Checkpoints.RestoreAsync<Progress>()
            ?? new Progress(
                scenario.Draws,
                null,
                new RunChecks(),
                [],
                [],
                emissions is null ? null : new EmissionAccount(emissions),
                null,
                setup.Grid is null ? null : new GridBaseline()
            );
        if (progress.Books is not null)
            books!.State = progress.Books;

        // A grid first runs without the fleet, which counts as one more run.
        var (baseline, earlierRuns) = (progress.Baseline, progress.Baseline is null ? 0 : 1);
        var priced = baseline is null
            ? setup
            : await baseline.PriceAsync(setup, progress.Checks, context, done =>
                MarkAsync(done, () => Task.FromResult(progress))
            );

        // The tables are those of the first draw. It runs last, so that its final state is at hand.
        var (checks, steps) = (progress.Checks, setup.DeliveryTimeline().Count);
        for (var (draw, saved) = (progress.Draw, progress.Market); ; (draw, saved) = (draw - 1, null))
        {
            var run = await MarketRun.OpenAsync(
                draw == 1 ? priced : priced with { Draw = draw, ReportEachAsset = false, WatchedAssets = [] },
                context,
                saved
            );
            await foreach (var (day, result) in run.DaysAsync(checks))
            {
                if (draw == 1)
                {
                    tables.Add(day, result);
                    MarketBooks.Add(books, day, result);
                    MarketBooks.AddServiceRevenue(progress.ServiceRevenue, result);
                    MarketBooks.AddEmissions(progress.Emissions, day, result);
                    gridTables?.Add(day, result.Grid!);
                    progress.Grid = result.Grid is null
                        ? null
                        : GridAccounts.Of(setup.Grid!.Grid, result.Grid).After(progress.Grid);
                }

                await MarkAsync(earlierRuns + scenario.Draws - draw + ((double)day.End / steps), async () =>
                    progress with
                    {
                        Draw = draw,
                        Market = await run.StateAsync(),
                        Books = books?.State,
                    }
                );
            }

            var states = (await run.StateAsync()).Assets;
            progress.Draws.Insert(0, Ledger.Sum(states.Select(state => state.Ledger)));
            if (draw == 1 || checks.Violations.Count > 0)
            {
                tables.AddAssets(
                    states,
                    listsRatings: scenario.Aggregators.Exists(aggregator => aggregator.Assets.Generate is not null)
                );
                tables.AddDraws(progress.Draws);
                var outcome = new MarketSummary(priced, scenario.Currency, checks).Outcome(
                    states,
                    progress.Draws,
                    progress.ServiceRevenue
                );
                if (progress.Emissions is not null)
                    EmissionReport.AddTo(outcome, context.Tables, progress.Emissions);
                if (progress.Grid is { } grid)
                {
                    gridTables!.AddTotals(grid, baseline!.Accounts);
                    new GridSummary(priced, scenario.Currency).AddTo(outcome, grid, baseline.Accounts);
                }

                books?.AddTo(outcome);
                return outcome;
            }

            await run.CloseAsync();
        }

        Task MarkAsync(double runsDone, Func<Task<Progress>> capture)
        {
            context.Progress.Report(runsDone / (earlierRuns + scenario.Draws));
            return context.Checkpoints.OfferAsync(capture);
        }
    }

    /// <summary>All that a checkpoint keeps: the draw under way, and the totals of those after it.</summary>
    private sealed record Progress(
        int Draw,
        MarketState? Market,
        RunChecks Checks,
        List<Ledger> Draws,
        Dictionary<string, double> ServiceRevenue,
        EmissionAccount? Emissions,
        Dictionary<string, AssetBook>? Books,
        GridBaseline? Baseline
    )
    {
        public GridAccounts? Grid { get; set; }
    }
}
