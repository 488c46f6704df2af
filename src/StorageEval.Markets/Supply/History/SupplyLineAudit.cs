using StorageEval.Core.Auditing;

namespace StorageEval.Markets.Supply.History;

/// <summary>Checks that each price lies on its supply line. It shares no arithmetic with the clearing.</summary>
internal static class SupplyLineAudit
{
    /// <summary>The day starts at the steps given, in the markets that there are.</summary>
    public static void Check(
        MarketSetup setup,
        ClearedDay day,
        int firstDayAheadStep,
        int firstRealTimeStep,
        AuditLog log
    )
    {
        if (day.DayAhead is { } dayAhead)
            CheckEnergy("day-ahead market", dayAhead, setup.DayAhead!, firstDayAheadStep, log);
        if (day.RealTime is { } realTime)
            CheckEnergy("real-time market", realTime, setup.RealTime!, firstRealTimeStep, log);
        foreach (var (service, cleared) in setup.Services.Zip(day.Services))
            CheckService(service, cleared.Market, firstDayAheadStep, log);
    }

    private static void CheckEnergy(string who, ClearedMarket market, PriceHistory history, int first, AuditLog log)
    {
        var floor = history.Limits.Floor ?? double.MinValue;
        var cap = history.Limits.Cap ?? double.MaxValue;
        foreach (var (step, price) in market.Prices.Index())
        {
            var baseline = history.Baseline[0][first + step];
            var onLine = baseline - DropAt(history.Impact, first + step, market.StorageMw[step]);
            var expected = Math.Max(floor, Math.Min(onLine, cap));
            log.Equal(who, "the price", step, price, expected, Math.Abs(baseline) + Math.Abs(onLine));
        }
    }

    private static void CheckService(ServiceMarket service, ClearedMarket market, int first, AuditLog log)
    {
        foreach (var (step, baseline) in market.BaselinePrices.Index())
        {
            var onLine = baseline - DropAt(service.Impact, first + step, market.StorageMw[step]);
            var expected = Math.Max(onLine, Math.Min(baseline, 0));
            log.Equal(
                service.Terms.Name,
                "the price",
                step,
                market.Prices[step],
                expected,
                Math.Abs(baseline) + Math.Abs(onLine)
            );
        }
    }

    /// <summary>Adds up each piece's slope times the part of the way from zero that lies on that piece.</summary>
    private static double DropAt(PriceImpact impact, int step, double soldMw)
    {
        var slopes = impact.SlopePerMw;
        var points = impact.CurveOfStep?[step] ?? impact.Curve;
        if (points.Length == 0)
            return soldMw * slopes[Math.Min(step, slopes.Length - 1)];

        var drop = 0.0;
        for (var piece = 1; piece < points.Length; piece++)
        {
            var slope =
                (points[piece].PriceDrop - points[piece - 1].PriceDrop) / (points[piece].Mw - points[piece - 1].Mw);
            var fromMw = piece == 1 ? double.NegativeInfinity : points[piece - 1].Mw;
            var toMw = piece == points.Length - 1 ? double.PositiveInfinity : points[piece].Mw;
            drop += slope * (Math.Clamp(soldMw, fromMw, toMw) - Math.Clamp(0, fromMw, toMw));
        }

        return drop;
    }
}
