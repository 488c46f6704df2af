using StorageEval.Markets.Beliefs;
using StorageEval.Markets.Participants.Aggregators;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Participants.Storage;

/// <summary>Gives the operator its ratings, costs and end state, and takes the schedule of most welfare.</summary>
internal sealed class OperatorScheduledBidder : OptimisingBidder
{
    public override bool IsScheduledByOperator => true;

    public override IStorageBidder NewInstance() => new OperatorScheduledBidder();

    public override bool OffersItsCosts(Conduct conduct, StateOfChargeRule rule) => true;

    public override DayAheadBid BidDayAhead(BidRequest request)
    {
        var view = request.View;
        if (view.Design == AuctionDesign.CoOptimised)
            return StoreBid.Of(CoOptimisedOffers.AtCost(request), view);

        var day = DayAheadPlan.Of(request);

        // The operator sees one day, so the asset's own plan says where a longer horizon wants that day to end.
        var frame = day.EnergyFrame;
        var looksFurther = view.Horizon > view.Steps && view.Forecast is not null;
        if (looksFurther && day.DeployedMw.Length == 0)
            frame = new PlanFrame(frame.StartMwh, day.Plan.SocMwh[view.Steps - 1], []);

        var firmMw = Vectors.Plus(new double[view.Steps], day.DeployedMw);
        return new StoreBid(
            firmMw,
            day.ServiceMw,
            new CostOffer(request.Asset, frame, request.Strategy.Solvers.Options)
        );
    }
}
