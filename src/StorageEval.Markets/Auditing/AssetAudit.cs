using StorageEval.Core.Assets;

namespace StorageEval.Markets.Auditing;

/// <summary>
/// Checks an asset's statements against its ratings. It shares no arithmetic with the solvers or the settlement, and
/// keeps its own record of the state of charge from day to day.
/// </summary>
internal sealed class AssetAudit(StorageAsset asset, double openingMwh)
{
    private double _socMwh = openingMwh;

    public void Check(Statement statement, ClearedDay day, AuditLog log, bool onlyAdds = false)
    {
        var (name, awardMw, netMw, socMwh, _) = statement.Dispatch;
        var hours = day.Delivery().StepHours;
        var kept = asset.SelfDischargePerHour == 0 ? 1 : Math.Exp(hours * Math.Log(1 - asset.SelfDischargePerHour));
        double dayAhead = 0,
            realTime = 0,
            turnover = 0,
            chargedMwh = 0,
            dischargedMwh = 0,
            missedMwh = 0;
        for (var step = 0; step < netMw.Length; step++)
        {
            var interval = day.DayAhead is { } market ? step * market.Prices.Length / netMw.Length : 0;
            var (deployedOutMw, deployedInMw) =
                day.Services.Length == 0 ? default : CheckServices(statement.Dispatch, day, step, interval, log);
            var tradedMw = netMw[step] - deployedOutMw + deployedInMw;
            CheckPower("physical power", tradedMw, step, log);
            CheckPower("the day-ahead award", awardMw[step] - deployedOutMw + deployedInMw, step, log);

            // An award that the store could not have met in full may be cut.
            if (
                onlyAdds
                && statement.Day.ShortfallMwh == 0
                && awardMw[step] - deployedOutMw + deployedInMw is var keptMw
            )
                log.Equal(
                    name,
                    "the part of its award that it took back",
                    step,
                    Math.Clamp(double.CopySign(1, keptMw) * (keptMw - tradedMw), 0, Math.Abs(keptMw)),
                    0,
                    asset.ChargeMw + asset.DischargeMw
                );

            // Traded energy flows one way only here, so charging while discharging shows up as energy lost.
            var (inMwh, outMwh) = (
                ((tradedMw < 0 ? -tradedMw : 0) + deployedInMw) * hours,
                ((tradedMw > 0 ? tradedMw : 0) + deployedOutMw) * hours
            );
            var balanceMwh = (kept * _socMwh) + (inMwh * asset.ChargeEfficiency) - (outMwh / asset.DischargeEfficiency);
            log.Equal(name, "stored energy by the energy balance", step, socMwh[step], balanceMwh, asset.EnergyMwh);
            log.Within(name, "stored energy", step, socMwh[step], asset.MinMwh, asset.MaxMwh, asset.EnergyMwh);
            _socMwh = socMwh[step];

            var (dayAheadPrice, surplusMwh) = (
                day.DayAhead?.Prices[interval] ?? 0,
                outMwh - inMwh - (awardMw[step] * hours)
            );
            var realTimePrice = day.RealTime?.Prices[step] ?? day.ImbalancePrices?[step] ?? dayAheadPrice;
            dayAhead += dayAheadPrice * awardMw[step] * hours;
            realTime +=
                surplusMwh
                * (
                    day.RealTime is null && surplusMwh > 0 && realTimePrice > dayAheadPrice
                        ? dayAheadPrice
                        : realTimePrice
                );
            turnover +=
                (Math.Abs(dayAheadPrice) + Math.Abs(realTimePrice))
                * ((Math.Abs(awardMw[step]) * hours) + inMwh + outMwh);
            (chargedMwh, dischargedMwh, missedMwh) = (
                chargedMwh + inMwh,
                dischargedMwh + outMwh,
                missedMwh + Math.Abs(surplusMwh)
            );
        }

        var wearCost = asset.WearCostPerMwh * (chargedMwh + dischargedMwh);
        log.Equal(name, "day-ahead revenue", null, statement.Day.DayAheadRevenue, dayAhead, turnover);
        log.Equal(name, "real-time revenue", null, statement.Day.RealTimeRevenue, realTime, turnover);
        log.Equal(name, "degradation cost", null, statement.Day.WearCost, wearCost, wearCost);
        log.Equal(name, "energy charged", null, statement.Day.ChargedMwh, chargedMwh, chargedMwh + dischargedMwh);
        log.Equal(
            name,
            "energy discharged",
            null,
            statement.Day.DischargedMwh,
            dischargedMwh,
            chargedMwh + dischargedMwh
        );
        if (day.RealTime is null)
            log.Equal(
                name,
                "the shortfall",
                null,
                statement.Day.ShortfallMwh,
                missedMwh,
                asset.EnergyMwh + chargedMwh + dischargedMwh
            );
        if (day.Services.Length > 0)
            CheckServiceRevenue(statement, day, log);
    }

