using StorageEval.Markets.Beliefs;
using StorageEval.Markets.Beliefs.Forecasts;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Participants.Storage;

/// <summary>Bids from the plan that earns most at the prices expected. Subclasses choose the form of the bid.</summary>
internal abstract class OptimisingBidder : IStorageBidder
{
    // A policy is out of use by the time that the asset is asked for its next bid, so one table serves them all.
    private readonly ValueTable _values = new();

    public virtual bool IsScheduledByOperator => false;

    public virtual bool CanMissAwards => true;

    /// <summary>Whether it bids quantities in real time even where its bids move the price.</summary>
    protected virtual bool PrefersQuantities => false;

    public abstract IStorageBidder NewInstance();

    public virtual bool OffersItsCosts(Conduct conduct, StateOfChargeRule rule) => false;

    public BidStep[] OfferCapacity(CapacityRequest request) => CapacityOfferPricing.OfferFor(request);

    public ServiceOffer? OfferServices(BidRequest request) => ServiceOfferPricing.OfferFor(request);

    public abstract DayAheadBid BidDayAhead(BidRequest request);

    /// <summary>The day-ahead position is sunk, so it bears on the best choice only through the frame's limits.</summary>
    public IRealTimePolicy BidRealTime(RealTimeRequest request)
    {
        var view = request.View;
        if (view.Design == AuctionDesign.CoOptimised)
            return CoOptimisedPolicyOf(request);
        if (view.Forecast is null)
            return new FixedSchedulePolicy(request, PlanOf(request));

        var mayBidQuantities = PrefersQuantities || !view.MovesPrices;
        if (view.Equilibrium is null)
        {
            var bestReply = BestReplyOf(request);
            return mayBidQuantities
                ? new BestQuantityPolicy(request, bestReply)
                : CurvePolicyOf(request, bestReply, null);
        }

        // An equilibrium on a perfect forecast leaves nothing to come up. On any other, only clearing finds the price.
        var plan = PlanOf(request);
        if (mayBidQuantities && request.Strategy.RealTimeForecast.Method == ForecastMethod.Perfect)
            return new FixedSchedulePolicy(request, plan);
        return CurvePolicyOf(request, BestReplyOf(request), plan);
    }

    /// <summary>The value of stored energy through a plan, as a rule for replying to each step's price.</summary>
    protected IDispatchPolicy BestReplyOf(BidRequest request, double[] prices)
    {
        var (asset, strategy, view, frame, _) = request;
        var values = ArbitrageSolvers.Values(
            frame.At(asset, view.StepHours, prices),
            strategy.Solvers.Options,
            view.Steps,
            _values
        );
        return ArbitrageSolvers.Policy(asset, strategy.Solvers.Options, view.StepHours, prices, frame, values);
    }

    private static StoragePlan PlanOf(RealTimeRequest request) =>
        new StoragePlanner(request.Asset, request.Strategy.Solvers, request.View, request.Frame).Plan();

    private static IRealTimePolicy CurvePolicyOf(RealTimeRequest request, IDispatchPolicy bestReply, StoragePlan? plan)
    {
        if (request.Asset.HasMinimumPower)
            return new MinimumPowerPolicy(request, bestReply, plan);
        var bidsItsValue = plan is null && request.View.CarbonPrices is null;
        return bidsItsValue
            ? new MarginalValuePolicy(request, bestReply)
            : new MarkedUpPolicy(request, bestReply, plan);
    }

    /// <summary>A price-taker's stochastic policy knows more than one value for each interval can say, so it bids its curves.</summary>
    private IRealTimePolicy CoOptimisedPolicyOf(RealTimeRequest request)
    {
        var isStochasticTaker = request.View.Chain is not null && request.Strategy.Conduct == Conduct.PriceTaker;
        if (isStochasticTaker)
            return CurvePolicyOf(request, BestReplyOf(request), null);
        return new OperatorDispatchPolicy(CoOptimisedOffers.InRealTime(request));
    }

    private IDispatchPolicy BestReplyOf(RealTimeRequest request)
    {
        var (asset, strategy, session, frame, _) = request;
        var view = session.View;
        var prices = view.MarginalPrices()!;
        var problem = frame.At(asset, view.StepHours, prices);
        var values = view.Chain is { } chain
            ? StochasticRecursion.Solve(problem, chain, view.Steps, _values)
            : ArbitrageSolvers.Values(problem, strategy.Solvers.Options, view.Steps, _values);
        return ArbitrageSolvers.Policy(
            asset,
            strategy.Solvers.Options,
            view.StepHours,
            prices,
            frame,
            values,
            session.PriceStates
        );
    }
}
