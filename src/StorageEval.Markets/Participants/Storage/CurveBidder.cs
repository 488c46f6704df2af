using StorageEval.Markets.Beliefs;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Participants.Storage;

/// <summary>
/// Bids a curve in each interval: its best reply to that interval's price, from the state that its plan would have
/// reached. Where the auction holds curves to the state of charge, it bids one price to buy and one to sell.
/// </summary>
internal sealed class CurveBidder : OptimisingBidder
{
    // A large fleet would otherwise grow a list for each asset and day.
    [ThreadStatic]
    private static List<BidStep>? _scratch;

    public override IStorageBidder NewInstance() => new CurveBidder();

    public override bool OffersItsCosts(Conduct conduct, StateOfChargeRule rule) =>
        conduct == Conduct.Competitive && rule == StateOfChargeRule.Enforced;

    public override DayAheadBid BidDayAhead(BidRequest request)
    {
        var view = request.View;
        if (view is not { Design: AuctionDesign.CoOptimised, Forecast: not null })
            return CurvesAlongPlan(request);

        // A strategic owner has chosen its quantities, and offers no more at any price.
        var conduct = request.Strategy.Conduct;
        if (conduct == Conduct.Strategic)
            return DayAheadPlan.Of(request).AsSelfSchedule();
        if (view.StateOfCharge == StateOfChargeRule.Ignored)
            return CurvesAlongPlan(request);
        var offer =
            conduct == Conduct.Competitive ? CoOptimisedOffers.AtCost(request) : CoOptimisedOffers.AtOwnValues(request);
        return StoreBid.Of(offer, view);
    }

    private DayAheadBid CurvesAlongPlan(BidRequest request)
    {
        var view = request.View;
        var day = DayAheadPlan.Of(request);
        if (view.Forecast is null)
            return day.AsSelfSchedule();

        var frame = day.EnergyFrame;
        var marginalPrices = view.MarginalPrices()!;
        var prices = frame.Limits.Length > 0 ? marginalPrices[..frame.Limits.Length] : marginalPrices;
        var buyBackPrices = request.BuyBackPrices;
        var bestReply = buyBackPrices is null
            ? BestReplyOf(request with { Frame = frame }, prices)
            : BestReplyOf(request.ForPosition() with { Frame = frame }, SpreadsOver(buyBackPrices, prices));

        var store = new StoreStep(request.Asset, view.StepHours);
        var baseMw = new double[view.Steps];
        var ends = new int[view.Steps];
        var steps = _scratch ??= [];
        steps.Clear();
        var socMwh = frame.StartMwh;
        for (var interval = 0; interval < view.Steps; interval++)
        {
            var first = steps.Count;
            var plannedMw = day.Plan.TradedMw[interval];
            baseMw[interval] = bestReply.Offer(interval, socMwh, PriceBand.Any, steps);
            if (buyBackPrices is not null)
                OfferPricing.Raise(steps, first, buyBackPrices[interval]);
            OfferPricing.AddMarkUp(steps, first, view, interval);
            OfferPricing.PassThroughPlan(steps, first, plannedMw - baseMw[interval], view, interval);
            ends[interval] = steps.Count;
            socMwh = (store.Kept * socMwh) + store.StoredMwhAt(plannedMw);
        }

        var firmMw = day.DeployedMw.Length > 0 ? Vectors.Plus(baseMw, day.DeployedMw) : baseMw;
        return new CurveBid(firmMw, day.ServiceMw, new StepCurves([.. steps], ends));
    }

    private static double[] SpreadsOver(double[] buyBackPrices, double[] prices) =>
        Vectors.Plus(prices, buyBackPrices.AsSpan(0, prices.Length), -1);
}
