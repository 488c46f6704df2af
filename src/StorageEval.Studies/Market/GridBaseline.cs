using StorageEval.Core;
using StorageEval.Core.Time;
using StorageEval.Markets;
using StorageEval.Markets.Auditing;
using StorageEval.Markets.Grid;
using StorageEval.Studies.Common;

namespace StorageEval.Studies.Market;

/// <summary>A grid's run without storage, as far as it has got. It is what a fleet is compared with, and what its bidders forecast from.</summary>
internal sealed class GridBaseline
{
    private readonly List<PricedDay> _dayAhead = [];
    private readonly List<PricedDay> _realTime = [];
    private readonly List<(double Price, double NeededMw)[]> _reserves = [];
    private GridState? _state;
    private int _days;

    public GridAccounts? Accounts { get; private set; }

    /// <summary>The days left, each as delivery steps. It stops after a day that fails its audit.</summary>
    public async IAsyncEnumerable<(StepRange Day, GridDayResult Result)> DaysAsync(
        MarketSetup setup,
        RunChecks checks,
        StudyContext context
    )
    {
        var (market, grid) = (new GridMarket(setup.Grid!), setup.Grid!.Grid);
        foreach (
            var (traded, delivered) in setup
                .DayAhead!.Days()
                .Zip((setup.RealTime ?? setup.DayAhead).Days())
                .Skip(_days)
                .TakeWhile(_ => checks.Violations.Count == 0)
        )
        {
            var day = GridDay.Of(traded);
            var result = await Task.Run(() => market.ClearWithoutStorage(day, _state ?? GridState.Initial(grid)))
                .WaitAsync(context.Cancellation);
            var log = new AuditLog(day.Name);
            GridAudit.Check(market, result, log);
            checks.Add(log);
            (_state, _days, Accounts) = (
                result.Delivery().After(),
                _days + 1,
                GridAccounts.Of(grid, result).After(Accounts)
            );
            yield return (delivered, result);
        }
    }

    /// <summary>Finishes the run, and gives the markets its prices. <paramref name="markAsync"/> is told the share done after each day.</summary>
    public async Task<MarketSetup> PriceAsync(
        MarketSetup setup,
        RunChecks checks,
        StudyContext context,
        Func<double, Task> markAsync
    )
    {
        var violations = checks.Violations.Count;
        await foreach (var (day, result) in DaysAsync(setup, checks, context))
        {
            if (checks.Violations.Count > violations)
                throw new RunFailedException(
                    $"the grid's run without storage failed its audit: {checks.Violations[0]}"
                );
            _dayAhead.Add(PricedDay.Of(result.DayAhead));
            _reserves.AddRange(
                result.DayAhead.Intervals.Select(interval =>
                    interval.Reserves.Zip(interval.Conditions.ReserveMw, (reserve, mw) => (reserve.Price, mw)).ToArray()
                )
            );
            if (result.RealTime is { } realTime)
                _realTime.Add(PricedDay.Of(realTime));
            await markAsync((double)day.End / setup.DeliveryTimeline().Count);
        }

        return setup with
        {
            DayAhead = Priced(setup.DayAhead!, _dayAhead),
            RealTime = setup.RealTime is null ? null : Priced(setup.RealTime, _realTime),
            Services =
            [
                .. setup.Services.Select(
                    (service, product) => Priced(service, product, setup.Grid!.Grid.Reserves[product].Buses)
                ),
            ],
        };
    }

    private static PriceHistory Priced(PriceHistory market, List<PricedDay> days) =>
        market with
        {
            Baseline =
            [
                .. market.Baseline.Select(
                    (_, bus) => days.SelectMany(day => day.Prices, (_, byBus) => byBus[bus]).ToArray()
                ),
            ],
            Impact = new PriceImpact([.. days.SelectMany(day => day.Prices, (day, _) => day.SlopePerMw)], []),
        };

    /// <summary>Bidders expect a reserve's price to fall to zero as storage comes to hold all of it.</summary>
    private ServiceMarket Priced(ServiceMarket service, int product, int[] eligibleBuses)
    {
        double[] prices = [.. _reserves.Select(step => step[product].Price)];
        return service with
        {
            Baseline = [.. service.Baseline.Select((zeros, bus) => eligibleBuses.Contains(bus) ? prices : zeros)],
            Impact = new PriceImpact(
                [.. _reserves.Select(step => step[product] is { NeededMw: > 0 } need ? need.Price / need.NeededMw : 0)],
                []
            ),
        };
    }

    /// <summary>Prices by step and bus, and the least-squares slope of their mean against the load that renewables leave.</summary>
    private sealed record PricedDay(double[][] Prices, double SlopePerMw)
    {
        public static PricedDay Of(ClearedGrid day)
        {
            var netLoadMw = Array.ConvertAll(day.Intervals, interval =>
                interval.Conditions.LoadMw.Sum() - interval.Conditions.RenewableMaxMw.Sum()
            );
            var meanMw = netLoadMw.Average();
            var spread = netLoadMw.Sum(mw => (mw - meanMw) * (mw - meanMw));
            var together = netLoadMw
                .Zip(day.Intervals, (mw, interval) => (mw - meanMw) * interval.Prices.Average())
                .Sum();
            return new PricedDay(
                Array.ConvertAll(day.Intervals, interval => interval.Prices),
                spread > 1e-6 ? Math.Max(0, together / spread) : 0
            );
        }
    }
}
