using System.Runtime.InteropServices;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Bidding;

/// <summary>Turns the marginal value of stored energy into the steps that are bid.</summary>
internal static class Offers
{
    /// <summary>Prices an interval's steps as they go to the market.</summary>
    /// <param name="steps">Holds them from <paramref name="first"/> on, at their marginal value.</param>
    /// <param name="first">An index.</param>
    /// <param name="plannedMw">How much of them the asset's plan takes; null if it has no plan to keep to.</param>
    /// <param name="outlook">The bidder's.</param>
    /// <param name="interval">A step of its horizon.</param>
    public static void Price(List<BidStep> steps, int first, double? plannedMw, Outlook outlook, int interval)
    {
        // A strategic owner asks more than its marginal value when it sells, and offers less when it buys.
        var (expected, marginal) = (
            (outlook.Equilibrium?.ClearingPrices ?? outlook.Forecast!)[interval],
            outlook.MarginalPrices()![interval]
        );
        var carbonPrice = outlook.CarbonPrices?[interval] ?? 0;
        if (expected - marginal - carbonPrice is not 0 and var markup)
        {
            foreach (ref var step in CollectionsMarshal.AsSpan(steps)[first..])
                step = step with { Price = step.Price + markup };
        }

        if (plannedMw is { } mw)
            Anchor(steps, first, mw, expected - carbonPrice);
    }

    /// <summary>Copies the steps that could go either way to <paramref name="open"/>, and returns the power of those sure to be taken.</summary>
    public static double Trim(ReadOnlySpan<BidStep> steps, PriceBand band, List<BidStep> open)
    {
        var sureMw = 0.0;
        foreach (var step in steps)
        {
            if (step.Price < band.Low)
                sureMw += step.Mw;
            else if (step.Price <= band.High)
                open.Add(step);
        }

        return sureMw;
    }

    /// <summary>
    /// Makes the curve give exactly the planned power at the expected price. Steps tie there, and only the plan's share
    /// of them fits the plan's other intervals.
    /// </summary>
    private static void Anchor(List<BidStep> steps, int first, double plannedMw, double expectedPrice)
    {
        const double Rounding = 1e-9;
        var margin = 1e-7 * (1 + Math.Abs(expectedPrice));
        for (var index = first; index < steps.Count; index++)
        {
            var (price, mw) = steps[index];
            var (taken, refused, plannedShare) = (
                Math.Min(price, expectedPrice - margin),
                Math.Max(price, expectedPrice + margin),
                plannedMw / mw
            );
            if (plannedShare is > Rounding and < 1 - Rounding)
                steps.Insert(index++, new(taken, plannedMw));
            steps[index] =
                plannedShare >= 1 - Rounding
                    ? new(taken, mw)
                    : new(refused, plannedShare > Rounding ? mw - plannedMw : mw);
            plannedMw -= mw;
        }
    }
}
