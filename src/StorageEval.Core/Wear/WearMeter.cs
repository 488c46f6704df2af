using StorageEval.Core.Assets;

namespace StorageEval.Core.Wear;

/// <summary>Counts a store's cycles as its steps stream by, including those within a step that its state of charge does not show.</summary>
internal sealed class WearMeter
{
    private const double Dust = 1e-9;

    private readonly StorageAsset _asset;
    private readonly double _depthExponent;
    private readonly Rainflow _rainflow;
    private double _soc;
    private double _withinSteps;

    public WearMeter(StorageAsset asset, double depthExponent)
    {
        (_asset, _depthExponent, _rainflow) = (asset, depthExponent, new Rainflow(depthExponent));
        _soc = asset.InitialMwh / asset.EnergyMwh;
        _rainflow.Add(_soc);
    }

    public double EquivalentFullCycles => _rainflow.EquivalentFullCycles + _withinSteps;

    /// <summary>
    /// Takes some steps' closing states, and what was discharged in them at the grid side. Discharge that no fall in the
    /// state accounts for, as under regulation, counts as one shallow cycle in each step. Give the number of
    /// <paramref name="steps"/> where the states include turns within them.
    /// </summary>
    public void Add(IReadOnlyList<double> socMwh, double dischargedMwh, int? steps = null)
    {
        var unseen = dischargedMwh / _asset.DischargeEfficiency / _asset.EnergyMwh;
        foreach (var soc in socMwh.Select(mwh => mwh / _asset.EnergyMwh))
        {
            unseen -= Math.Max(0, _soc - soc);
            _rainflow.Add(_soc = soc);
        }

        var cycles = steps ?? socMwh.Count;
        if (unseen > Dust)
            _withinSteps += cycles * Math.Pow(unseen / cycles, _depthExponent);
    }

    public SavedWear Save() => new(_soc, _withinSteps, _rainflow.Save());

    public void Restore(SavedWear saved)
    {
        _soc = saved.Soc;
        _withinSteps = saved.CyclesWithinSteps;
        _rainflow.Restore(saved.Rainflow);
    }
}
