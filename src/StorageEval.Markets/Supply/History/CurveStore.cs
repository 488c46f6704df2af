using StorageEval.Core.Assets;
using StorageEval.Markets.Beliefs;
using StorageEval.Markets.Beliefs.Equilibrium;
using StorageEval.Markets.Participants;
using StorageEval.Markets.Participants.Storage;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Supply.History;

/// <summary>
/// A store whose curve steps are costs on its energy balance. Its best reply to prices is the deliverable award with
/// the most surplus over its bids. The kernel's recursion finds that, taking each step of a curve as a trade of its
/// own.
/// </summary>
internal sealed class CurveStore
{
    // A search asks a large fleet for millions of replies.
    [ThreadStatic]
    private static ValueRecursion? _recursion;

    private readonly StorageAsset _asset;
    private readonly StoreStep _store;
    private readonly double _stepHours;

    /// <summary>Its power limits are the ends of each interval's curve.</summary>
    private readonly PlanFrame _frame;

    /// <summary>By interval: purchases and then sales, each outwards from the power nearest to idle.</summary>
    private readonly Block[][] _blocks;

    /// <summary>Its bids are raised by any carbon prices, since the prices that it is asked at include those.</summary>
    public CurveStore(QuantityOffer offer, double stepHours, double[]? carbonPrices)
    {
        _asset = offer.Asset;
        _store = new StoreStep(_asset, stepHours);
        _stepHours = stepHours;
        _frame = offer.Frame with { Limits = LimitsOf(offer.Bid, offer.Frame) };
        _blocks =
        [
            .. _frame.Limits.Select(
                (limits, interval) => BlocksOf(offer.Bid, interval, limits, carbonPrices?[interval] ?? 0)
            ),
        ];
    }

    /// <summary>Whether a store can deliver an award within its offer's frame.</summary>
    public static bool CanDeliver(QuantityOffer offer, double[] netMw, double stepHours)
    {
        var store = new StoreStep(offer.Asset, stepHours);
        var socMwh = offer.Frame.StartMwh;
        foreach (var (mw, limits) in netMw.Zip(offer.Frame.Limits))
        {
            var wantedMwh = (store.Kept * socMwh) + store.StoredMwhAt(mw);
            socMwh = limits.Range().Nearest(wantedMwh);
            if (Math.Abs(socMwh - wantedMwh) > TradingRoom.RoundingShare * offer.Asset.EnergyMwh)
                return false;
        }

        return true;
    }

    /// <summary>The weighted mean of its best replies, in stored energy. Its cost is what its bids ask.</summary>
    public PlannedSales SalesAt(WeightedPrices[] blend)
    {
        var storedMwh = new double[_blocks.Length];
        foreach (var (prices, weight, directions) in blend)
        {
            var frame = directions?.Narrow(_frame, _asset, NetMw(BestAt(directions.Prices, _frame))) ?? _frame;
            storedMwh = Vectors.Plus(storedMwh, BestAt(prices, frame), weight);
        }

        var netMw = NetMw(storedMwh);
        return new PlannedSales(netMw, _stepHours * netMw.Select(AskedPerHour).Sum());
    }

    private static double NearestIdleMw(StepLimits limits) => StoreStep.Clamp(0, limits.MinMw, limits.MaxMw);

    private static bool IsOpen(in Block block, in StepLimits limits) =>
        block.Mw > 0 ? limits.MaxMw > 0 : limits.MinMw < 0;

    /// <summary>
    /// Power bid at any price is cut only as far as no award of the curves before it would make it possible.
    /// </summary>
    private StepLimits[] LimitsOf(DayAheadBid bid, PlanFrame frame)
    {
        var limits = new StepLimits[bid.FirmMw.Length];
        var reach = new EnergyRange(frame.StartMwh, frame.StartMwh);
        for (var interval = 0; interval < limits.Length; interval++)
        {
            var room = frame.Limits[interval];
            var minMw = bid.FirmMw[interval];
            var maxMw = minMw;
            foreach (var step in bid.StepsIn(interval))
                maxMw += step.Mw;

            var leastPossibleMw = _store.NetMwToStore(room.MaxMwh - (_store.Kept * reach.LowMwh), room);
            var mostPossibleMw = _store.NetMwToStore(room.MinMwh - (_store.Kept * reach.HighMwh), room);
            minMw = StoreStep.Clamp(minMw, leastPossibleMw, mostPossibleMw);
            maxMw = StoreStep.Clamp(maxMw, leastPossibleMw, mostPossibleMw);
            limits[interval] = room with { MinMw = minMw, MaxMw = maxMw };
            reach = new EnergyRange(
                room.Range().Nearest((_store.Kept * reach.LowMwh) + _store.StoredMwhAt(maxMw)),
                room.Range().Nearest((_store.Kept * reach.HighMwh) + _store.StoredMwhAt(minMw))
            );
        }

        return limits;
    }

