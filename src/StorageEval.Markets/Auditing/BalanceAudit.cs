using StorageEval.Core.Auditing;
using StorageEval.Markets.Participants.Aggregators;

namespace StorageEval.Markets.Auditing;

/// <summary>Checks that at one node the power cleared is what the assets moved, and that payments equal receipts.</summary>
internal sealed class BalanceAudit(ClearedDay day, IReadOnlyList<PortfolioStatement> statements, AuditLog log)
{
    /// <summary>Bids that cancel out leave rounding in proportion to the energy behind them, not to what is left.</summary>
    private readonly double _leastScaleMw =
        1e-3 * (1 + statements.Sum(one => one.Total.SocMwh.Max() + one.Earned.ChargedMwh + one.Earned.DischargedMwh));

    public void Check()
    {
        if (day.DayAhead is { } dayAhead)
        {
            CheckPower("day-ahead market", dayAhead, total => total.DayAheadMw);
            CheckMoney("day-ahead market", dayAhead, null, total => total.DayAheadMw, earned => earned.DayAheadRevenue);
        }

        if (day.RealTime is { } realTime)
        {
            CheckPower("real-time market", realTime, total => total.NetMw);
            CheckMoney(
                "real-time market",
                realTime,
                day.DayAhead,
                total => total.NetMw,
                earned => earned.RealTimeRevenue
            );
        }

        foreach (var (index, service) in day.Services.Index())
        {
            CheckPower(service.Terms.Name, service.Market, total => total.ServiceMw[index]);
            if (service.Held is { } held)
                CheckPower($"{service.Terms.Name} as held", held, total => total.HeldServiceMw[index]);
        }
    }

    private void CheckPower(string who, ClearedMarket market, Func<Dispatch, double[]> mwOf)
    {
        var steps = mwOf(statements[0].Total).Length;
        for (var step = 0; step < steps; step++)
        {
            var clearedMw = market.StorageMw[step * market.StorageMw.Length / steps];
            var movedMw = statements.Sum(one => mwOf(one.Total)[step]);
            log.Equal(who, "the storage power cleared", step, clearedMw, movedMw, GrossMw(mwOf, step));
        }
    }

    /// <summary>A market pays for what it clears beyond an earlier market, if there is one.</summary>
    private void CheckMoney(
        string who,
        ClearedMarket market,
        ClearedMarket? earlier,
        Func<Dispatch, double[]> mwOf,
        Func<Earnings, double> receiptsOf
    )
    {
        var steps = mwOf(statements[0].Total).Length;
        var hours = market.StepHours * market.Prices.Length / steps;
        var payments = 0.0;
        var turnover = statements.Sum(one => Math.Abs(receiptsOf(one.Earned)));
        for (var step = 0; step < steps; step++)
        {
            var interval = step * market.Prices.Length / steps;
            var earlierMw = earlier?.StorageMw[step * earlier.StorageMw.Length / steps] ?? 0;
            payments += market.Prices[interval] * (market.StorageMw[interval] - earlierMw) * hours;
            turnover += Math.Abs(market.Prices[interval]) * (GrossMw(mwOf, step) + Math.Abs(earlierMw)) * hours;
        }

        log.Equal(who, "the assets' receipts", null, statements.Sum(one => receiptsOf(one.Earned)), payments, turnover);
    }

    private double GrossMw(Func<Dispatch, double[]> mwOf, int step) =>
        _leastScaleMw + statements.Sum(one => Math.Abs(mwOf(one.Total)[step]));
}
