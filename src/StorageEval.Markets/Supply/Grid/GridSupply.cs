using StorageEval.Core.Auditing;
using StorageEval.Markets.Beliefs.Trials;
using StorageEval.Markets.Checkpoints;
using StorageEval.Markets.Participants;
using StorageEval.Markets.Supply.Grid.Model;
using StorageEval.Markets.Supply.Grid.Storage;
using StorageEval.Markets.Supply.Grid.Trials;

namespace StorageEval.Markets.Supply.Grid;

/// <summary>
/// A grid as the supply side of a market run. Its nodes are the buses, and its services the grid's reserves, if storage
/// may sell them.
/// </summary>
internal sealed class GridSupply : ICoOptimisingSupply
{
    private readonly GridSetup _setup;
    private readonly GridMarket _market;
    private readonly MarketClock _clock;
    private readonly StorageTerms _terms;
    private readonly GridTrials _trials;
    private GridState _state;

    // The day under way.
    private readonly Dictionary<string, int> _offerOfAsset = [];
    private readonly Dictionary<string, RealTimeStore> _stores = [];
    private GridDayAhead _dayAhead = null!;
    private RealTimeDispatch? _realTime;

    public GridSupply(GridSetup setup, MarketSetup markets)
    {
        _setup = setup;
        _market = new GridMarket(setup);
        _clock = new MarketClock(markets.DayAhead!);
        _terms = new StorageTerms(
            Array.ConvertAll(markets.Services, service => service.Terms),
            markets.StateOfCharge == StateOfChargeRule.Enforced
        );
        _trials = new GridTrials(_market, _clock, _terms);
        _state = GridState.Initial(setup.Grid);
    }

    public Task<TrialOutcome?> TryAsync(Trial trial) => Task.Run(() => _trials.Run(trial, _state));

    public Task<DayAheadClearing> ClearDayAheadAsync(int day, DayAheadBids[] bids) =>
        Task.Run(() => ClearDayAhead(GridDay.Of(_clock.Days[day]), bids));

    public void OfferInRealTime(int node, int step, RealTimeStoreOffer[] offers)
    {
        foreach (var offer in offers)
        {
            if (!_stores.TryGetValue(offer.Asset.Name, out var store))
            {
                var index = _offerOfAsset[offer.Asset.Name];
                store = new RealTimeStore(
                    node,
                    _dayAhead.Deliverable[index].NetMw,
                    _terms.Services.Length > 0,
                    _realTime!.Clock
                );
                _stores[offer.Asset.Name] = store;
                _realTime.Add(store, _dayAhead.Deliverable[index].NetMw);
            }

            store.Renew(offer, step);
        }
    }

    public Task<IntervalClearing[]> ClearRealTimeAsync(int day, int step, BidCurve[] bids) =>
        Task.Run(() =>
        {
            var book = new BlockBook(bids);
            var (interval, awardsMw) = _realTime!.ClearNext(book.Blocks);
            return bids.Select(
                    (_, bus) =>
                        new IntervalClearing(interval.Prices[bus], interval.StorageMw[bus], book.PointAt(bus, awardsMw))
                )
                .ToArray();
        });

    public StoreInterval[] DispatchOf(string asset, Range steps) => [.. _stores[asset].Done.Take(steps)];

    public ClearedMarket[] ServicesHeld(int node)
    {
        if ((_realTime?.Result() ?? _dayAhead.Replacement()) is not { } delivery)
            return [];
        return
        [
            .. _terms.Services.Select(
                (_, product) =>
                {
                    var prices = Array.ConvertAll(delivery.Intervals, interval =>
                        interval.ReservePriceAt(node, product, _setup.Grid)
                    );
                    return new ClearedMarket(delivery.StepHours, prices, prices, HeldMw(node, product, prices.Length));
                }
            ),
        ];
    }