    private Block[] BlocksOf(DayAheadBid bid, int interval, StepLimits limits, double carbonPrice)
    {
        List<Block> blocks = [];
        var idleMw = NearestIdleMw(limits);
        var fromMw = bid.FirmMw[interval];
        foreach (var step in bid.StepsIn(interval))
        {
            var toMw = fromMw + step.Mw;
            var boughtMw = Math.Min(toMw, idleMw) - Math.Max(fromMw, limits.MinMw);
            var soldMw = Math.Min(toMw, limits.MaxMw) - Math.Max(fromMw, idleMw);
            if (boughtMw > 0)
                blocks.Insert(0, new Block(-boughtMw, _store.StoredMwhAt(-boughtMw), step.Price + carbonPrice));
            if (soldMw > 0)
                blocks.Add(new Block(soldMw, _store.StoredMwhAt(soldMw), step.Price + carbonPrice));
            fromMw = toMw;
        }

        return [.. blocks];
    }

    /// <summary>
    /// The energy stored in each interval. Where a purchase and a sale would both be taken to waste energy, the
    /// interval keeps to the direction of the larger, and the day is solved again.
    /// </summary>
    private double[] BestAt(double[] prices, PlanFrame frame)
    {
        var goesBothWays = new bool[_blocks.Length];
        var storedMwh = Follow(prices, frame, goesBothWays);
        if (!goesBothWays.Contains(true))
            return storedMwh;
        return BestAt(prices, new FixedDirections(prices, goesBothWays).Narrow(frame, _asset, NetMw(storedMwh)));
    }

    /// <summary>Takes of each block what brings the store nearest to that block's band.</summary>
    private double[] Follow(double[] prices, PlanFrame frame, bool[] goesBothWays)
    {
        var bands = FindBands(prices, frame);
        var storedMwh = new double[_blocks.Length];
        var socMwh = frame.StartMwh;
        var next = 0;
        for (var interval = 0; interval < storedMwh.Length; interval++)
        {
            var limits = frame.Limits[interval];
            var idleMwh = _store.Kept * socMwh;
            socMwh = idleMwh + _store.StoredMwhAt(NearestIdleMw(limits));
            var buys = false;
            var sells = false;
            foreach (var block in _blocks[interval])
            {
                var wantedMwh = bands[next++].Nearest(socMwh) - socMwh;
                if (!IsOpen(block, limits))
                    continue;
                var takenMwh = StoreStep.Clamp(wantedMwh, Math.Min(block.StoredMwh, 0), Math.Max(block.StoredMwh, 0));
                buys |= takenMwh > _store.DustMwh;
                sells |= takenMwh < -_store.DustMwh;
                socMwh += takenMwh;
            }

            socMwh = limits.Range().Nearest(socMwh);
            storedMwh[interval] = socMwh - idleMwh;
            goesBothWays[interval] = buys && sells;
        }

        return storedMwh;
    }

    /// <summary>For each block in turn, the states that it pays to buy up to or sell down to.</summary>
    private EnergyRange[] FindBands(double[] prices, PlanFrame frame)
    {
        Span<EnergyRange> reach = new EnergyRange[_blocks.Length];
        _store.Reach(frame.At(_asset, _stepHours, prices), reach);
        var bands = new EnergyRange[_blocks.Sum(blocks => blocks.Length)];
        var next = bands.Length;
        var recursion = _recursion ??= new ValueRecursion();
        recursion.Start(reach[^1], endMwh: null, endValue: null);
        for (var interval = _blocks.Length - 1; interval >= 0; interval--)
        {
            var limits = frame.Limits[interval];
            for (var index = _blocks[interval].Length - 1; index >= 0; index--)
            {
                next--;
                var block = _blocks[interval][index];
                if (IsOpen(block, limits))
                    bands[next] = recursion.AddConcave(TradeOf(block, prices[interval]));
            }

            var firmMwh = _store.StoredMwhAt(NearestIdleMw(limits));
            if (firmMwh != 0)
                recursion.AddConcave(new Trade(firmMwh, firmMwh, 0, 0));
            if (interval > 0)
                recursion.Restrict(reach[interval - 1], _store.Kept);
        }

        return bands;
    }

    private Trade TradeOf(in Block block, double price)
    {
        var perStoredMwh = (price - block.Price) * _stepHours * -block.Mw / block.StoredMwh;
        return new Trade(Math.Min(block.StoredMwh, 0), Math.Max(block.StoredMwh, 0), perStoredMwh, perStoredMwh);
    }

    private double[] NetMw(double[] storedMwh) =>
        [.. storedMwh.Select((mwh, interval) => _store.NetMwToStore(mwh, _frame.Limits[interval]))];

    private double AskedPerHour(double netMw, int interval)
    {
        var leftMw = netMw - NearestIdleMw(_frame.Limits[interval]);
        var asked = 0.0;
        foreach (var block in _blocks[interval])
        {
            var takenMw = StoreStep.Clamp(leftMw, Math.Min(block.Mw, 0), Math.Max(block.Mw, 0));
            asked += takenMw * block.Price;
            leftMw -= takenMw;
        }

        return asked;
    }

    /// <summary>
    /// A sale at a bid price, or with negative power a purchase, and what all of it adds to the store.
    /// </summary>
    private readonly record struct Block(double Mw, double StoredMwh, double Price);
}
