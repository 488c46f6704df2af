namespace StorageEval.Markets.Rules;

/// <summary>The rules by which a run pays its storage assets.</summary>
internal sealed class SettlementRules(ISettlementRule[] rules)
{
    /// <inheritdoc cref="Supply.ISupplyModel.ReportsLostOpportunity"/>
    public bool ReportsLostOpportunity { get; init; }

    /// <inheritdoc cref="MarketSetup.RealTimeOnlyAdds"/>
    public bool RealTimeOnlyAdds { get; init; }

    public static SettlementRules Of(MarketSetup setup)
    {
        List<ISettlementRule> rules = [];
        if (setup.DayAhead is not null)
            rules.Add(new DayAheadSettlement());
        rules.Add(setup.RealTime is null ? new ImbalanceSettlement() : new RealTimeSettlement());
        if (setup.SellsServices())
            rules.Add(new ServiceSettlement());
        return new SettlementRules([.. rules, .. setup.FurtherSettlementRules])
        {
            ReportsLostOpportunity = setup.Supply.ReportsLostOpportunity,
            RealTimeOnlyAdds = setup.RealTimeOnlyAdds,
        };
    }

    /// <summary>The day's revenues, each in its account.</summary>
    public Earnings Revenues(Dispatch dispatch, ClearedDay day)
    {
        Span<double> accounts = stackalloc double[(int)RevenueAccount.Other + 1];
        foreach (var rule in rules)
            accounts[(int)rule.Account] += rule.Payment(dispatch, day);
        return new Earnings
        {
            DayAheadRevenue = accounts[(int)RevenueAccount.DayAhead],
            RealTimeRevenue = accounts[(int)RevenueAccount.RealTime],
            ServiceRevenue = accounts[(int)RevenueAccount.Services],
            OtherRevenue = accounts[(int)RevenueAccount.Other],
        };
    }
}
