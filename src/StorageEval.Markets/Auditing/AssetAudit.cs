using StorageEval.Core.Assets;
using StorageEval.Core.Auditing;
using StorageEval.Markets.Participants.Assets;

namespace StorageEval.Markets.Auditing;

/// <summary>
/// Checks an asset's statements against its ratings and the cleared prices. It shares no arithmetic with the solvers
/// or the settlement, and keeps its own record of the state of charge from day to day.
/// </summary>
internal sealed class AssetAudit(StorageAsset asset, double openingMwh)
{
    private double _socMwh = openingMwh;

    private double RatingMw => asset.ChargeMw + asset.DischargeMw;

    public void Check(AssetStatement statement, ClearedDay day, AuditLog log, bool onlyAdds = false)
    {
        var dispatch = statement.Dispatch;
        var steps = dispatch.NetMw.Length;
        var hours = day.Delivery().StepHours;
        var physics = new StoragePhysics(asset, hours, log);

        var awardsAreFinancial = day is { DayAhead: not null, RealTime: not null, Services: [] } && !onlyAdds;
        if (awardsAreFinancial && statement.Earned.ShortfallMwh == 0)
            CheckAwardsDeliverable(dispatch, day.DayAhead!, log);

        // An award that the store could not have met in full may be cut.
        var mustKeepAwards = onlyAdds && statement.Earned.ShortfallMwh == 0;
        var tally = new Tally();
        for (var step = 0; step < steps; step++)
        {
            var interval = day.DayAhead is { } market ? step * market.Prices.Length / steps : 0;
            var deployed = day.Services.Length == 0 ? default : CheckServices(dispatch, day, step, interval, log);
            var flow = deployed with
            {
                TradedMw = dispatch.NetMw[step] - deployed.DeployedOutMw + deployed.DeployedInMw,
            };
            var awardedTradeMw = dispatch.DayAheadMw[step] - deployed.DeployedOutMw + deployed.DeployedInMw;

            physics.CheckStep(step, _socMwh, flow, dispatch.SocMwh[step]);
            physics.CheckPower("the day-ahead award", step, awardedTradeMw);
            if (mustKeepAwards)
                CheckAwardKept(step, awardedTradeMw, flow.TradedMw, log);
            _socMwh = dispatch.SocMwh[step];
            tally.Add(day, step, interval, dispatch.DayAheadMw[step] * hours, flow.InMw * hours, flow.OutMw * hours);
        }

        CheckEarnings(statement.Earned, tally, day, log);
        if (day.Services.Length > 0)
            CheckServiceRevenue(statement, day, log);
    }

    /// <summary>Real time hides a shortfall among its trades, so awards that report none are run through the store.</summary>
    private void CheckAwardsDeliverable(Dispatch dispatch, ClearedMarket dayAhead, AuditLog log)
    {
        var keptShare = StoragePhysics.KeptShareOf(asset.SelfDischargePerHour, dayAhead.StepHours);
        var socMwh = _socMwh;
        for (
            var step = 0;
            step < dispatch.DayAheadMw.Length;
            step += dispatch.DayAheadMw.Length / dayAhead.Prices.Length
        )
        {
            var soldMwh = dispatch.DayAheadMw[step] * dayAhead.StepHours;
            var drawnMwh = soldMwh > 0 ? soldMwh / asset.DischargeEfficiency : soldMwh * asset.ChargeEfficiency;
            socMwh = (keptShare * socMwh) - drawnMwh;
            log.Within(
                asset.Name,
                "stored energy by awards with no shortfall",
                step,
                socMwh,
                asset.MinMwh,
                asset.MaxMwh,
                asset.EnergyMwh
            );
        }
    }

    private void CheckAwardKept(int step, double awardMw, double tradedMw, AuditLog log)
    {
        var towardsZeroMw = double.CopySign(1, awardMw) * (awardMw - tradedMw);
        var takenBackMw = Math.Clamp(towardsZeroMw, 0, Math.Abs(awardMw));
        log.Equal(asset.Name, "the part of its award that it took back", step, takenBackMw, 0, RatingMw);
    }

    private void CheckEarnings(Earnings earned, Tally tally, ClearedDay day, AuditLog log)
    {
        var throughputMwh = tally.ChargedMwh + tally.DischargedMwh;
        var degradationCost = asset.WearCostPerMwh * throughputMwh;
        log.Equal(asset.Name, "day-ahead revenue", null, earned.DayAheadRevenue, tally.DayAheadRevenue, tally.Turnover);
        log.Equal(asset.Name, "real-time revenue", null, earned.RealTimeRevenue, tally.RealTimeRevenue, tally.Turnover);
        log.Equal(asset.Name, "degradation cost", null, earned.DegradationCost, degradationCost, degradationCost);
        log.Equal(asset.Name, "energy charged", null, earned.ChargedMwh, tally.ChargedMwh, throughputMwh);
        log.Equal(asset.Name, "energy discharged", null, earned.DischargedMwh, tally.DischargedMwh, throughputMwh);
        if (day.RealTime is null)
            log.Equal(
                asset.Name,
                "the shortfall",
                null,
                earned.ShortfallMwh,
                tally.DeviationMwh,
                asset.EnergyMwh + throughputMwh
            );
    }

