using StorageEval.Core.Assets;
using StorageEval.Core.Input;
using StorageEval.Core.Settings;

namespace StorageEval.Studies.Common;

/// <summary>A storage asset in a scenario, or a row of an asset table.</summary>
internal class AssetSettings : Section
{
    public const double MinSize = 1e-6;
    public const double MaxPowerMw = 1e6;
    public const double MaxEnergyMwh = 1e9;
    public const int MaxAssets = 1_000_000;

    public required string Name { get; set; }

    /// <summary>The rating in both directions, unless one has its own.</summary>
    [Bounds(MinSize, MaxPowerMw)]
    public double? PowerMw { get; set; }

    [Bounds(MinSize, MaxPowerMw)]
    public double? ChargePowerMw { get; set; }

    [Bounds(MinSize, MaxPowerMw)]
    public double? DischargePowerMw { get; set; }

    [Bounds(MinSize, MaxEnergyMwh)]
    public required double EnergyMwh { get; set; }

    [Bounds(0.01, 1)]
    public double ChargeEfficiency { get; set; } = 0.95;

    [Bounds(0.01, 1)]
    public double DischargeEfficiency { get; set; } = 0.95;

    [Bounds(0, 1)]
    public double InitialSoc { get; set; } = 0.5;

    [Bounds(0, 1)]
    public double MinSoc { get; set; }

    [Bounds(0, 1)]
    public double MaxSoc { get; set; } = 1;

    /// <summary>The share of stored energy lost in an hour.</summary>
    [Bounds(0, 0.5)]
    public double SelfDischargePerHour { get; set; }

    /// <summary>On each MWh charged and each MWh discharged, at the grid side.</summary>
    [Bounds(0, 1e9)]
    public double DegradationCostPerMwh { get; set; }

    [Bounds(0, MaxPowerMw)]
    public double MinChargeMw { get; set; }

    [Bounds(0, MaxPowerMw)]
    public double MinDischargeMw { get; set; }

    /// <summary>How many such assets there are.</summary>
    [Bounds(1, MaxAssets)]
    public int Count { get; set; } = 1;

    /// <summary>The assets that this entry stands for; several are numbered after its name.</summary>
    internal IEnumerable<StorageAsset> ToAssets()
    {
        var asset = ToAsset();
        return Count == 1 ? [asset] : Enumerable.Range(1, Count).Select(number => asset with { Name = Numbered(Name, number, Count) });
    }

    /// <summary>Pads the number, so that names sort in numerical order.</summary>
    internal static string Numbered(string name, int number, int count) => $"{name}-{$"{number}".PadLeft($"{count}".Length, '0')}";

    internal override void Complete(Findings findings)
    {
        if ((ChargePowerMw ?? PowerMw) is null || (DischargePowerMw ?? PowerMw) is null)
        {
            findings.Refuse(Place, $"asset '{Name}' has no rating; give 'power_mw', or both 'charge_power_mw' and 'discharge_power_mw'.");
            return;
        }

        var asset = ToAsset();
        if (MinSoc >= MaxSoc)
            Refuse(nameof(MinSoc), $"min_soc {MinSoc} must be below max_soc {MaxSoc}");
        else if (InitialSoc < MinSoc || InitialSoc > MaxSoc)
            Refuse(nameof(InitialSoc), $"initial_soc {InitialSoc} must lie from min_soc {MinSoc} to max_soc {MaxSoc}");
        if (MinChargeMw > asset.ChargeMw)
            Refuse(nameof(MinChargeMw), $"min_charge_mw {MinChargeMw} must not exceed the charge rating of {asset.ChargeMw} MW");
        if (MinDischargeMw > asset.DischargeMw)
            Refuse(nameof(MinDischargeMw), $"min_discharge_mw {MinDischargeMw} must not exceed the discharge rating of {asset.DischargeMw} MW");

        // Plans head for initial_soc. One that can never be held would have the asset charge flat out for ever.
        var leakMw = -Math.Log(1 - SelfDischargePerHour) * asset.InitialMwh;
        if (leakMw > asset.ChargeMw * ChargeEfficiency)
            Refuse(nameof(SelfDischargePerHour), $"it loses {leakMw:G4} MW at initial_soc, more than it can charge; lower self_discharge_per_hour or initial_soc");

        void Refuse(string property, string cause) => findings.Refuse(PlaceOf(property), $"asset '{Name}': {cause}.");
    }

    private StorageAsset ToAsset() => new()
    {
        Name = Name,
        ChargeMw = ChargePowerMw ?? PowerMw ?? 0,
        DischargeMw = DischargePowerMw ?? PowerMw ?? 0,
        EnergyMwh = EnergyMwh,
        MinMwh = MinSoc * EnergyMwh,
        MaxMwh = MaxSoc * EnergyMwh,
        InitialMwh = InitialSoc * EnergyMwh,
        ChargeEfficiency = ChargeEfficiency,
        DischargeEfficiency = DischargeEfficiency,
        SelfDischargePerHour = SelfDischargePerHour,
        WearCostPerMwh = DegradationCostPerMwh,
        MinChargeMw = MinChargeMw,
        MinDischargeMw = MinDischargeMw,
    };
}
