namespace StorageEval.Markets.Supply.Grid.Pricing;

/// <summary>Keeps the duals of the dispatch, in which every unit's commitment is fixed.</summary>
internal sealed class FixedCommitmentPricing : IPricingRule
{
    public DayAheadResult Price(DayAheadResult cleared) => cleared;
}
