using StorageEval.Core.Auditing;
using StorageEval.Core.Time;
using StorageEval.Markets.Checkpoints;
using StorageEval.Markets.Participants;
using StorageEval.Markets.Supply.Grid.Model;

namespace StorageEval.Markets.Supply.Grid;

/// <summary>A grid as the supply side of a market run. Its nodes are the buses, and its services the grid's reserves, if storage may sell them.</summary>
internal sealed class GridSupply(GridSetup setup, IReadOnlyList<StepRange> days) : ISupplySide
{
    private readonly GridMarket _market = new(setup);
    private DayAheadResult _dayAhead = null!;
    private RealTimeDispatch? _realTime;

    private GridState _state = GridState.Initial(setup.Grid);

    public Task<DayAheadClearing> ClearDayAheadAsync(int day, DayAheadBids[] bids) =>
        Task.Run(() =>
        {
            var (steps, products) = (days[day].Count, bids[0].ServiceMw.Length);
            var book = new BlockBook([.. bids.Select(node => node.Energy)]);
            GridBlock[] reserves =
            [
                .. bids.SelectMany(
                    (node, bus) =>
                        node.ServiceMw.SelectMany(
                            (offerMw, product) =>
                                offerMw.Select((mw, step) => new GridBlock(bus, step, mw, Product: product))
                        )
                ),
            ];
            GridStore[] stores =
            [
                .. bids.SelectMany(
                    (node, bus) =>
                        node.Stores.Select(store => new GridStore(
                            bus,
                            store.Asset,
                            store.Frame,
                            steps,
                            SellsReserves: products > 0
                        ))
                ),
            ];
            var cleared = _market.ClearDayAhead(
                GridDay.Of(days[day]),
                _state,
                new StorageBids([.. book.Blocks, .. reserves], stores)
            );
            _realTime = setup.RealTime is null ? null : new RealTimeDispatch(_market, GridDay.Of(days[day]), cleared);
            _dayAhead = _market.Price(cleared);

            var (intervals, awards) = (_dayAhead.Day.Intervals, _dayAhead.Awards);
            var shares = reserves
                .Zip(awards.BlockMw[book.Blocks.Length..], (offer, mw) => offer.Mw > 0 ? mw / offer.Mw : 0)
                .Chunk(steps)
                .ToArray();
            var scheduled = stores.Zip(awards.Stores).ToLookup(store => store.First.Bus, store => store.Second);
            return new DayAheadClearing([
                .. bids.Select(
                    (_, bus) =>
                        new NodeClearing(
                            [
                                .. intervals.Select(
                                    (interval, step) => book.Clearing(bus, step, interval, awards.BlockMw)
                                ),
                            ],
                            [
                                .. scheduled[bus]
                                    .Select(award => new StoreSchedule(
                                        award.NetMw,
                                        products == 0 ? [] : award.ReserveMw
                                    )),
                            ],
                            [
                                .. Enumerable
                                    .Range(0, products)
                                    .Select(product =>
                                        Array.ConvertAll(intervals, interval =>
                                            interval.ReservePriceAt(bus, product, setup.Grid)
                                        )
                                    ),
                            ],
                            shares[(bus * products)..((bus + 1) * products)]
                        )
                ),
            ]);
        });

    public Task<IntervalClearing[]> ClearRealTimeAsync(int day, int step, BidCurve[] bids) =>
        Task.Run<IntervalClearing[]>(() =>
        {
            var book = new BlockBook([.. bids.Select(curve => new[] { curve })]);
            var (interval, awardsMw) = _realTime!.ClearNext(book.Blocks);
            return [.. bids.Select((_, bus) => book.Clearing(bus, 0, interval, awardsMw))];
        });

    public SavedValues Save() => SavedUnitStates.Of(_state);

    public void Restore(SavedValues saved) => _state = SavedUnitStates.ToState(saved, setup.Grid);

    public ISupplyReport CloseDay(int day, ClearedDay[] nodes, AuditLog log)
    {
        var result = Today();
        GridAudit.Check(_market, result, log);
        _state = result.Delivery().After();
        return new GridReport(result with { CutHours = CutHours(result.DayAhead) + CutHours(result.RealTime) });
    }

    private double CutHours(ClearedGrid? market)
    {
        double[] cutPrices =
        [
            StorageBlockModel.ScheduleShareOfPenalty * setup.Rules.ValueOfLostLoad,
            -StorageBlockModel.ScheduleShareOfPenalty * setup.Rules.SurplusCost,
        ];
        return market?.StepHours
                * market?.Intervals.Count(interval =>
                    cutPrices.Any(cut => interval.Prices.Any(price => Math.Abs(price - cut) < 1e-6 * Math.Abs(cut)))
                )
            ?? 0;
    }

    private GridDayResult Today() => GridDayResult.Of(_dayAhead, _realTime);
}
