using StorageEval.Markets;
using StorageEval.Markets.Grid;
using StorageEval.Studies.Common;
using StorageEval.Studies.Market;

namespace StorageEval.Studies.FleetImpact;

/// <summary>For one conduct and duration: the size at which profit falls to the yearly cost, or else whether even the largest fleet pays.</summary>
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

    /// <summary>On a grid, these gain their prices from its run without storage.</summary>
    private MarketSetup _markets = markets;
    private GridAccounts? _baseline;

    public string Description =>
        $"{MarketNotes.Counted(fleets.Cases().Count(), "fleet")} {MarketSummary.Span(_markets)}";

    public async Task<StudyOutcome> RunAsync(StudyContext context)
    {
        var progress = await context.Checkpoints.RestoreAsync<Progress>()
            ?? new Progress([], [], new RunChecks(), _markets.Grid is null ? null : new GridBaseline());
        var (effects, breakEvens, checks, baseline) = progress;
        var (cases, lines) = (fleets.Cases().Count(), fleets.Conduct.Count * fleets.DurationHours.Count);
        if (baseline is not null)
        {
            _markets = await baseline.PriceAsync(_markets, checks, context, _ => MarkAsync());
            _baseline = baseline.Accounts;
        }

        // A fleet of one asset keeps one core busy at most, so several run at once.
        foreach (var batch in fleets.Cases().Skip(effects.Count).Chunk(2 * Environment.ProcessorCount))
        {
            foreach (var (effect, found) in await Task.WhenAll(batch.Select(fleet => RunAsync(fleet, context))))
                Keep(effects, effect, found);
            await MarkAsync();
        }

        foreach (
            var line in effects
                .Chunk(fleets.PowerMw.Count)
                .Skip(breakEvens.Count)
                .TakeWhile(_ => checks.Violations.Count == 0)
        )
        {
            var found = new RunChecks();
            Keep(breakEvens, await FindBreakEvenAsync(line, found, context), found);
            await MarkAsync();
        }

        var example = _markets with
        {
            Portfolios =
            [
                .. fleets.Conduct.SelectMany(conduct =>
                    SetupOf(effects[0].Fleet with { Conduct = conduct }).Portfolios
                ),
            ],
        };
        var outcome = new PriceImpactReport(fleets, example, effects, breakEvens, currency).Write(
            context.Tables,
            checks
        );
        if (_baseline is not null && checks.Violations.Count == 0)
            new GridImpactReport(example, _baseline, effects, effects[fleets.PowerMw.Count - 1], currency).AddTo(
                outcome,
                context.Tables
            );
        return outcome;

        void Keep<T>(List<T> results, T result, RunChecks found)
        {
            results.Add(result);
            checks.Add(found);
        }

        Task MarkAsync()
        {
            context.Progress.Report((double)(effects.Count + breakEvens.Count) / (cases + lines));
            return context.Checkpoints.OfferAsync(() => Task.FromResult(progress));
        }
    }

    private MarketSetup SetupOf(FleetCase fleet) =>
        _markets with
        {
            Portfolios = fleets.Portfolios(fleet, strategies[fleet.Conduct], nodes),
        };

    private double Margin(FleetEffect effect) => effect.ProfitPerKwYear - fleets.YearlyCostPerKw(effect.Fleet);

    private async Task<(FleetEffect Effect, RunChecks Checks)> RunAsync(FleetCase fleet, StudyContext context)
    {
        var (setup, checks) = (SetupOf(fleet), new RunChecks());
        var effect = new FleetEffect(fleet, Annualising.Years(setup.DeliveryTimeline()));
        var run = await MarketRun.OpenAsync(setup, context);
        await foreach (var (day, result) in run.DaysAsync(checks))
            effect.Add(setup, day, result, loadMw);
        var states = (await run.StateAsync()).Assets;
        effect.Earned = Ledger.Sum(states.Select(state => state.Ledger));
        effect.StoredMwhChange = states.Zip(setup.Assets(), (state, asset) => state.SocMwh - asset.InitialMwh).Sum();
        if (_baseline is not null)
            effect.CompareWith(_baseline, setup.Grid!.Rules.ValueOfLostLoad);
        await run.CloseAsync();
        return (effect, checks);
    }

    /// <summary>Halves the gap between the first size that does not pay and the one before, with further runs unless on a grid, and then interpolates.</summary>
    private async Task<BreakEven> FindBreakEvenAsync(FleetEffect[] bySize, RunChecks checks, StudyContext context)
    {
        var (fleet, firstLosing) = (bySize[0].Fleet, Array.FindIndex(bySize, effect => !Pays(effect)));
        if (firstLosing <= 0)
            return new BreakEven(fleet.Conduct, fleet.DurationHours, null, LargestPays: firstLosing < 0);
        var (paying, losing) = (bySize[firstLosing - 1], bySize[firstLosing]);
        for (
            var runs = 0;
            runs < (_baseline is null ? MaxRefinements : 0)
                && losing.Fleet.PowerMw > (1 + SizeTolerance) * paying.Fleet.PowerMw;
            runs++
        )
        {
            var (between, found) = await RunAsync(
                fleet with
                {
                    PowerMw = Math.Sqrt(paying.Fleet.PowerMw * losing.Fleet.PowerMw),
                },
                context
            );
            checks.Add(found);
            (paying, losing) = Pays(between) ? (between, losing) : (paying, between);
        }

        var share = Math.Min(1, Margin(paying) / (Margin(paying) - Margin(losing)));
        return new BreakEven(
            fleet.Conduct,
            fleet.DurationHours,
            paying.Fleet.PowerMw + (share * (losing.Fleet.PowerMw - paying.Fleet.PowerMw)),
            LargestPays: false
        );

        // Competition drives profit to zero but not below it, and what is left there is the search's gap.
        bool Pays(FleetEffect effect) => Margin(effect) > 1e-5 * Math.Abs(bySize[0].ProfitPerKwYear);
    }

    private sealed record Progress(
        List<FleetEffect> Effects,
        List<BreakEven> BreakEvens,
        RunChecks Checks,
        GridBaseline? Baseline
    );
}
