namespace StorageEval.Markets.Participants.Storage;

/// <summary>Bids its plan's quantities at any price.</summary>
internal sealed class SelfScheduleBidder : OptimisingBidder
{
    public override bool CanMissAwards => false;

    protected override bool PrefersQuantities => true;

    public override IStorageBidder NewInstance() => new SelfScheduleBidder();

    public override DayAheadBid BidDayAhead(BidRequest request) => DayAheadPlan.Of(request).AsSelfSchedule();
}
