using StorageEval.Core.Emissions;
using StorageEval.Core.Results;
using StorageEval.Core.Time;
using StorageEval.Markets;
using StorageEval.Markets.Auditing;
using StorageEval.Markets.Checkpoints;
using StorageEval.Markets.Operator;
using StorageEval.Markets.Participants.Assets;
using StorageEval.Markets.Supply.Grid;
using StorageEval.Studies.Common;
using StorageEval.Studies.Common.Emissions;
using StorageEval.Studies.Common.Finance;
using StorageEval.Studies.Common.Trading;

namespace StorageEval.Studies.Market;

/// <summary>All that a market study gathers as it runs: its tables, its books and its checks.</summary>
internal sealed class MarketRecord : IDisposable
{
    private readonly MarketScenario _scenario;
    private readonly MarketSetup _setup;
    private readonly IResultTables _results;
    private readonly MarketTables _tables;
    private readonly GridTables? _gridTables;
    private readonly FinanceBooks? _books;
    private readonly EmissionAccount? _emissions;
    private Dictionary<string, double> _serviceRevenue = [];
    private GridAccounts? _grid;

    public MarketRecord(
        MarketScenario scenario,
        MarketSetup setup,
        FinancePlan? finance,
        EmissionFactors? emissions,
        IResultTables results
    )
    {
        _scenario = scenario;
        _setup = setup;
        _results = results;
        _tables = new MarketTables(results, setup);
        if (setup.Grid is not null)
        {
            _gridTables = new GridTables(results, setup, scenario.Market.Grid!.Detail);
            Baseline = new GridBaseline(setup);
        }

        _books = finance?.Open(results);
        _emissions = emissions is null ? null : new EmissionAccount(emissions);
    }

    public RunChecks Checks { get; } = new();

    /// <summary>The totals of the draws that have finished, in their order.</summary>
    public List<Earnings> Draws { get; } = [];

    /// <summary>On a grid, its run without the fleet.</summary>
    public GridBaseline? Baseline { get; }

    /// <summary>Takes a day of the first draw, given as delivery steps.</summary>
    public void Add(StepRange day, DayResult result)
    {
        _tables.Add(day, result);
        MarketBooks.Add(_books, _setup, day, result);
        MarketBooks.AddServiceRevenue(_serviceRevenue, result);
        MarketBooks.AddEmissions(_emissions, day, result);
        if (result.Grid is { } grid)
        {
            _gridTables!.Add(day, grid);
            _grid = GridAccounts.Of(_setup.Grid!.Grid, grid, result.Earned).After(_grid);
        }
    }

    /// <summary>Writes the totals, given the setup that the fleet ran on and how the first draw left its assets.</summary>
    public StudyOutcome Finish(MarketSetup priced, SavedAsset[] assets)
    {
        var hasDrawnRatings = _scenario.Aggregators.Exists(aggregator => aggregator.Assets.Generate is not null);
        _tables.AddAssets(assets, listsRatings: hasDrawnRatings, _grid);
        _tables.AddDraws(Draws);

        var outcome = new MarketSummary(priced, _scenario.Currency, Checks).Outcome(Draws, _serviceRevenue);
        var owners = OwnerResult.Of(priced, assets, _grid);
        var fleet = OwnerResult.Sum("the fleet", owners);
        if (fleet.StoredEnergyValue is null)
            outcome.Warnings.AddRange(MarketNotes.StoredEnergyWarning(priced, assets));
        if (_emissions is not null)
            EmissionReport.AddTo(outcome, _results, _emissions);

        var losses = new LossWarnings(_scenario.Currency);
        losses.CheckOwners(priced, owners, owner => owner.Name);
        if (_grid is not null)
        {
            var comparison = new GridComparison(priced.Grid!, Baseline!.Accounts!, _grid, fleet);
            var summary = new GridSummary(priced, _scenario.Currency);
            _gridTables!.AddTotals(_grid, comparison.Baseline);
            _gridTables.AddChanges(comparison, summary);
            summary.AddTo(outcome, comparison);
            losses.CheckCost(fleet.Name, priced, comparison);
        }

        // A run that failed its audit stopped early, so it cannot be set against the whole baseline.
        if (Checks.Violations.Count == 0)
            outcome.Warnings.InsertRange(0, losses.Warnings(isOnGrid: _grid is not null));
        _books?.AddTo(outcome);
        return outcome;
    }

    public SavedMarketStudy Save(int draw, MarketState? market) =>
        new(
            draw,
            market is null ? null : SavedMarket.Of(market),
            SavedChecks.Of(Checks),
            [.. Draws],
            _serviceRevenue,
            _emissions?.Save(),
            _books?.Save(),
            Baseline?.Save(),
            _grid
        );

    public void Restore(SavedMarketStudy saved)
    {
        saved.Checks.AddTo(Checks);
        Draws.AddRange(saved.Draws);
        _serviceRevenue = saved.ServiceRevenue;
        _grid = saved.Grid;
        _emissions?.Restore(saved.Emissions!);
        Baseline?.Restore(saved.Baseline!);
        if (saved.Books is not null)
            _books!.Restore(saved.Books);
    }

    public void Dispose()
    {
        _books?.Dispose();
        _gridTables?.Dispose();
        _tables.Dispose();
    }
}
