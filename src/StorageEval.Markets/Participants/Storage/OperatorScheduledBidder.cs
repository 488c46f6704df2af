using StorageEval.Markets.Beliefs;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Participants.Storage;

/// <summary>Gives the operator its ratings, costs and end state, and takes the schedule of most welfare.</summary>
internal sealed class OperatorScheduledBidder : OptimisingBidder
{
    public override bool IsScheduledByOperator => true;

    public override IStorageBidder NewInstance() => new OperatorScheduledBidder();

    public override DayAheadBid BidDayAhead(BidRequest request)
    {
        var view = request.View;
        var operatorChoosesServices = view.Design == AuctionDesign.CoOptimised;
        var day = operatorChoosesServices ? DayAheadPlan.WithoutServiceOffers(request) : DayAheadPlan.Of(request);

        // The operator sees one day, so the asset's own plan says where a longer horizon wants that day to end.
        var frame = day.EnergyFrame;
        var looksFurther = view.Horizon > view.Steps && view.Forecast is not null;
        if (looksFurther && day.DeployedMw.Length == 0)
            frame = new PlanFrame(frame.StartMwh, day.Plan.SocMwh[view.Steps - 1], []);

        var firmMw = Vectors.Plus(new double[view.Steps], day.DeployedMw);
        return new StoreBid(
            firmMw,
            day.ServiceMw,
            new StoreOffer(request.Asset, frame, request.Strategy.Solvers.Options)
        );
    }
}
