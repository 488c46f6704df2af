namespace StorageEval.Markets.Rules;

/// <summary>One payment to a storage asset for a day, or one charge.</summary>
internal interface ISettlementRule
{
    /// <summary>Where the payment is booked. The audit holds the other accounts to the cleared prices.</summary>
    RevenueAccount Account => RevenueAccount.Other;

    /// <summary>Negative for a charge.</summary>
    double Payment(Dispatch dispatch, ClearedDay day);
}

internal enum RevenueAccount
{
    DayAhead,
    RealTime,
    Services,
    Other,
}