    public ISupplyReport CloseDay(int day, ClearedDay[] nodes, AuditLog log)
    {
        var result = GridDayResult.Of(_dayAhead.Priced, _realTime) with
        {
            Replacement = _realTime is null ? _dayAhead.Replacement() : null,
        };

        // Schedules that came from a trial are only as near the best as that trial was.
        if (_trials.TrueTrial?.Commitment.Gap is { } trial && trial.Amount > result.Gap.Amount)
            result = result with { Gap = trial with { TimedOut = trial.TimedOut || result.Gap.TimedOut } };
        GridAudit.Check(_market, result, log);
        _state = result.Delivery().After();
        _trials.CloseDay(_dayAhead.Schedule.Day.After());
        return new GridReport(result with { CutHours = CutHours(result.DayAhead) + CutHours(result.RealTime) });
    }

    public SavedValues Save()
    {
        var saved = SavedUnitStates.Of(_state);
        _trials.SaveTo(saved.ByName);
        return saved;
    }

    public void Restore(SavedValues saved)
    {
        _state = SavedUnitStates.ToState(saved, _setup.Grid);
        _trials.Restore(saved);
    }

    private DayAheadClearing ClearDayAhead(GridDay day, DayAheadBids[] bids)
    {
        PlacedOffer[] offers =
        [
            .. bids.SelectMany((node, bus) => node.Stores.Select(offer => new PlacedOffer(bus, offer))),
        ];
        var window = _market.WindowOf(day, _state, _setup.Forecasts, day.Count + _setup.Rules.LookaheadSteps) with
        {
            Incumbent = _trials.TrueTrial?.Commitment.IsOn,
        };
        _dayAhead = new GridDayAhead(_market, window, day.Count, offers, _terms, _trials.TrueTrial);
        _realTime = _setup.RealTime is null ? null : new RealTimeDispatch(_market, day, _dayAhead.Schedule);

        _stores.Clear();
        _offerOfAsset.Clear();
        foreach (var (index, placed) in offers.Index())
            _offerOfAsset[placed.Offer.Asset.Name] = index;
        return new DayAheadClearing([.. bids.Select((node, bus) => ClearingAt(bus, node.Stores))]);
    }

    /// <summary>Every bid came with its store, so no curve is left to clear.</summary>
    private NodeClearing ClearingAt(int bus, StoreOffer[] offers)
    {
        var intervals = _dayAhead.Priced.Day.Intervals;
        var servicePrices = _dayAhead.PricesAt(bus, _dayAhead.Priced)[1..];
        return new NodeClearing(
            Array.ConvertAll(intervals, step => new IntervalClearing(step.Prices[bus], step.StorageMw[bus], default)),
            Array.ConvertAll(offers, offer => AwardOf(_offerOfAsset[offer.Asset.Name])),
            servicePrices,
            Array.ConvertAll(servicePrices, prices => new double[prices.Length])
        );
    }

    private StoreSchedule AwardOf(int offer)
    {
        if (_realTime is not null)
            return _dayAhead.Awards[offer] with { Midnight = _dayAhead.MidnightTarget(offer) };
        return _dayAhead.Awards[offer] with
        {
            Replacement = _dayAhead.NeededReliability ? _dayAhead.Deliverable[offer] : null,
        };
    }

    /// <summary>What the stores at a bus held of a reserve, in each step of delivery.</summary>
    private double[] HeldMw(int bus, int product, int steps)
    {
        var byStore = _realTime is null
            ? _dayAhead.DeliverableAt(bus).Select(schedule => schedule.ServiceMw[product])
            : _stores
                .Values.Where(store => store.Bus == bus)
                .Select(store => store.Done.Select(done => done.ServiceMw[product]).ToArray());
        return Vectors.Sum(byStore.DefaultIfEmpty(new double[steps]));
    }

    /// <summary>How long a self-schedule was cut, and so set a price near a penalty.</summary>
    private double CutHours(ClearedGrid? market)
    {
        const double SamePriceShare = 1e-6;
        if (market is null)
            return 0;
        double[] cutPrices =
        [
            StorageBlockModel.ScheduleShareOfPenalty * _setup.Rules.ValueOfLostLoad,
            -StorageBlockModel.ScheduleShareOfPenalty * _setup.Rules.SurplusCost,
        ];
        return market.StepHours * market.Intervals.Count(interval => interval.Prices.Any(IsCutPrice));

        bool IsCutPrice(double price) => cutPrices.Any(cut => Math.Abs(price - cut) < SamePriceShare * Math.Abs(cut));
    }
}
