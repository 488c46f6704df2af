using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets;

/// <summary>Where an auction meets the bids: steps below the price are taken, and those at it in one share.</summary>
/// <param name="Price">Of the last step taken, or between it and the next.</param>
/// <param name="Share">Of the steps at that price.</param>
/// <param name="Curtailed">
/// The share of every award that is given up, where the supply side cannot take even the power bid at any price.
/// </param>
internal readonly record struct ClearingPoint(double Price, double Share, double Curtailed = 0)
{
    /// <summary>Steps that take back a whole purchase leave this share of it as rounding, which is no award.</summary>
    private const double RoundingShare = 1e-13;

    /// <summary>The net power awarded to a curve that rises from <paramref name="baseMw"/> by these steps.</summary>
    public double Award(double baseMw, ReadOnlySpan<BidStep> steps)
    {
        var mw = baseMw;
        foreach (var step in steps)
        {
            if (step.Price < Price)
                mw += step.Mw;
            else if (step.Price == Price)
                mw += Share * step.Mw;
        }

        var isRounding = Math.Abs(mw) <= RoundingShare * Math.Abs(baseMw);
        return isRounding ? 0 : mw * (1 - Curtailed);
    }
}
