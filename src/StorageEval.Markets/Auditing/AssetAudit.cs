using StorageEval.Core.Assets;

namespace StorageEval.Markets.Auditing;

/// <summary>
/// Checks an asset's statements against its ratings. It shares no arithmetic with the solvers or the settlement, and
/// keeps its own record of the state of charge from day to day.
/// </summary>
internal sealed class AssetAudit(StorageAsset asset)
{
    private double _socMwh = asset.InitialMwh;

    public void Check(Statement statement, ClearedDay day, AuditLog log)
    {
        var (name, awardMw, netMw, socMwh) = statement.Dispatch;
        var hours = day.Delivery().StepHours;
        var kept = Math.Exp(hours * Math.Log(1 - asset.SelfDischargePerHour));
        double dayAhead = 0, realTime = 0, turnover = 0, chargedMwh = 0, dischargedMwh = 0;
        for (var step = 0; step < netMw.Length; step++)
        {
            CheckPower("physical power", netMw[step], step, log);
            CheckPower("the day-ahead award", awardMw[step], step, log);

            // Energy flows one way only here, so charging while discharging shows up as energy lost.
            var (inMwh, outMwh) = netMw[step] < 0 ? (-netMw[step] * hours, 0.0) : (0.0, netMw[step] * hours);
            var balanceMwh = (kept * _socMwh) + (inMwh * asset.ChargeEfficiency) - (outMwh / asset.DischargeEfficiency);
            log.Equal(name, "stored energy by the energy balance", step, socMwh[step], balanceMwh, asset.EnergyMwh);
            log.Within(name, "stored energy", step, socMwh[step], asset.MinMwh, asset.MaxMwh, asset.EnergyMwh);
            _socMwh = socMwh[step];

            var dayAheadPrice = day.DayAhead is { } market ? market.Prices[step * market.Prices.Length / netMw.Length] : 0;
            var realTimePrice = day.RealTime?.Prices[step] ?? 0;
            dayAhead += dayAheadPrice * awardMw[step] * hours;
            realTime += realTimePrice * (outMwh - inMwh - (awardMw[step] * hours));
            turnover += (Math.Abs(dayAheadPrice) + Math.Abs(realTimePrice)) * (Math.Abs(awardMw[step]) + Math.Abs(netMw[step])) * hours;
            chargedMwh += inMwh;
            dischargedMwh += outMwh;
        }

        var wearCost = asset.WearCostPerMwh * (chargedMwh + dischargedMwh);
        log.Equal(name, "day-ahead revenue", null, statement.Day.DayAheadRevenue, dayAhead, turnover);
        log.Equal(name, "real-time revenue", null, statement.Day.RealTimeRevenue, realTime, turnover);
        log.Equal(name, "degradation cost", null, statement.Day.WearCost, wearCost, wearCost);
        log.Equal(name, "energy charged", null, statement.Day.ChargedMwh, chargedMwh, chargedMwh);
        log.Equal(name, "energy discharged", null, statement.Day.DischargedMwh, dischargedMwh, dischargedMwh);
    }

    private void CheckPower(string rule, double mw, int step, AuditLog log)
    {
        var (least, most) = mw < 0 ? (asset.MinChargeMw, asset.ChargeMw) : (asset.MinDischargeMw, asset.DischargeMw);
        var isIdle = Math.Abs(mw) <= 1e-6 * most;
        log.Within(asset.Name, rule, step, Math.Abs(mw), isIdle ? 0 : least, most, most);
    }
}
