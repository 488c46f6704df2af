namespace StorageEval.Markets.Supply.Grid.Pricing;

/// <summary>How the day-ahead auction's prices are formed. No rule changes a dispatch or an award.</summary>
internal interface IPricingRule
{
    /// <summary>The same result at this rule's prices, given it at those with the commitment fixed.</summary>
    DayAheadResult Price(DayAheadResult cleared);
}
