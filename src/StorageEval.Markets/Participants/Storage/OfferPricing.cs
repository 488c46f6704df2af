using System.Runtime.InteropServices;
using StorageEval.Markets.Beliefs;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Participants.Storage;

/// <summary>
/// Turns the marginal value of stored energy into the prices that are bid. An interval's steps are those of a list
/// from index <c>first</c> on.
/// </summary>
internal static class OfferPricing
{
    /// <summary>A plan that takes this little of a step, or leaves this little, differs only by rounding.</summary>
    private const double RoundingShare = 1e-9;

    /// <summary>Steps are set this share of the expected price away from it, so that the auction finds no tie.</summary>
    private const double TieMargin = 1e-7;

    /// <summary>The same where a linear program clears the auction, whose tolerance must not hide the margin.</summary>
    private const double CoOptimisedTieMargin = 1e-5;

    /// <summary>
    /// A strategic owner asks more than its marginal value when it sells, and offers less when it buys. A carbon price
    /// comes off, since the market does not pay it.
    /// </summary>
    public static void AddMarkUp(List<BidStep> steps, int first, MarketView view, int interval)
    {
        var markUp = view.ClearingPrices()![interval] - view.MarginalPrices()![interval] - view.CarbonPriceAt(interval);
        if (markUp != 0)
            Raise(steps, first, markUp);
    }

    public static void Raise(List<BidStep> steps, int first, double amountPerMwh)
    {
        foreach (ref var step in CollectionsMarshal.AsSpan(steps)[first..])
            step = step with { Price = step.Price + amountPerMwh };
    }

    /// <summary>
    /// Makes the steps give exactly <paramref name="plannedMw"/> at the expected price. Steps tie there, and only the
    /// plan's share of them fits the plan's other intervals.
    /// </summary>
    public static void PassThroughPlan(List<BidStep> steps, int first, double plannedMw, MarketView view, int interval)
    {
        var expectedPrice = view.ClearingPrices()![interval] - view.CarbonPriceAt(interval);
        var marginShare = view.Design == AuctionDesign.CoOptimised ? CoOptimisedTieMargin : TieMargin;
        var margin = marginShare * (1 + Math.Abs(expectedPrice));
        for (var index = first; index < steps.Count; index++)
        {
            var (price, mw) = steps[index];
            var takenPrice = Math.Min(price, expectedPrice - margin);
            var refusedPrice = Math.Max(price, expectedPrice + margin);
            var plannedShare = plannedMw / mw;
            if (plannedShare >= 1 - RoundingShare)
            {
                steps[index] = new BidStep(takenPrice, mw);
            }
            else if (plannedShare > RoundingShare)
            {
                steps.Insert(index, new BidStep(takenPrice, plannedMw));
                index++;
                steps[index] = new BidStep(refusedPrice, mw - plannedMw);
            }
            else
            {
                steps[index] = new BidStep(refusedPrice, mw);
            }

            plannedMw -= mw;
        }
    }
}
