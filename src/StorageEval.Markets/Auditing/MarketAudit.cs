namespace StorageEval.Markets.Auditing;

/// <summary>Checks a cleared day against what the assets say they did: supply equals demand, and payments equal receipts.</summary>
internal static class MarketAudit
{
    public static void Check(MarketSetup setup, ClearedDay day, IReadOnlyList<PortfolioStatement> statements, AuditLog log)
    {
        if (day.DayAhead is { } dayAhead)
        {
            var receipts = statements.Select(statement => statement.Day.DayAheadRevenue);
            Check("day-ahead market", dayAhead, null, setup.DayAhead!.ImpactPerMw, [.. statements.Select(statement => statement.Total.DayAheadMw)], receipts, log);
        }

        // Without a real-time market, what is delivered must be what was cleared a day ahead.
        var delivered = statements.Select(statement => statement.Total.NetMw).ToList();
        if (day.RealTime is { } realTime)
            Check("real-time market", realTime, day.DayAhead, setup.RealTime!.ImpactPerMw, delivered, statements.Select(statement => statement.Day.RealTimeRevenue), log);
        else
            Check("delivery", day.DayAhead!, null, setup.DayAhead!.ImpactPerMw, delivered, statements.Select(statement => statement.Day.DayAheadRevenue), log);
    }

    private static void Check(
        string who, ClearedMarket market, ClearedMarket? paidEarlier, double impactPerMw, List<double[]> portfolioMw, IEnumerable<double> receipts, AuditLog log)
    {
        var steps = portfolioMw[0].Length;
        var hours = market.StepHours * market.Prices.Length / steps;
        double payments = 0, turnover = receipts.Sum(Math.Abs);
        for (var step = 0; step < steps; step++)
        {
            var interval = step * market.Prices.Length / steps;
            var (price, baseline, clearedMw) = (market.Prices[interval], market.BaselinePrices[interval], market.StorageMw[interval]);
            var suppliedMw = portfolioMw.Sum(mw => mw[step]);
            var grossMw = 1e-3 + portfolioMw.Sum(mw => Math.Abs(mw[step]));
            log.Equal(who, "the storage power cleared", step, clearedMw, suppliedMw, grossMw);
            log.Equal(who, "the price", step, price, baseline - (impactPerMw * suppliedMw), Math.Abs(baseline) + (impactPerMw * grossMw));

            var earlierMw = paidEarlier?.StorageMw[step * paidEarlier.StorageMw.Length / steps] ?? 0;
            payments += price * (clearedMw - earlierMw) * hours;
            turnover += Math.Abs(price) * (grossMw + Math.Abs(earlierMw)) * hours;
        }

        log.Equal(who, "the assets' receipts", null, receipts.Sum(), payments, turnover);
    }
}
