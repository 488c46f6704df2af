using NodaTime;
using StorageEval.Core.Finance;
using StorageEval.Core.Wear;

namespace StorageEval.Studies.Common.Finance;

/// <summary>One asset's day, as a study reports it.</summary>
/// <param name="Date">The local date.</param>
/// <param name="Hours">The hours simulated on it.</param>
/// <param name="Revenue">By service: net of energy bought and of penalties, and before any degradation cost.</param>
/// <param name="DischargedMwh">At the grid side.</param>
/// <param name="ChargingCost">
/// What the energy charged cost, which is already netted in the revenue; null if not known.
/// </param>
/// <param name="SocMwh">Stored energy at the end of each step; null if the study counts the cycles itself.</param>
internal sealed record AssetDay(
    LocalDate Date,
    double Hours,
    IReadOnlyList<double> Revenue,
    double DischargedMwh,
    double? ChargingCost,
    IReadOnlyList<double>? SocMwh
);

/// <summary>One asset's running totals, whose size does not grow with the days.</summary>
internal sealed class AssetBook(FinancedAsset financed, int serviceCount)
{
    private readonly double[] _revenue = new double[serviceCount];
    private readonly WearMeter _wear = new(financed.Asset, financed.Costs.DepthExponent);
    private double _dischargedMwh;
    private double? _chargingCost = 0;

    public int Days { get; private set; }

    public double Years { get; private set; }

    public void Add(AssetDay day)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(day.Revenue.Count, _revenue.Length);
        for (var service = 0; service < _revenue.Length; service++)
            _revenue[service] += day.Revenue[service];
        _dischargedMwh += day.DischargedMwh;
        _chargingCost += day.ChargingCost;
        Days++;
        Years += Annualising.Years(day.Date, day.Hours);
        if (day.SocMwh is not null)
            _wear.Add(day.SocMwh, day.DischargedMwh);
    }

    public SavedAssetBook Save() => new(Days, Years, [.. _revenue], _dischargedMwh, _chargingCost, _wear.Save());

    public void Restore(SavedAssetBook saved)
    {
        Days = saved.Days;
        Years = saved.Years;
        saved.Revenue.CopyTo(_revenue, 0);
        _dischargedMwh = saved.DischargedMwh;
        _chargingCost = saved.ChargingCost;
        _wear.Restore(saved.Wear);
    }

    /// <summary>The totals scaled to one year.</summary>
    public Project ToProject(FinancePlan plan, double? equivalentFullCycles) =>
        new()
        {
            PowerKw = financed.PowerKw,
            EnergyKwh = financed.EnergyKwh,
            Costs = financed.Costs,
            Years = plan.Terms.ProjectYears!.Value,
            Revenue = [.. plan.Services.Zip(_revenue, (service, amount) => (service, amount / Years))],
            DischargedMwh = _dischargedMwh / Years,
            ChargingCost = _chargingCost / Years,
            EquivalentFullCycles = (equivalentFullCycles ?? _wear.EquivalentFullCycles) / Years,
        };
}
