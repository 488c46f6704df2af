namespace StorageEval.Markets.Rules;

/// <summary>Pays physical output less the day-ahead award at the real-time price.</summary>
internal sealed class RealTimeSettlement : ISettlementRule
{
    public RevenueAccount Account => RevenueAccount.RealTime;

    public double Payment(Dispatch dispatch, ClearedDay day)
    {
        var market = day.RealTime!;
        var payment = 0.0;
        for (var step = 0; step < market.Prices.Length; step++)
            payment += (dispatch.NetMw[step] - dispatch.DayAheadMw[step]) * market.StepHours * market.Prices[step];
        return payment;
    }
}
