namespace StorageEval.Markets.Rules;

/// <summary>Pays each award of reserve, regulation or capacity at its price.</summary>
internal sealed class ServiceSettlement : ISettlementRule
{
    public RevenueAccount Account => RevenueAccount.Services;

    public double Payment(Dispatch dispatch, ClearedDay day)
    {
        var payment = 0.0;
        for (var service = 0; service < day.Services.Length; service++)
            payment += day.Services[service].Revenue(dispatch, service);
        return payment;
    }
}
