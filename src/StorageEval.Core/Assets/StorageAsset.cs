namespace StorageEval.Core.Assets;

/// <summary>A store's ratings. Power is at the grid side, and net power is positive when discharging.</summary>
internal sealed record StorageAsset
{
    public string Name { get; init; } = "";

    public required double ChargeMw { get; init; }

    public required double DischargeMw { get; init; }

    /// <summary>Nameplate energy; the store works between <see cref="MinMwh"/> and <see cref="MaxMwh"/>.</summary>
    public required double EnergyMwh { get; init; }

    public double MinMwh { get; init; }

    public required double MaxMwh { get; init; }

    public required double InitialMwh { get; init; }

    public double ChargeEfficiency { get; init; } = 1;

    public double DischargeEfficiency { get; init; } = 1;

    /// <summary>The share of stored energy lost in an hour.</summary>
    public double SelfDischargePerHour { get; init; }

    /// <summary>Paid on each MWh charged and each MWh discharged.</summary>
    public double WearCostPerMwh { get; init; }

    /// <summary>The least power while charging.</summary>
    public double MinChargeMw { get; init; }

    /// <summary>The least power while discharging.</summary>
    public double MinDischargeMw { get; init; }

    public bool HasMinimumPower => MinChargeMw > 0 || MinDischargeMw > 0;

    /// <summary>The share of stored energy left after standing for this long.</summary>
    public double KeptOver(double hours) => SelfDischargePerHour == 0 ? 1 : Math.Pow(1 - SelfDischargePerHour, hours);

    /// <summary>What running at this net power adds to the store, self-discharge aside.</summary>
    public double StoredMwhAt(double netMw, double hours) =>
        netMw > 0 ? -netMw * hours / DischargeEfficiency : -netMw * hours * ChargeEfficiency;

    /// <summary>The reverse of <see cref="StoredMwhAt"/>.</summary>
    public double NetMwToStore(double storedMwh, double hours) =>
        storedMwh < 0 ? -storedMwh * DischargeEfficiency / hours : (0 - storedMwh) / (ChargeEfficiency * hours);
}
