using StorageEval.Optimization.Dispatch;

namespace StorageEval.Optimization.Services;

/// <summary>
/// Steers all that crosses the connection by a carbon price, given per MWh for each step.
/// Nobody pays it, so it is no part of the profit.
/// </summary>
internal sealed class CarbonPriceService(double[] pricePerMwh) : IService
{
    public double[] PricePerMwh => pricePerMwh;

    public void Complete(DispatchModel model)
    {
        for (var step = 0; step < model.Steps; step++)
            model.Preference.Add(model.ExportMw(step), pricePerMwh[step] * model.StepHours);
    }
}
