using NodaTime;
using StorageEval.Core;
using StorageEval.Core.Time;
using StorageEval.Markets.Auditing;
using StorageEval.Markets.Participants.LongPlans;
using StorageEval.Optimization.Planning;

namespace StorageEval.Markets.Operator;

/// <summary>Takes one fleet through the markets day by day, on an operator of its own.</summary>
internal sealed class MarketRun
{
    private readonly MarketSetup _setup;
    private readonly IOperatorActor _operator;
    private readonly IWorkers _workers;
    private readonly CancellationToken _cancellation;
    private readonly int _firstDay;
    private readonly Dictionary<string, DailyTargets> _targets;

    private MarketRun(MarketSetup setup, ICluster cluster, MarketState? saved, CancellationToken cancellation)
    {
        _setup = setup;
        _operator = cluster.NewOperator();
        _workers = cluster;
        _cancellation = cancellation;
        _firstDay = saved?.Day ?? 0;
        _targets = saved?.Targets ?? [];
    }

    public static async Task<MarketRun> OpenAsync(
        MarketSetup setup,
        ICluster cluster,
        MarketState? saved,
        CancellationToken cancellation
    )
    {
        var run = new MarketRun(setup, cluster, saved, cancellation);
        await run._operator.OpenAsync(setup, saved).WaitAsync(cancellation);
        return run;
    }

    /// <summary>The days left, each as delivery steps. It stops after a day that fails its audit.</summary>
    public async IAsyncEnumerable<(StepRange Day, DayResult Result)> DaysAsync(RunChecks checks)
    {
        var assets = _setup.Assets().Count();
        var days = _setup.DeliveryMarket.Days();
        for (var day = _firstDay; day < days.Count && checks.Violations.Count == 0; day++)
        {
            _cancellation.ThrowIfCancellationRequested();
            DayResult result;
            using (Telemetry.StartDay(days[day].Date))
            {
                await RenewLongPlansAsync(day, days[day].Date, checks);
                var targets = _targets.ToDictionary(asset => asset.Key, asset => asset.Value.On(day));
                result = await _operator.RunNextDayAsync(targets).WaitAsync(_cancellation);
            }

            Telemetry.CountAssetDays(assets);
            checks.Add(result.AuditChecks, result.Violations);
            checks.Searches.AddRange(result.Equilibria);
            checks.NotePlanGap(result.LargestPlanGap);
            yield return (days[day], result);
        }
    }

    public async Task<MarketState> StateAsync() => await _operator.StateAsync() with { Targets = _targets };

    /// <summary>Frees the run's grains for a study that goes on to another.</summary>
    public Task CloseAsync() => _operator.CloseAsync();

    /// <summary>Renews the plans that have run out, and all of them before a capacity auction.</summary>
    private async Task RenewLongPlansAsync(int day, LocalDate date, RunChecks checks)
    {
        var hasCapacityAuction = _setup.Capacity is not null && date.Day == 1;
        var owners = _setup
            .Portfolios.Where(portfolio => portfolio.Strategy.Plan is not null)
            .GroupBy(portfolio => portfolio.Aggregator);
        foreach (var owner in owners)
        {
            var terms = owner.First().Strategy.Plan!;
            var stillStands = _targets.GetValueOrDefault(owner.First().Assets[0].Name)?.Covers(day) == true;
            if (stillStands && !hasCapacityAuction)
                continue;

            var views = await _operator.ViewAsync(owner.Key, terms.Days);
            foreach (var (portfolio, known) in owner.Zip(views).Where(pair => pair.Second.View.Forecast is not null))
            {
                var context = new PlanningContext(_cancellation) { Workers = _workers };
                var (targets, gap) = await new LongPlanner(_setup, portfolio, day, known).PlanAsync(context);
                checks.LongPlans.Add(new LongPlanGap(gap, HasConverged: gap <= terms.Options.Gap));
                foreach (var (asset, days) in targets)
                    _targets[asset] = days;
            }
        }
    }
}
