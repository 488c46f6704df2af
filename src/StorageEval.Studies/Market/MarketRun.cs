using StorageEval.Core;
using StorageEval.Core.Time;
using StorageEval.Markets;
using StorageEval.Markets.Auditing;
using StorageEval.Studies.Common;

namespace StorageEval.Studies.Market;

/// <summary>What the audit and the searches for equilibria have found, over one run or several.</summary>
internal sealed class RunChecks
{
    public long Checks { get; private set; }

    public List<string> Violations { get; } = [];

    public List<Convergence> Searches { get; } = [];

    /// <summary>For each long plan made, its gap and whether that met the one asked for.</summary>
    public List<(double Gap, bool HasConverged)> Plans { get; } = [];

    public void Add(DayResult day)
    {
        Checks += day.AuditChecks;
        Violations.AddRange(day.Violations);
        Searches.AddRange(day.Equilibria);
    }

    public void Add(AuditLog log)
    {
        Checks += log.Checks;
        Violations.AddRange(log.Violations);
    }

    public void Add(RunChecks other)
    {
        Checks += other.Checks;
        Violations.AddRange(other.Violations);
        Searches.AddRange(other.Searches);
        Plans.AddRange(other.Plans);
    }
}

/// <summary>Takes one fleet through the markets day by day, on an operator of its own.</summary>
internal sealed class MarketRun
{
    private readonly MarketSetup _setup;
    private readonly IOperatorActor _market;
    private readonly StudyContext _context;
    private readonly int _firstDay;
    private readonly Dictionary<string, StandingPlan> _plans;

    private MarketRun(MarketSetup setup, StudyContext context, MarketState? saved) =>
        (_setup, _market, _context, _firstDay, _plans) = (
            setup,
            context.Cluster.NewOperator(),
            context,
            saved?.Day ?? 0,
            saved?.Plans ?? []
        );

    public static async Task<MarketRun> OpenAsync(MarketSetup setup, StudyContext context, MarketState? saved = null)
    {
        var run = new MarketRun(setup, context, saved);
        await run._market.OpenAsync(setup, saved).WaitAsync(context.Cancellation);
        return run;
    }

    /// <summary>The days left, each as delivery steps. It stops after a day that fails its audit.</summary>
    public async IAsyncEnumerable<(StepRange Day, DayResult Result)> DaysAsync(RunChecks checks)
    {
        var assets = _setup.Assets().Count();
        foreach (
            var (index, day) in (_setup.RealTime ?? _setup.DayAhead)!
                .Days()
                .Index()
                .Skip(_firstDay)
                .TakeWhile(_ => checks.Violations.Count == 0)
        )
        {
            _context.Cancellation.ThrowIfCancellationRequested();
            DayResult result;
            using (Telemetry.StartDay(day.Date))
                result = await _market
                    .RunNextDayAsync(await GuidanceAsync(index, day, checks))
                    .WaitAsync(_context.Cancellation);
            Telemetry.CountAssetDays(assets);
            checks.Add(result);
            yield return (day, result);
        }
    }

    public async Task<MarketState> StateAsync() => await _market.StateAsync() with { Plans = _plans };

    /// <summary>Frees the run's grains for a study that goes on to another.</summary>
    public Task CloseAsync() => _market.CloseAsync();

    /// <summary>Renews the plans that have run out, and all of them before a capacity auction. Without a forecast there is none.</summary>
    private async Task<Dictionary<string, Guidance>> GuidanceAsync(int index, StepRange day, RunChecks checks)
    {
        foreach (
            var owner in _setup
                .Portfolios.Where(portfolio => portfolio.Strategy.Plan is not null)
                .GroupBy(portfolio => portfolio.Aggregator)
        )
        {
            var standing = _plans.GetValueOrDefault(owner.First().Assets[0].Name);
            if (index - standing?.FirstDay < standing?.Days.Length && (_setup.Capacity is null || day.Date.Day > 1))
                continue;
            foreach (
                var (portfolio, view) in owner
                    .Zip(await _market.ViewAsync(owner.Key, owner.First().Strategy.Plan!.Days))
                    .Where(pair => pair.Second.Outlook.Forecast is not null)
            )
            {
                var (plans, gap) = await new LongPlanner(_setup, portfolio, index, view).PlanAsync(_context);
                checks.Plans.Add((gap, gap <= portfolio.Strategy.Plan!.Options.Gap));
                foreach (var (asset, plan) in plans)
                    _plans[asset] = plan;
            }
        }

        return _plans.ToDictionary(plan => plan.Key, plan => plan.Value.Days[index - plan.Value.FirstDay]);
    }
}
