using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets;

/// <summary>
/// Where an auction meets offers whose prices are differences of profits. Stores that are alike but for their size then
/// ask prices that differ by rounding, so all offers that near the clearing price tie, and share in proportion.
/// </summary>
/// <param name="Price">Offers below it are taken.</param>
/// <param name="Share">Of the offers that tie with it.</param>
internal readonly record struct ProRataClearing(double Price, double Share)
{
    /// <summary>
    /// Prices tie within this share of their size: far above a solver's rounding, and far below a cent.
    /// </summary>
    public const double TieShare = 1e-7;

    /// <summary>A share this near to all or nothing differs from it by rounding.</summary>
    private const double RoundingShare = 1e-12;

    /// <summary>Where some offers meet a price that never rises with what is sold, and how much that is.</summary>
    public static (ProRataClearing Clearing, double SoldMw) Of(BidCurve offers, Func<double, double> priceAt)
    {
        var (point, soldMw) = offers.Cross(priceAt);
        return (Sharing(offers, point.Price, soldMw), soldMw);
    }

    /// <summary>The clearing that takes so much of the cheapest offers.</summary>
    public static ProRataClearing Taking(BidCurve offers, double soldMw) =>
        Sharing(offers, offers.PointAt(soldMw).Price, soldMw);

    public double Award(ReadOnlySpan<BidStep> steps)
    {
        var tolerance = TieShare * (1 + Math.Abs(Price));
        var mw = 0.0;
        foreach (var step in steps)
        {
            if (Math.Abs(step.Price - Price) <= tolerance)
                mw += Share * step.Mw;
            else if (step.Price < Price)
                mw += step.Mw;
        }

        return mw;
    }

    private static ProRataClearing Sharing(BidCurve offers, double price, double soldMw)
    {
        var cheaperMw = new ProRataClearing(price, 0).Award(offers.Steps);
        var withTiedMw = new ProRataClearing(price, 1).Award(offers.Steps);
        if (soldMw >= withTiedMw * (1 - RoundingShare))
            return new ProRataClearing(price, 1);
        if (soldMw <= cheaperMw * (1 + RoundingShare))
            return new ProRataClearing(price, 0);
        return new ProRataClearing(price, (soldMw - cheaperMw) / (withTiedMw - cheaperMw));
    }
}
