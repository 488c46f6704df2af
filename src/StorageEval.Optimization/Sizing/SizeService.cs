using StorageEval.Core.Assets;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Programs;
using StorageEval.Optimization.Services;

namespace StorageEval.Optimization.Sizing;

/// <summary>What running a store costs, and how much of it its life allows.</summary>
/// <param name="CostPerMwh">On each MWh discharged.</param>
/// <param name="CyclesPerHour">In nameplate energies drawn; null if cycles do not wear it.</param>
internal readonly record struct CyclingTerms(double CostPerMwh, double? CyclesPerHour);

/// <summary>
/// Makes the size of a model's one store a set of variables, whose marginals say what a larger store would add.
/// </summary>
/// <param name="cycling">What running it costs.</param>
/// <param name="capacity">The terms of any capacity that it sells.</param>
/// <param name="keepsReserve">Whether sizes have a reserve.</param>
/// <param name="sharesRating">
/// Adds that charge and discharge share one rating, which narrows the relaxation where wasting energy could pay.
/// </param>
internal sealed class SizeService(CyclingTerms cycling, CapacityTerms? capacity, bool keepsReserve, bool sharesRating)
    : IService
{
    // Stops the store from cycling for nothing.
    private const double TieCostPerMwh = 1e-4;

    private Variable _powerMw;
    private Variable _energyMwh;
    private Variable _reserveMwh;

    public void AddTo(DispatchModel model)
    {
        var store = model.Stores[0];
        var asset = store.Asset;
        (_powerMw, _energyMwh) = store.DecideSize();
        _reserveMwh = model.Program.AddVariable(0, 0, store.UnitMw * model.StepHours);
        if (keepsReserve)
        {
            for (var step = 0; step < model.Steps; step++)
                store.HeldMwh.Add(step, _reserveMwh);
        }

        // It starts and ends halfway between its reserve and full.
        model.Program.AddEqual(
            store.StartMwh * 2,
            (_energyMwh * ((asset.MinMwh + asset.MaxMwh) / asset.EnergyMwh)) + _reserveMwh
        );
    }

    public void Complete(DispatchModel model)
    {
        var store = model.Stores[0];
        var dischargedMwh = Linear.Sum(Enumerable.Range(0, model.Steps).Select(store.OutMw)) * model.StepHours;
        model.Preference.Add(dischargedMwh, -(cycling.CostPerMwh + TieCostPerMwh));
        if (sharesRating)
        {
            for (var step = 0; step < model.Steps; step++)
                model.Program.AddAtMost(store.ChargeMw[step] + store.DischargeMw[step], _powerMw);
        }

        if (cycling.CyclesPerHour is { } cycles)
            model.Program.AddAtMost(
                dischargedMwh / store.Asset.DischargeEfficiency,
                _energyMwh * (cycles * model.Steps * model.StepHours)
            );
        if (capacity is not null)
            LimitOffers(model, store.Asset, capacity.RequiredHours);
    }

    public void Fix(MathProgram program, StorageSize size)
    {
        program.Fix(_powerMw, size.PowerKw / 1000);
        program.Fix(_energyMwh, size.EnergyKwh / 1000);
        program.Fix(_reserveMwh, size.ReserveKwh / 1000);
    }

    public Tangent TangentAt(StorageSize size, Solution solution, double baseline) =>
        new(
            size,
            solution.Objective - baseline,
            solution.Marginal(_powerMw) / 1000,
            solution.Marginal(_energyMwh) / 1000,
            solution.Marginal(_reserveMwh) / 1000
        );

    /// <summary>The capacity service bounds its offers by the largest size only.</summary>
    private void LimitOffers(DispatchModel model, StorageAsset asset, double requiredHours)
    {
        foreach (var offer in model.Commitments.Where(commitment => commitment.Key.Name == CapacityService.Offered))
        {
            model.Program.AddAtMost(offer.Variable, _powerMw);
            model.Program.AddAtMost(
                (offer.Variable * (requiredHours / asset.DischargeEfficiency)) + _reserveMwh,
                _energyMwh * ((asset.MaxMwh - asset.MinMwh) / asset.EnergyMwh)
            );
        }
    }
}

/// <summary>A value at one size, and its slopes there. A concave value lies nowhere above it.</summary>
internal readonly record struct Tangent(
    StorageSize Size,
    double Value,
    double PerKw,
    double PerKwh,
    double PerReserveKwh
)
{
    public double At(StorageSize other) =>
        Value
        + (PerKw * (other.PowerKw - Size.PowerKw))
        + (PerKwh * (other.EnergyKwh - Size.EnergyKwh))
        + (PerReserveKwh * (other.ReserveKwh - Size.ReserveKwh));
}
