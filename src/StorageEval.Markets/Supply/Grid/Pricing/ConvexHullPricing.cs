namespace StorageEval.Markets.Supply.Grid.Pricing;

/// <summary>
/// Takes the prices that maximise the Lagrangian dual of the commitment, and so leave the least lost opportunity.
/// </summary>
/// <param name="MaxRounds">The search ends after this many rounds, even if its gap is still open.</param>
internal sealed record ConvexHullPricing(int MaxRounds = 200) : IPricingRule
{
    public DayAheadResult Price(DayAheadResult cleared)
    {
        using var search = new ConvexHullSearch(cleared);
        return search.Run(MaxRounds).Reprice(cleared);
    }
}
