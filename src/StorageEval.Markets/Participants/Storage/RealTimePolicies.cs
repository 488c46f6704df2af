using StorageEval.Markets.Beliefs;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Participants.Storage;

/// <summary>What the optimising bidders' real-time policies share: how they foresee the end of the day.</summary>
/// <param name="request">What the policy was made for.</param>
/// <param name="plan">The asset's part of an equilibrium, or its plan to sit out; null if it has neither.</param>
internal abstract class OptimisedPolicy(RealTimeRequest request, StoragePlan? plan)
{
    /// <summary>A store is still on its plan within this share of its energy rating, which covers rounding.</summary>
    private const double OnPlanShare = 1e-8;

    protected MarketView View => request.View;

    /// <summary>The true state, carried forward on the forecast.</summary>
    public double ExpectedEndMwh(in IntervalState now)
    {
        var stepsInSession = request.Session.StepsLeftInDay;
        if (PlanStillFollowed(now) is { } followed)
            return followed.SocMwh[stepsInSession - 1];

        var stepsLeft = stepsInSession - now.Interval;
        var prices = View.MarginalPrices()![now.Interval..];
        var rest = new MarketView(prices, View.Horizon - now.Interval, stepsLeft, View.StepHours, []);
        var frame = request.Frame.From(now.Interval, now.SocMwh);
        return new StoragePlanner(request.Asset, request.Strategy.Solvers, rest, frame).Plan().SocMwh[stepsLeft - 1];
    }

    /// <summary>The plan, unless the store's state has left it.</summary>
    protected StoragePlan? PlanStillFollowed(in IntervalState now)
    {
        if (plan is not { } planned || now.Interval == 0)
            return plan;
        var driftMwh = Math.Abs(now.SocMwh - planned.SocMwh[now.Interval - 1]);
        return driftMwh <= OnPlanShare * request.Asset.EnergyMwh ? plan : null;
    }
}

/// <summary>Keeps to a plan whatever the price.</summary>
internal sealed class FixedSchedulePolicy(RealTimeRequest request, StoragePlan plan)
    : OptimisedPolicy(request, plan),
        IQuantityPolicy
{
    private readonly double[] _plannedMw = plan.TradedMw;

    public double NetMw(in IntervalState now) => _plannedMw[now.Interval];
}

/// <summary>Bids the best quantity at the interval's quote.</summary>
internal sealed class BestQuantityPolicy(RealTimeRequest request, IDispatchPolicy bestReply)
    : OptimisedPolicy(request, null),
        IQuantityPolicy
{
    public double NetMw(in IntervalState now) => bestReply.NetMw(now.Interval, now.SocMwh, now.Quote);
}

/// <summary>Bids the marginal value of stored energy as a curve.</summary>
internal sealed class MarginalValuePolicy(RealTimeRequest request, IDispatchPolicy bestReply)
    : OptimisedPolicy(request, null),
        IRealTimePolicy
{
    public double Offer(in IntervalState now, PriceBand band, List<BidStep> steps) =>
        bestReply.Offer(now.Interval, now.SocMwh, band, steps);
}

/// <summary>Bids that curve with a mark-up, through the planned quantity for as long as the store is on its plan.</summary>
internal sealed class MarkedUpPolicy(RealTimeRequest request, IDispatchPolicy bestReply, StoragePlan? plan)
    : OptimisedPolicy(request, plan),
        IRealTimePolicy
{
    public double Offer(in IntervalState now, PriceBand band, List<BidStep> steps)
    {
        var first = steps.Count;
        var baseMw = bestReply.Offer(now.Interval, now.SocMwh, PriceBand.Any, steps);
        OfferPricing.AddMarkUp(steps, first, View, now.Interval);
        if (PlanStillFollowed(now) is { } followed)
            OfferPricing.PassThroughPlan(steps, first, followed.TradedMw[now.Interval] - baseMw, View, now.Interval);
        return baseMw;
    }
}

/// <summary>
/// Bids one quantity where others bid curves, since part of a step could fall below the minimum power. It is the best
/// reply to the quote, moved by the impact that the owner expects.
/// </summary>
internal sealed class MinimumPowerPolicy(RealTimeRequest request, IDispatchPolicy bestReply, StoragePlan? plan)
    : OptimisedPolicy(request, plan),
        IRealTimePolicy
{
    public double Offer(in IntervalState now, PriceBand band, List<BidStep> steps) =>
        bestReply.NetMw(now.Interval, now.SocMwh, ExpectedPrice(now));

    private double ExpectedPrice(in IntervalState now)
    {
        if (View.Equilibrium is not { } equilibrium)
            return now.Quote;

        var expectedImpact = equilibrium.MarginalPrices[now.Interval] - View.Forecast![now.Interval];
        return now.Quote + expectedImpact;
    }
}
