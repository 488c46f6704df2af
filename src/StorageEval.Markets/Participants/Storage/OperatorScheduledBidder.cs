using StorageEval.Markets.Beliefs;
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

        // A position that real time may only add to has no cost in each step that an offer could state.
        if (request.BuyBackPrices is not null && view.TwoMarkets!.OnlyAdds)
            return day.AsSelfSchedule();

        // The operator sees one day, so the asset's own plan says where a longer horizon wants that day to end.
        var frame = day.EnergyFrame;
        var looksFurther = view.Horizon > view.Steps && view.Forecast is not null;
        if (looksFurther && day.DeployedMw.Length == 0)
            frame = new PlanFrame(frame.StartMwh, day.Plan.SocMwh[view.Steps - 1], []);

        var firmMw = Vectors.Plus(new double[view.Steps], day.DeployedMw);
        var offer = new CostOffer(request.Asset, frame, request.Strategy.Solvers.Options);
        if (request.BuyBackPrices is { } buyBackPrices)
            offer = JointOffer(offer, request, buyBackPrices[..view.Steps], day.Plan);
        return new StoreBid(firmMw, day.ServiceMw, offer);
    }

    /// <summary>
    /// A position costs what real time pays to buy it back, and no wear. Where that is more than the day-ahead price,
    /// wasting energy pays, and a search needs to be told each step's direction.
    /// </summary>
    private static CostOffer JointOffer(CostOffer offer, BidRequest request, double[] buyBackPrices, StoragePlan plan)
    {
        var frame = offer.Frame;
        if (request.View is { MovesPrices: true, Equilibrium: { } equilibrium })
        {
            var spreads = Vectors.Plus(equilibrium.ClearingPrices[..buyBackPrices.Length], buyBackPrices, -1);
            var directions = new FixedDirections(spreads, Array.ConvertAll(spreads, spread => spread < 0));
            frame = directions.Narrow(frame, request.Asset, plan.TradedMw[..spreads.Length]);
        }

        return offer with
        {
            Asset = request.ForPosition().Asset,
            Frame = frame,
            BuyBackPrices = buyBackPrices,
        };
    }
}
