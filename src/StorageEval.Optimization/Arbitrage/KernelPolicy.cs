using StorageEval.Core.Assets;

namespace StorageEval.Optimization.Arbitrage;

/// <summary>Reads each decision from the value curve at the close of its step, without solving again.</summary>
/// <param name="asset">The store.</param>
/// <param name="stepHours">The length of each step.</param>
/// <param name="limits">For each step; empty if the asset's own hold.</param>
/// <param name="values">Its view of the later steps.</param>
/// <param name="states">The state that the price is in at each step, where the table has several.</param>
internal sealed class KernelPolicy(
    StorageAsset asset,
    double stepHours,
    StepLimits[] limits,
    ValueTable values,
    int[]? states = null
) : IDispatchPolicy
{
    private readonly StoreStep _store = new(asset, stepHours);
    private readonly StepLimits _ratings = StepLimits.Of(asset);
    private readonly StepLimits[]? _limits = limits.Length == 0 ? null : limits;

    // A fleet's policies are each read once an interval, so every reference followed is a cache miss.
    private readonly StoredCurve[] _curves = values.Curves;
    private readonly Segment[] _segments = values.Segments;
    private readonly int _stateCount = values.States;

    public double NetMw(int step, double socMwh, double price)
    {
        var idleMwh = _store.Kept * socMwh;
        var limit = LimitsAt(step);
        var bestMwh = CurveAt(step).BestMwh(idleMwh, _store.TradeAt(price, limit));
        return _store.NetMwToStore(bestMwh - idleMwh, limit);
    }

    /// <summary>Walks down the value curve, from the most that the step can store to the least.</summary>
    public double Offer(int step, double socMwh, PriceBand band, List<BidStep> steps)
    {
        var idleMwh = _store.Kept * socMwh;
        var limit = LimitsAt(step);
        var firstOwnStep = steps.Count;
        var curve = CurveAt(step);
        var floorMwh = idleMwh + _store.StoredMwhAt(limit.MaxMw);
        var ceilingMwh = idleMwh + _store.StoredMwhAt(limit.MinMw);
        var edgeMwh = curve.HighMwh;
        var baseMw = _store.NetMwToStore(edgeMwh - idleMwh, limit);
        var reachedMw = baseMw;
        for (var index = curve.Segments.Length - 1; index >= 0 && edgeMwh > floorMwh; index--)
        {
            var (lengthMwh, value) = curve.Segments[index];
            var topMwh = edgeMwh;
            edgeMwh -= lengthMwh;
            if (edgeMwh >= ceilingMwh)
                continue;
            if (topMwh > idleMwh)
                BidDownTo(double.MaxNative(edgeMwh, idleMwh), _store.BuyBelow(value));
            if (edgeMwh < idleMwh)
                BidDownTo(edgeMwh, _store.SellAbove(value));
        }

        return baseMw;

        void BidDownTo(double targetMwh, double price)
        {
            var netMw = _store.NetMwToStore(targetMwh - idleMwh, limit);
            if (netMw <= reachedMw)
                return;
            AppendInPriceOrder(steps, firstOwnStep, new BidStep(price, netMw - reachedMw));
            reachedMw = netMw;
        }
    }

    /// <summary>
    /// Where the value curve is not concave, a bid step can be cheaper than those before it. Such steps must clear
    /// together, so they merge into one at their MW-weighted mean price.
    /// </summary>
    private static void AppendInPriceOrder(List<BidStep> steps, int firstOwnStep, BidStep added)
    {
        while (steps.Count > firstOwnStep && steps[^1].Price >= added.Price)
        {
            var last = steps[^1];
            var mergedMw = last.Mw + added.Mw;
            var mergedPrice = last.Price + ((added.Price - last.Price) * added.Mw / mergedMw);
            added = new BidStep(mergedPrice, mergedMw);
            steps.RemoveAt(steps.Count - 1);
        }

        steps.Add(added);
    }

    private StepLimits LimitsAt(int step) => _limits?[step] ?? _ratings;

    private ValueCurve CurveAt(int step)
    {
        var state = states?[step] ?? 0;
        return _curves[(step * _stateCount) + state].In(_segments);
    }
}
