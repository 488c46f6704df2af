using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Participants.Storage;

/// <summary>Bids by a library user's own code in the markets that have some, and as another bidder does elsewhere.</summary>
internal sealed class UserStrategyBidder(IStorageBidder otherwise, UserStrategy? dayAhead, UserStrategy? realTime)
    : IStorageBidder
{
    public UserStrategy? DayAhead => dayAhead;

    public UserStrategy? RealTime => realTime;

    public bool IsScheduledByOperator => otherwise.IsScheduledByOperator;

    public bool CanMissAwards => dayAhead is not null || otherwise.CanMissAwards;

    public bool IsSlow => true;

    public bool OffersItsCosts(Conduct conduct, StateOfChargeRule rule) =>
        dayAhead is null && otherwise.OffersItsCosts(conduct, rule);

    public IStorageBidder NewInstance() => new UserStrategyBidder(otherwise.NewInstance(), dayAhead, realTime);

    /// <summary>An award that the store cannot meet is a shortfall, as with any other curve.</summary>
    public DayAheadBid BidDayAhead(BidRequest request)
    {
        if (dayAhead is null)
            return otherwise.BidDayAhead(request);

        var (asset, _, view, frame, _) = request;
        var orders = dayAhead
            .Orders(asset, frame.StartMwh, view.FirstStep, view.Steps, view.ExpectedPrices() ?? [], dayAheadMw: 0)
            .ToLookup(order => order.Interval);
        var baseMw = new double[view.Steps];
        var ends = new int[view.Steps];
        List<BidStep> steps = [];
        for (var interval = 0; interval < view.Steps; interval++)
        {
            baseMw[interval] = LimitOrder.AddCurve(orders[interval], -asset.ChargeMw, asset.DischargeMw, steps);
            ends[interval] = steps.Count;
        }

        return new CurveBid(baseMw, [], new StepCurves([.. steps], ends));
    }

    public IRealTimePolicy BidRealTime(RealTimeRequest request) =>
        realTime is null ? otherwise.BidRealTime(request) : new UserStrategyPolicy(request, realTime);
}
