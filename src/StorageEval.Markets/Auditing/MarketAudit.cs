namespace StorageEval.Markets.Auditing;

/// <summary>Checks a cleared day against what the assets say they did, and against the supply side's prices.</summary>
internal static class MarketAudit
{
    /// <summary>At one node, supply equals demand and payments equal receipts.</summary>
    public static void CheckBalance(ClearedDay day, IReadOnlyList<PortfolioStatement> statements, AuditLog log)
    {
        // Bids that cancel out leave rounding in proportion to the energy behind them, not to what is left.
        var dustMw =
            1e-3
            + (
                1e-3
                * statements.Sum(statement =>
                    statement.Total.SocMwh.Max() + statement.Day.ChargedMwh + statement.Day.DischargedMwh
                )
            );
        if (day.DayAhead is { } dayAhead)
            Check(
                "day-ahead market",
                dayAhead,
                null,
                statement => statement.Total.DayAheadMw,
                statement => statement.Day.DayAheadRevenue
            );
        if (day.RealTime is { } realTime)
            Check(
                "real-time market",
                realTime,
                day.DayAhead,
                statement => statement.Total.NetMw,
                statement => statement.Day.RealTimeRevenue
            );
        foreach (var (index, service) in day.Services.Index())
            Check(service.Terms.Name, service.Market, null, statement => statement.Total.ServiceMw[index], null);

        void Check(
            string who,
            ClearedMarket market,
            ClearedMarket? paidEarlier,
            Func<PortfolioStatement, double[]> mwOf,
            Func<PortfolioStatement, double>? receiptsOf
        )
        {
            var steps = mwOf(statements[0]).Length;
            var hours = market.StepHours * market.Prices.Length / steps;
            double payments = 0,
                turnover = 0;
            for (var step = 0; step < steps; step++)
            {
                var interval = step * market.Prices.Length / steps;
                var grossMw = dustMw + statements.Sum(statement => Math.Abs(mwOf(statement)[step]));
                log.Equal(
                    who,
                    "the storage power cleared",
                    step,
                    market.StorageMw[interval],
                    statements.Sum(statement => mwOf(statement)[step]),
                    grossMw
                );

                var earlierMw = paidEarlier?.StorageMw[step * paidEarlier.StorageMw.Length / steps] ?? 0;
                payments += market.Prices[interval] * (market.StorageMw[interval] - earlierMw) * hours;
                turnover += Math.Abs(market.Prices[interval]) * (grossMw + Math.Abs(earlierMw)) * hours;
            }

            if (receiptsOf is not null)
                log.Equal(
                    who,
                    "the assets' receipts",
                    null,
                    statements.Sum(receiptsOf),
                    payments,
                    turnover + statements.Sum(statement => Math.Abs(receiptsOf(statement)))
                );
        }
    }

    /// <summary>Each price lies on its supply line; the day starts at the steps given.</summary>
    public static void CheckPrices(
        MarketSetup setup,
        ClearedDay day,
        int? firstDayAheadStep,
        int? firstRealTimeStep,
        AuditLog log
    )
    {
        if (day.DayAhead is { } dayAhead)
            Check("day-ahead market", dayAhead, setup.DayAhead!.Impact, firstDayAheadStep!.Value, stopsAtZero: false);
        if (day.RealTime is { } realTime)
            Check("real-time market", realTime, setup.RealTime!.Impact, firstRealTimeStep!.Value, stopsAtZero: false);
        foreach (var (service, cleared) in setup.Services.Zip(day.Services))
            Check(service.Terms.Name, cleared.Market, service.Impact, firstDayAheadStep!.Value, stopsAtZero: true);

        void Check(string who, ClearedMarket market, PriceImpact impact, int first, bool stopsAtZero)
        {
            foreach (var (step, baseline) in market.BaselinePrices.Index())
            {
                var onLine = baseline - impact.Fall(first + step, market.StorageMw[step]);
                log.Equal(
                    who,
                    "the price",
                    step,
                    market.Prices[step],
                    stopsAtZero ? Math.Max(onLine, Math.Min(baseline, 0)) : onLine,
                    Math.Abs(baseline) + Math.Abs(onLine)
                );
            }
        }
    }
}
