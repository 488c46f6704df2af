namespace StorageEval.Markets.Rules;

/// <summary>Without a real-time market, settles the part of an award that was not delivered.</summary>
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
            var price = day.ImbalancePrices?[step] ?? market.Prices[step];

            // Energy bought but not taken is never sold back at a gain, or a high imbalance price would reward it.
            if (extraMwh > 0)
                price = Math.Min(price, market.Prices[step]);
            payment += extraMwh * price;
        }

        return payment;
    }
}
