namespace StorageEval.Markets.Clearing;

/// <summary>Two settlements: the award at the day-ahead price, and physical output less the award at the real-time price.</summary>
internal static class Settlement
{
    public static Ledger Of(Dispatch dispatch, ClearedDay day, double wearCostPerMwh)
    {
        var hours = day.Delivery().StepHours;
        var stepsPerAward = dispatch.NetMw.Length / (day.DayAhead?.Prices.Length ?? 1);
        double dayAhead = 0, realTime = 0, chargedMwh = 0, dischargedMwh = 0;
        for (var step = 0; step < dispatch.NetMw.Length; step++)
        {
            var (awardMwh, netMwh) = (dispatch.DayAheadMw[step] * hours, dispatch.NetMw[step] * hours);
            dayAhead += awardMwh * (day.DayAhead?.Prices[step / stepsPerAward] ?? 0);
            realTime += (netMwh - awardMwh) * (day.RealTime?.Prices[step] ?? 0);
            chargedMwh += Math.Max(-netMwh, 0);
            dischargedMwh += Math.Max(netMwh, 0);
        }

        return new Ledger(dayAhead, realTime, wearCostPerMwh * (chargedMwh + dischargedMwh), chargedMwh, dischargedMwh);
    }
}
