using StorageEval.Core.Records;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Programs;

namespace StorageEval.Optimization.Services;

internal enum DeferralPayment
{
    /// <summary>Each MWh delivered is paid.</summary>
    Partial,

    /// <summary>A request is paid only if it is met in full in all its steps.</summary>
    AllOrNothing,
}

/// <summary>
/// A utility's request for discharge that lets it put off an investment:
/// a paid floor on the stores' scheduled net power, which may be declined.
/// </summary>
/// <param name="RequestMw">Zero where nothing is asked.</param>
/// <param name="StartsRequest">True in the first step of each request.</param>
/// <param name="PricePerMwh">Paid on top of the energy's own price.</param>
/// <param name="Payment">The form.</param>
[StoredName("deferral")]
internal sealed record DeferralService(
    double[] RequestMw,
    bool[] StartsRequest,
    double PricePerMwh,
    DeferralPayment Payment
) : IService, IServiceInput
{
    public const string Account = "deferral";

    /// <summary>Under compulsion, the reading of what one more MW delivered would gain.</summary>
    public const string Marginal = "deferral marginal gain";

    /// <summary>Compels this share of every request, to find what meeting it costs.</summary>
    public double? CompelledShare { get; init; }

    public string Name => Account;

    public bool JoinsAssets => true;

    public IService For(int first, int count) =>
        this with
        {
            RequestMw = RequestMw[first..(first + count)],
            StartsRequest = StartsRequest[first..(first + count)],
        };

    public void AddTo(DispatchModel model)
    {
        var deliveredMw = new Variable?[model.Steps];
        foreach (var step in Enumerable.Range(0, model.Steps).Where(step => RequestMw[step] > 0))
        {
            var leastMw = RequestMw[step] * (CompelledShare ?? 0);
            var mostMw = RequestMw[step] * (CompelledShare ?? 1);
            var delivered = model.Program.AddVariable(leastMw, mostMw, unit: RequestMw[step]);
            deliveredMw[step] = delivered;
            model.Ledger.Add(Account, step, delivered * (PricePerMwh * model.StepHours));
        }

        model.Readings.Add(new(new(Account, null), deliveredMw));
        if (CompelledShare is not null)
            model.Readings.Add(new(new(Marginal, null), deliveredMw) { IsMarginal = true });
    }

    public void Complete(DispatchModel model)
    {
        var deliveries = model.Readings.Find(reading => reading.Key.Name == Account)!.ByStep;
        var chargeMw = model.Stores.Sum(store => store.Asset.ChargeMw);
        var isCompelled = CompelledShare is not null;
        Variable? accepted = null;
        for (var step = 0; step < model.Steps; step++)
        {
            if (deliveries[step] is not { } deliveredMw)
                continue;

            // Where nothing is delivered the floor gives way, so that the stores may charge.
            var givenWayMw = model.Program.AddVariable(0, isCompelled ? 0 : chargeMw, unit: chargeMw);
            var scheduledMw = Linear.Sum(model.Stores.Select(store => store.ScheduledMw(step)));
            model.Program.AddAtLeast(scheduledMw.Add(givenWayMw), deliveredMw);
            if (isCompelled)
                continue;

            // The floor implies this, but the relaxation does not.
            model.Program.AddAtMost(deliveredMw, Linear.Sum(model.Stores.Select(store => store.DischargeMw[step])));
            if (chargeMw > 0)
                ExclusionService.KeepApart(model.Program, deliveredMw, givenWayMw);
            if (Payment == DeferralPayment.AllOrNothing)
            {
                // One binary variable accepts or declines all the steps of a request.
                if (StartsRequest[step] || accepted is null)
                    accepted = model.Program.AddBinary();
                model.Program.AddEqual(deliveredMw, accepted.Value * RequestMw[step]);
            }
        }
    }
}