    /// <summary>No power is sold twice, and energy backs the awards as the step opens and closes. Returns what they deploy.</summary>
    private StorageFlow CheckServices(Dispatch dispatch, ClearedDay day, int step, int interval, AuditLog log)
    {
        var isClearedAgain = day.Services[0].Held is not null;
        var upMw = 0.0;
        var downMw = 0.0;
        var neededMwh = 0.0;
        var roomMwh = 0.0;
        var outMw = 0.0;
        var inMw = 0.0;
        for (var service = 0; service < day.Services.Length; service++)
        {
            var terms = day.Services[service].Terms;
            var mw = isClearedAgain ? dispatch.HeldServiceMw[service][step] : dispatch.ServiceMw[service][interval];
            log.Within(asset.Name, "a service award", step, mw, 0, RatingMw, RatingMw);
            upMw += mw * terms.Up[interval];
            downMw += mw * terms.Down[interval];
            neededMwh += mw * terms.Up[interval] * terms.SustainHours / asset.DischargeEfficiency;
            roomMwh += mw * terms.Down[interval] * terms.SustainHours * asset.ChargeEfficiency;
            outMw += mw * terms.DeployedUp[interval];
            inMw += mw * terms.DeployedDown[interval];
        }

        var lowMwh = asset.MinMwh + neededMwh;
        var highMwh = asset.MaxMwh - roomMwh;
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

        var minMw = downMw - asset.ChargeMw;
        var maxMw = asset.DischargeMw - upMw;
        log.Within(
            asset.Name,
            "power beside its services",
            step,
            dispatch.NetMw[step] - outMw + inMw,
            minMw,
            maxMw,
            RatingMw
        );
        if (!isClearedAgain)
            log.Within(
                asset.Name,
                "the award beside its services",
                step,
                dispatch.DayAheadMw[step] - outMw + inMw,
                minMw,
                maxMw,
                RatingMw
            );
        return new StorageFlow(0, outMw, inMw);
    }

    private void CheckServiceRevenue(AssetStatement statement, ClearedDay day, AuditLog log)
    {
        var revenue = 0.0;
        var turnover = 0.0;
        foreach (var (service, awardsMw) in day.Services.Zip(statement.Dispatch.ServiceMw))
        {
            foreach (var (price, mw) in service.Market.Prices.Zip(awardsMw))
            {
                revenue += price * mw * service.Market.StepHours;
                turnover += Math.Abs(price * mw * service.Market.StepHours);
            }
        }

        foreach (var (index, service) in day.Services.Index())
        {
            foreach (var (step, price) in service.Held?.Prices.Index() ?? [])
            {
                var heldMw = statement.Dispatch.HeldServiceMw[index][step];
                var awardsMw = statement.Dispatch.ServiceMw[index];
                var awardMw = awardsMw[step * awardsMw.Length / service.Held!.Prices.Length];
                revenue += price * (heldMw - awardMw) * service.Held.StepHours;
                turnover += Math.Abs(price) * (heldMw + awardMw) * service.Held.StepHours;
            }
        }

        log.Equal(asset.Name, "service revenue", null, statement.Earned.ServiceRevenue, revenue, turnover);
    }

    /// <summary>The audit's own sums over a day.</summary>
    private struct Tally
    {
        public double DayAheadRevenue;
        public double RealTimeRevenue;
        public double Turnover;
        public double ChargedMwh;
        public double DischargedMwh;
        public double DeviationMwh;

        public void Add(ClearedDay day, int step, int interval, double awardMwh, double inMwh, double outMwh)
        {
            var extraMwh = outMwh - inMwh - awardMwh;
            var dayAheadPrice = day.DayAhead?.Prices[interval] ?? 0;
            var deviationPrice = day.RealTime?.Prices[step] ?? day.ImbalancePrices?[step] ?? dayAheadPrice;
            var wouldGainByImbalance = day.RealTime is null && extraMwh * (deviationPrice - dayAheadPrice) > 0;

            DayAheadRevenue += dayAheadPrice * awardMwh;
            RealTimeRevenue += extraMwh * (wouldGainByImbalance ? dayAheadPrice : deviationPrice);
            Turnover += (Math.Abs(dayAheadPrice) + Math.Abs(deviationPrice)) * (Math.Abs(awardMwh) + inMwh + outMwh);
            ChargedMwh += inMwh;
            DischargedMwh += outMwh;
            DeviationMwh += Math.Abs(extraMwh);
        }
    }
}
