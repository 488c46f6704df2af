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
        var (idleMwh, limit) = (_store.Kept * socMwh, LimitsAt(step));
        return _store.NetMwToStore(CurveAt(step).BestMwh(idleMwh, _store.TradeAt(price, limit)) - idleMwh, limit);
    }

    /// <summary>Walks down the value curve, from the most that the step can store to the least.</summary>
    public double Offer(int step, double socMwh, PriceBand band, List<BidStep> steps)
    {
        var (idleMwh, limit, first) = (_store.Kept * socMwh, LimitsAt(step), steps.Count);
        var curve = CurveAt(step);
        var (floorMwh, ceilingMwh) = (
            idleMwh + _store.StoredMwhAt(limit.MaxMw),
            idleMwh + _store.StoredMwhAt(limit.MinMw)
        );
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
                Reach(double.MaxNative(edgeMwh, idleMwh), _store.BuyBelow(value));
            if (edgeMwh < idleMwh)
                Reach(edgeMwh, _store.SellAbove(value));
        }

        return baseMw;

        void Reach(double targetMwh, double price)
        {
            var netMw = _store.NetMwToStore(targetMwh - idleMwh, limit);
            if (netMw <= reachedMw)
                return;
            var added = new BidStep(price, netMw - reachedMw);
            reachedMw = netMw;

            // Where the value is not concave, steps that come in the wrong order stand or fall together.
            for (
                ;
                steps.Count > first && steps[^1] is var last && last.Price >= added.Price;
                steps.RemoveAt(steps.Count - 1)
            )
                added = new(
                    last.Price + ((added.Price - last.Price) * added.Mw / (last.Mw + added.Mw)),
                    last.Mw + added.Mw
                );
            steps.Add(added);
        }
    }

    private StepLimits LimitsAt(int step) => _limits?[step] ?? _ratings;

    private ValueCurve CurveAt(int step) => _curves[(step * _stateCount) + (states?[step] ?? 0)].In(_segments);
}
