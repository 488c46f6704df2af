using StorageEval.Core.Assets;

namespace StorageEval.Core.Auditing;

/// <summary>
/// Every audit's check of a storage unit's power, energy balance and energy limits. It reads the asset's ratings and
/// calls none of its methods, since the solvers do. It allocates nothing unless a check fails.
/// </summary>
internal readonly struct StoragePhysics(StorageAsset asset, double stepHours, AuditLog log)
{
    /// <summary>The share of stored energy that self-discharge leaves after one step.</summary>
    public double KeptShare { get; } = KeptShareOf(asset.SelfDischargePerHour, stepHours);

    /// <summary>The share that is left after losing another share in each of so many hours.</summary>
    public static double KeptShareOf(double lossPerHour, double hours) =>
        lossPerHour == 0 ? 1 : Math.Exp(hours * Math.Log(1 - lossPerHour));

    /// <summary>Checks one step, from the energy stored as it opens to that stored as it closes.</summary>
    public void CheckStep(int step, double openingMwh, in StorageFlow flow, double closingMwh)
    {
        CheckPower("physical power", step, flow.TradedMw);
        if (flow.DeployedOutMw != 0 || flow.DeployedInMw != 0)
            CheckPowerWithServices(step, flow.OutMw - flow.InMw);

        var storedMw = (flow.InMw * asset.ChargeEfficiency) - (flow.OutMw / asset.DischargeEfficiency) - flow.LostMw;
        var balanceMwh = (KeptShare * openingMwh) + (storedMw * stepHours);
        log.Equal(asset.Name, "stored energy by the energy balance", step, closingMwh, balanceMwh, asset.EnergyMwh);
        log.Within(asset.Name, "stored energy", step, closingMwh, asset.MinMwh, asset.MaxMwh, asset.EnergyMwh);
    }

    /// <summary>Checks that a net power is zero, or else between the minimum and the rating of its direction.</summary>
    public void CheckPower(string rule, int step, double netMw)
    {
        var isCharging = netMw < 0;
        var minimumMw = isCharging ? asset.MinChargeMw : asset.MinDischargeMw;
        var ratingMw = isCharging ? asset.ChargeMw : asset.DischargeMw;
        var isIdle = Math.Abs(netMw) <= AuditLog.Tolerance * ratingMw;
        log.Within(asset.Name, rule, step, Math.Abs(netMw), isIdle ? 0 : minimumMw, ratingMw, ratingMw);
    }

    /// <summary>Services may take the mean power below the minimum, but never beyond a rating.</summary>
    private void CheckPowerWithServices(int step, double netMw)
    {
        var ratingMw = netMw < 0 ? asset.ChargeMw : asset.DischargeMw;
        log.Within(asset.Name, "net power with services", step, netMw, -asset.ChargeMw, asset.DischargeMw, ratingMw);
    }
}
