using StorageEval.Core.Results;
using StorageEval.Markets;
using StorageEval.Markets.Auditing;
using StorageEval.Markets.Checkpoints;
using StorageEval.Markets.Operator;
using StorageEval.Markets.Participants;
using StorageEval.Markets.Supply.Grid;
using StorageEval.Studies.Common;
using StorageEval.Studies.Common.Trading;

namespace StorageEval.Studies.FleetImpact;

/// <summary>
/// For one conduct and duration: the size at which profit falls to the yearly cost, or else whether even the largest
/// fleet pays.
/// </summary>
internal sealed record BreakEven(Conduct Conduct, double DurationHours, double? PowerMw, bool LargestPays);

/// <summary>Runs each fleet of a sweep through the same markets, and finds the size at which storage stops paying.</summary>
internal sealed class PriceImpactStudy(
    SweptFleetSettings fleets,
    int[] nodes,
    MarketSetup markets,
    Dictionary<Conduct, Strategy> strategies,
    double[]? loadMw,
    string currency
) : IStudy
{
    private const int MaxRefinements = 8;
    private const double SizeTolerance = 0.005;

    /// <summary>Competition drives profit to zero but not below it. This share of the smallest fleet's is the search's gap.</summary>
    private const double LeastPayingShare = 1e-5;

    /// <summary>On a grid, these gain their prices from its run without storage.</summary>
    private MarketSetup _markets = CommitmentNoise.WithRelaxedPrices(markets);

    private GridAccounts? _baseline;

    public string Description =>
        $"{MarketNotes.Counted(fleets.Cases().Count(), "fleet")} {TradingSummary.Span(_markets)}";

    public async Task<StudyOutcome> RunAsync(StudyContext context)
    {
        var saved = await context.Checkpoints.RestoreAsync<SavedPriceImpactStudy>();
        List<FleetEffect> effects = [.. saved?.Effects ?? []];
        List<BreakEven> breakEvens = [.. saved?.BreakEvens ?? []];
        var checks = new RunChecks();
        saved?.Checks.AddTo(checks);

        var baseline = _markets.Grid is null ? null : new GridBaseline(_markets);
        if (baseline is not null)
        {
            if (saved is not null)
                baseline.Restore(saved.Baseline!);
            _markets = await baseline.PriceAsync(checks, _ => MarkAsync(), context.Cancellation);
            _baseline = baseline.Accounts;
        }

        // A fleet of one asset keeps one core busy at most, so several run at once.
        foreach (var batch in fleets.Cases().Skip(effects.Count).Chunk(2 * Environment.ProcessorCount))
        {
            foreach (var (effect, found) in await Task.WhenAll(batch.Select(fleet => RunAsync(fleet, context))))
            {
                effects.Add(effect);
                checks.Add(found);
            }

            await MarkAsync();
        }

        foreach (var bySize in effects.Chunk(fleets.PowerMw.Count).Skip(breakEvens.Count))
        {
            if (checks.Violations.Count > 0)
                break;
            breakEvens.Add(await FindBreakEvenAsync(bySize, checks, context));
            await MarkAsync();
        }

        return Report(effects, breakEvens, checks, context.Tables);

        Task MarkAsync()
        {
            var tasks = fleets.Cases().Count() + (fleets.Conduct.Count * fleets.DurationHours.Count);
            context.Progress.Report((double)(effects.Count + breakEvens.Count) / tasks);
            return context.Checkpoints.OfferAsync(() =>
                Task.FromResult(
                    new SavedPriceImpactStudy([.. effects], [.. breakEvens], SavedChecks.Of(checks), baseline?.Save())
                )
            );
        }
    }

    private StudyOutcome Report(
        List<FleetEffect> effects,
        List<BreakEven> breakEvens,
        RunChecks checks,
        IResultTables tables
    )
    {
        var oneOfEachConduct = fleets.Conduct.SelectMany(conduct =>
            SetupOf(effects[^1].Fleet with { Conduct = conduct }).Portfolios
        );
        var example = _markets with { Portfolios = [.. oneOfEachConduct] };
        var report = new PriceImpactReport(fleets, example, effects, breakEvens, _baseline, currency);
        var outcome = report.Write(tables, checks);
        if (checks.Violations.Count > 0)
            return outcome;

        outcome.Warnings.InsertRange(0, WarningsOfLosses(effects));
        if (_baseline is not null)
            new GridImpactReport(example, _baseline, effects, report.Featured, currency).AddTo(outcome, tables);
        return outcome;
    }

    private IEnumerable<string> WarningsOfLosses(List<FleetEffect> effects)
    {
        var losses = new LossWarnings(currency);
        foreach (var effect in effects)
        {
            var setup = SetupOf(effect.Fleet);
            var name = PriceImpactReport.Describe(effect.Fleet);
            if (_baseline is null)
                losses.CheckCost(name, setup, effect.AllOwners(), effect.WelfareChange);
            else
                losses.CheckCost(name, setup, effect.ComparedWith(setup.Grid!, _baseline));
            losses.CheckOwners(setup, effect.Owners, owner =>
                effect.Owners.Length == 1 ? name : $"{owner.Name} of {name}"
            );
        }

        return losses.Warnings(isOnGrid: _baseline is not null);
    }

    private MarketSetup SetupOf(FleetCase fleet) =>
        _markets with
        {
            Portfolios = fleets.Portfolios(fleet, strategies[fleet.Conduct], nodes),
        };

    private double Margin(FleetEffect effect) => effect.SurplusPerKwYear - fleets.YearlyCostPerKw(effect.Fleet);

    private async Task<(FleetEffect Effect, RunChecks Checks)> RunAsync(FleetCase fleet, StudyContext context)
    {
        var setup = SetupOf(fleet);
        var checks = new RunChecks();
        var meter = new EffectMeter(fleet, setup, loadMw);
        var run = await MarketRun.OpenAsync(setup, context.Cluster, null, context.Cancellation);
        await foreach (var (day, result) in run.DaysAsync(checks))
            meter.Add(day, result);
        var assets = (await run.StateAsync()).Assets;
        await run.CloseAsync();
        return (meter.Finish(assets), checks);
    }

    /// <summary>
    /// Narrows the range between the first size that does not pay and the one before, and then interpolates. A grid's
    /// runs take too long for the narrowing.
    /// </summary>
    private async Task<BreakEven> FindBreakEvenAsync(FleetEffect[] bySize, RunChecks checks, StudyContext context)
    {
        var fleet = bySize[0].Fleet;
        var firstLosing = Array.FindIndex(bySize, effect => !Pays(effect));
        if (firstLosing <= 0)
            return new BreakEven(fleet.Conduct, fleet.DurationHours, null, LargestPays: firstLosing < 0);

        var paying = bySize[firstLosing - 1];
        var losing = bySize[firstLosing];
        var refinements = _baseline is null ? MaxRefinements : 0;
        for (var run = 0; run < refinements && losing.Fleet.PowerMw > (1 + SizeTolerance) * paying.Fleet.PowerMw; run++)
        {
            var betweenMw = Math.Sqrt(paying.Fleet.PowerMw * losing.Fleet.PowerMw);
            var (between, found) = await RunAsync(fleet with { PowerMw = betweenMw }, context);
            checks.Add(found);
            if (Pays(between))
                paying = between;
            else
                losing = between;
        }

        var share = Math.Min(1, Margin(paying) / (Margin(paying) - Margin(losing)));
        var breakEvenMw = paying.Fleet.PowerMw + (share * (losing.Fleet.PowerMw - paying.Fleet.PowerMw));
        return new BreakEven(fleet.Conduct, fleet.DurationHours, breakEvenMw, LargestPays: false);

        bool Pays(FleetEffect effect) => Margin(effect) > LeastPayingShare * Math.Abs(bySize[0].SurplusPerKwYear);
    }
}
