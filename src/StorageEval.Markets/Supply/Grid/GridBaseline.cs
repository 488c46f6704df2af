using System.Runtime.CompilerServices;
using StorageEval.Core;
using StorageEval.Core.Auditing;
using StorageEval.Core.Time;
using StorageEval.Markets.Auditing;
using StorageEval.Markets.Supply.Grid.Audit;

namespace StorageEval.Markets.Supply.Grid;

/// <summary>
/// A grid's run without storage, as far as it has got. It is what a fleet is compared with, and what its bidders
/// forecast from.
/// </summary>
internal sealed class GridBaseline(MarketSetup setup)
{
    private readonly GridSetup _grid = setup.Grid!;
    private readonly List<PricedDay> _dayAhead = [];
    private readonly List<PricedDay> _realTime = [];
    private readonly List<ReserveNeed[]> _reserves = [];
    private GridState _state = GridState.Initial(setup.Grid!.Grid);
    private int _days;

    public GridAccounts? Accounts { get; private set; }

    /// <summary>The days left, each as delivery steps. It stops after a day that fails its audit.</summary>
    public async IAsyncEnumerable<(StepRange Day, GridDayResult Result)> DaysAsync(
        RunChecks checks,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        var market = new GridMarket(_grid);
        var traded = setup.DayAhead!.Days();
        var delivered = setup.DeliveryMarket.Days();
        while (_days < traded.Count && checks.Violations.Count == 0)
        {
            var day = GridDay.Of(traded[_days]);
            var result = await Task.Run(() => market.ClearWithoutStorage(day, _state), cancellation)
                .WaitAsync(cancellation);
            var log = new AuditLog(day.Name);
            var accounts = GridAccounts.Of(_grid.Grid, result);
            GridAudit.Check(market, result, log);
            new EconomicsAudit(_grid.Grid, result, storage: [], log).Check(accounts);
            checks.Add(log.Checks, log.Violations);

            _state = result.Delivery().After();
            Accounts = accounts.After(Accounts);
            _days++;
            yield return (delivered[_days - 1], result);
        }
    }

    /// <summary>Finishes the run, and gives the markets its prices. <paramref name="markAsync"/> is told the share done after each day.</summary>
    public async Task<MarketSetup> PriceAsync(
        RunChecks checks,
        Func<double, Task> markAsync,
        CancellationToken cancellation
    )
    {
        var earlierViolations = checks.Violations.Count;
        await foreach (var (day, result) in DaysAsync(checks, cancellation))
        {
            if (checks.Violations.Count > earlierViolations)
                throw new RunFailedException(
                    $"the grid's run without storage failed its audit: {checks.Violations[0]}"
                );
            _dayAhead.Add(PricedDay.Of(result.DayAhead));
            _reserves.AddRange(result.DayAhead.Intervals.Select(ReserveNeed.In));
            if (result.RealTime is { } realTime)
                _realTime.Add(PricedDay.Of(realTime));
            await markAsync((double)day.End / setup.DeliveryTimeline().Count);
        }

        return setup with
        {
            DayAhead = Priced(setup.DayAhead!, _dayAhead),
            RealTime = setup.RealTime is null ? null : Priced(setup.RealTime, _realTime),
            Services = [.. setup.Services.Select(Priced)],
        };
    }

    public SavedBaseline Save() =>
        new(_days, SavedUnitStates.Of(_state), Accounts, [.. _dayAhead], [.. _realTime], [.. _reserves]);

    public void Restore(SavedBaseline saved)
    {
        _days = saved.Days;
        _state = SavedUnitStates.ToState(saved.Units, _grid.Grid);
        Accounts = saved.Accounts;
        _dayAhead.AddRange(saved.DayAhead);
        _realTime.AddRange(saved.RealTime);
        _reserves.AddRange(saved.Reserves);
    }

    private static PriceHistory Priced(PriceHistory market, List<PricedDay> days)
    {
        var steps = days.SelectMany(day => day.Prices, (day, byBus) => (day.SlopePerMw, ByBus: byBus)).ToArray();
        return market with
        {
            Baseline = [.. market.Baseline.Select((_, bus) => Array.ConvertAll(steps, step => step.ByBus[bus]))],
            Impact = new PriceImpact(Array.ConvertAll(steps, step => step.SlopePerMw), []),
        };
    }

    /// <summary>The slope takes a reserve's price to zero as storage comes to hold all of it.</summary>
    private ServiceMarket Priced(ServiceMarket service, int product)
    {
        var eligibleBuses = _grid.Grid.Reserves[product].Buses;
        ReserveNeed[] needs = [.. _reserves.Select(step => step[product])];
        var prices = Array.ConvertAll(needs, need => need.Price);
        return service with
        {
            Baseline = [.. service.Baseline.Select((zeros, bus) => eligibleBuses.Contains(bus) ? prices : zeros)],
            Impact = new PriceImpact(
                Array.ConvertAll(needs, need => need.NeededMw > 0 ? need.Price / need.NeededMw : 0),
                []
            ),
        };
    }
}