    private void CheckPower(string rule, double mw, int step, AuditLog log)
    {
        var (least, most) = mw < 0 ? (asset.MinChargeMw, asset.ChargeMw) : (asset.MinDischargeMw, asset.DischargeMw);
        var isIdle = Math.Abs(mw) <= 1e-6 * most;
        log.Within(asset.Name, rule, step, Math.Abs(mw), isIdle ? 0 : least, most, most);
    }

    /// <summary>No power is sold twice, and energy backs the awards as the step opens and closes. Returns the power deployed each way.</summary>
    private (double OutMw, double InMw) CheckServices(
        Dispatch dispatch,
        ClearedDay day,
        int step,
        int interval,
        AuditLog log
    )
    {
        double upMw = 0,
            downMw = 0,
            neededMwh = 0,
            roomMwh = 0,
            outMw = 0,
            inMw = 0;
        var ratingMw = asset.ChargeMw + asset.DischargeMw;
        foreach (var (index, (terms, _)) in day.Services.Index())
        {
            var mw = dispatch.ServiceMw[index][interval];
            log.Within(asset.Name, "a service award", step, mw, 0, ratingMw, ratingMw);
            (upMw, downMw) = (upMw + (mw * terms.Up[interval]), downMw + (mw * terms.Down[interval]));
            neededMwh += mw * terms.Up[interval] * terms.SustainHours / asset.DischargeEfficiency;
            roomMwh += mw * terms.Down[interval] * terms.SustainHours * asset.ChargeEfficiency;
            (outMw, inMw) = (outMw + (mw * terms.DeployedUp[interval]), inMw + (mw * terms.DeployedDown[interval]));
        }

        // Awards are planned on day-ahead steps, which count no self-discharge on energy bought within a step.
        var leakMwh =
            day.Delivery().StepHours < day.DayAhead!.StepHours ? asset.SelfDischargePerHour * asset.EnergyMwh : 0;
        var (lowMwh, highMwh) = (asset.MinMwh + neededMwh - leakMwh, asset.MaxMwh - roomMwh + leakMwh);
        log.Within(
            asset.Name,
            "stored energy behind its services at the start",
            step,
            _socMwh,
            lowMwh,
            highMwh,
            asset.EnergyMwh
        );
        log.Within(
            asset.Name,
            "stored energy behind its services at the end",
            step,
            dispatch.SocMwh[step],
            lowMwh,
            highMwh,
            asset.EnergyMwh
        );
        log.Within(
            asset.Name,
            "power beside its services",
            step,
            dispatch.NetMw[step] - outMw + inMw,
            downMw - asset.ChargeMw,
            asset.DischargeMw - upMw,
            ratingMw
        );
        log.Within(
            asset.Name,
            "the award beside its services",
            step,
            dispatch.DayAheadMw[step] - outMw + inMw,
            downMw - asset.ChargeMw,
            asset.DischargeMw - upMw,
            ratingMw
        );
        return (outMw, inMw);
    }

    private void CheckServiceRevenue(Statement statement, ClearedDay day, AuditLog log)
    {
        double[] payments =
        [
            .. day.Services.SelectMany(
                (service, index) =>
                    service.Market.Prices.Zip(statement.Dispatch.ServiceMw[index], (price, mw) =>
                        price * mw * service.Market.StepHours
                    )
            ),
        ];
        log.Equal(
            asset.Name,
            "service revenue",
            null,
            statement.Day.ServiceRevenue,
            payments.Sum(),
            payments.Sum(Math.Abs)
        );
    }
}
