using StorageEval.Core.Assets;

namespace StorageEval.Studies.Common;

/// <summary>What a storage unit is like at any size. Every kind of settings makes its assets through this.</summary>
internal sealed record StorageTraits(double ChargeEfficiency, double DischargeEfficiency)
{
    public double MinSoc { get; init; }

    public double MaxSoc { get; init; } = 1;

    public double InitialSoc { get; init; } = StorageKeys.DefaultInitialSoc;

    public double SelfDischargePerHour { get; init; }

    public double DegradationCostPerMwh { get; init; }

    /// <summary>The efficiency each way, when a round trip's loss is split evenly.</summary>
    public static double OneWay(double roundTripEfficiency) => Math.Sqrt(roundTripEfficiency);

    public static StorageTraits OfRoundTrip(double efficiency) => new(OneWay(efficiency), OneWay(efficiency));

    /// <summary>An asset with the same rating in both directions.</summary>
    public StorageAsset Sized(string name, double powerMw, double energyMwh) =>
        new()
        {
            Name = name,
            ChargeMw = powerMw,
            DischargeMw = powerMw,
            EnergyMwh = energyMwh,
            MinMwh = MinSoc * energyMwh,
            MaxMwh = MaxSoc * energyMwh,
            InitialMwh = InitialSoc * energyMwh,
            ChargeEfficiency = ChargeEfficiency,
            DischargeEfficiency = DischargeEfficiency,
            SelfDischargePerHour = SelfDischargePerHour,
            WearCostPerMwh = DegradationCostPerMwh,
        };
}
