using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Participants;

/// <summary>Leaves real time to an operator that dispatches several intervals at once, so its aggregator evaluates nothing.</summary>
internal sealed record OperatorDispatchPolicy(RealTimeStoreOffer Store) : IRealTimePolicy
{
    public double Offer(in IntervalState now, PriceBand band, List<BidStep> steps) => throw NotEvaluated();

    public double ExpectedEndMwh(in IntervalState now) => throw NotEvaluated();

    private InvalidOperationException NotEvaluated() =>
        new(
            $"Asset '{Store.Asset.Name}' leaves real time to the operator, so all its aggregator's assets at its node must."
        );
}
