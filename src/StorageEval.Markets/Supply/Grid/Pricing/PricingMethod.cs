namespace StorageEval.Markets.Supply.Grid.Pricing;

/// <summary>How a grid's day-ahead prices are formed.</summary>
internal enum PricingMethod
{
    /// <summary>Marginal costs with every unit's commitment fixed.</summary>
    FixedCommitment,

    /// <summary>Marginal costs with units free to be committed in part.</summary>
    Relaxed,

    /// <summary>The prices that leave the least lost opportunity.</summary>
    ConvexHull,
}

internal static class PricingMethods
{
    public static IPricingRule Rule(this PricingMethod method) =>
        method switch
        {
            PricingMethod.FixedCommitment => new FixedCommitmentPricing(),
            PricingMethod.Relaxed => new RelaxedPricing(),
            PricingMethod.ConvexHull => new ConvexHullPricing(),
            _ => throw new ArgumentOutOfRangeException(nameof(method)),
        };
}
