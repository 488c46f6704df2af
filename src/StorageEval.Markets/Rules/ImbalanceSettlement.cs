namespace StorageEval.Markets.Rules;

/// <summary>
/// Without a real-time market, settles the part of an award that was not delivered: at the imbalance price or the
/// day-ahead price, whichever is worse for the asset, so that failing to deliver never pays.
/// </summary>
internal sealed class ImbalanceSettlement : ISettlementRule
{
    public RevenueAccount Account => RevenueAccount.RealTime;

    public double Payment(Dispatch dispatch, ClearedDay day)
    {
        var market = day.DayAhead!;
        var payment = 0.0;
        for (var step = 0; step < market.Prices.Length; step++)
        {
            var extraMwh = (dispatch.NetMw[step] - dispatch.DayAheadMw[step]) * market.StepHours;
            var imbalancePrice = day.ImbalancePrices?[step] ?? market.Prices[step];
            payment += Math.Min(extraMwh * imbalancePrice, extraMwh * market.Prices[step]);
        }

        return payment;
    }
}
