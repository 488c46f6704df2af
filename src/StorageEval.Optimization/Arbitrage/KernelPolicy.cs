namespace StorageEval.Optimization.Arbitrage;

/// <summary>Reads each decision from the value curve at the close of its step, without solving again.</summary>
internal sealed class KernelPolicy(StoreStep store, StepLimits limits, StoredCurve[] curves, Segment[] segments) : IDispatchPolicy
{
    public double NetMw(int step, double socMwh, double price)
    {
        var idleMwh = store.Kept * socMwh;
        var targetMwh = curves[step].In(segments).BestMwh(idleMwh, store.TradeAt(price, limits));
        return store.NetMwToStore(targetMwh - idleMwh, limits);
    }
}
