namespace StorageEval.Markets.Rules;

/// <summary>The price of a service drops as storage sells it, but no further than to zero.</summary>
internal static class ServicePriceFloor
{
    public static double PriceDrop(PriceImpact impact, int step, double soldMw, double baselinePrice) =>
        Math.Min(impact.PriceDrop(step, soldMw), Math.Max(baselinePrice, 0));

    public static double Price(PriceImpact impact, int step, double soldMw, double baselinePrice) =>
        baselinePrice - PriceDrop(impact, step, soldMw, baselinePrice);
}
