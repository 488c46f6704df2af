using StorageEval.Core.Auditing;
using StorageEval.Markets.Rules;
using StorageEval.Markets.Supply.Grid.Audit;

namespace StorageEval.Markets.Supply.Grid;

/// <summary>
/// Checks a cleared day against physics, the reserve rules, the offers and its accounts. The checks have their own
/// arithmetic: what the clearing, the power flow and the accounts give is only ever the thing that is checked.
/// </summary>
internal static class GridAudit
{
    public static void Check(GridMarket market, GridDayResult day, AuditLog log)
    {
        var grid = market.Setup.Grid;
        List<AuditedMarket> markets =
        [
            AuditedMarket.DayAhead(DayAheadAtFixedCommitment(day), market.Setup.Rules.PriceLimits),
        ];
        if (day.RealTime is not null)
            markets.Add(AuditedMarket.RealTime(day.RealTime, market.Setup.RealTime!.PriceLimits));
        if (day.Replacement is not null)
            markets.Add(AuditedMarket.Reliability(day.Replacement));

        foreach (var audited in markets)
        {
            for (var unit = 0; unit < grid.Generators.Length; unit++)
                new UnitAudit(grid, unit, day.Offers[unit], audited, log).Check();
            for (var step = 0; step < audited.Cleared.Intervals.Length; step++)
                new IntervalAudit(grid, audited, step, log).Check();
        }

        if (day.Repricing is { } repricing)
            new PricingAudit(grid, repricing, log).Check(published: day.DayAhead);
        if (market.Setup.Rules.SurvivesOutages)
            new ContingencyAudit(grid, log).Check(markets, claimedFactors: market.Flow.OutageFactors);
        new AccountsAudit(grid, day, log).Check(claimed: GridAccounts.Of(grid, day));
    }

    /// <summary>Under any rule, it is the prices with the commitment fixed that must support the dispatch.</summary>
    private static ClearedGrid DayAheadAtFixedCommitment(GridDayResult day)
    {
        if (day.Repricing is not { AtFixedCommitment.Day.Intervals: var priced })
            return day.DayAhead;
        var intervals = day.DayAhead.Intervals.Zip(priced, (settled, first) =>
            settled.At(StepPrices.Of(first), PriceLimits.None)
        );
        return day.DayAhead with { Intervals = [.. intervals] };
    }
}
