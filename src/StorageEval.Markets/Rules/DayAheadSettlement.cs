namespace StorageEval.Markets.Rules;

/// <summary>Pays the day-ahead award at the day-ahead price.</summary>
internal sealed class DayAheadSettlement : ISettlementRule
{
    public RevenueAccount Account => RevenueAccount.DayAhead;

    public double Payment(Dispatch dispatch, ClearedDay day)
    {
        var prices = day.DayAhead!.Prices;
        var awardMw = dispatch.DayAheadMw;
        var hours = day.Delivery().StepHours;
        var stepsPerPrice = awardMw.Length / prices.Length;
        var payment = 0.0;
        for (var step = 0; step < awardMw.Length; step++)
            payment += awardMw[step] * hours * prices[step / stepsPerPrice];
        return payment;
    }
}
