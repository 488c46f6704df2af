using StorageEval.Core.Assets;
using StorageEval.Markets.Auditing;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Planning;
using StorageEval.Optimization.Services;

namespace StorageEval.Studies.Valuation.Auditing;

/// <summary>Checks one scenario's schedule against the rules as the manual states them. It shares the model's input, and none of its code.</summary>
internal sealed class ScheduleAudit(ValuationCase valued, Schedule[] schedules, int scenario)
{
    private readonly PlanningProblem _problem = valued.Problem;
    private readonly Schedule _schedule = schedules[scenario];
    private readonly IServiceInput[] _services = valued.Problem.Scenarios[scenario].Services;
    private readonly double _hours = valued.Problem.Timeline.StepHours;
    private readonly AuditLog _log = new(
        $"From {valued.Problem.Timeline.Stamp(0)}"
            + (schedules.Length > 1 ? $" in scenario {valued.Problem.Scenarios[scenario].Name}" : "")
    );

    public AuditLog Run()
    {
        Promises[] promises =
        [
            .. _problem.Assets.Select((asset, store) => new Promises(_schedule, _services, asset, store)),
        ];
        foreach (var (store, asset) in _problem.Assets.Index())
        {
            CheckPower(asset, store, promises[store]);
            CheckEnergy(asset, store, promises[store]);
            foreach (var service in _services)
                CheckRules(service, asset, store);
        }

        new ConnectionAudit(_problem, _services, _schedule, promises, _log).Run();
        return _log;
    }

    private void CheckPower(StorageAsset asset, int store, Promises promises)
    {
        var (chargeMw, dischargeMw) = (
            _schedule.Quantity(Quantities.Charge, store),
            _schedule.Quantity(Quantities.Discharge, store)
        );
        var (inMw, outMw, wear) = (
            _schedule.Quantity(Quantities.In, store),
            _schedule.Quantity(Quantities.Out, store),
            _schedule.Earned(DispatchModel.WearAccount, store)
        );
        var (who, scale) = (asset.Name, Math.Max(asset.ChargeMw, asset.DischargeMw));
        for (var step = 0; step < _schedule.Steps; step++)
        {
            var netMw = dischargeMw[step] - chargeMw[step];
            _log.Equal(
                who,
                "the lesser of charge and discharge",
                step,
                Math.Min(chargeMw[step], dischargeMw[step]),
                0,
                scale
            );
            _log.Within(
                who,
                "net power with its awards called",
                step,
                netMw,
                promises.DownMw[step] - asset.ChargeMw,
                asset.DischargeMw - promises.UpMw[step],
                scale
            );
            if (asset.HasMinimumPower)
                _log.Equal(
                    who,
                    "power short of the minimum",
                    step,
                    Math.Clamp(
                        (netMw > 0 ? asset.MinDischargeMw : asset.MinChargeMw) - Math.Abs(netMw),
                        0,
                        Math.Abs(netMw)
                    ),
                    0,
                    scale
                );
            _log.Equal(who, "power in", step, inMw[step], chargeMw[step] + promises.CalledDownMw[step], scale);
            _log.Equal(who, "power out", step, outMw[step], dischargeMw[step] + promises.CalledUpMw[step], scale);
            _log.Equal(
                who,
                "the degradation cost",
                step,
                -wear[step],
                asset.WearCostPerMwh * (inMw[step] + outMw[step]) * _hours,
                asset.WearCostPerMwh * scale
            );
        }
    }

    private void CheckEnergy(StorageAsset asset, int store, Promises promises)
    {
        var (inMw, outMw, socMwh) = (
            _schedule.Quantity(Quantities.In, store),
            _schedule.Quantity(Quantities.Out, store),
            _schedule.Quantity(Quantities.Soc, store)
        );
        var (who, kept, holdsToEnd) = (
            asset.Name,
            Math.Pow(1 - asset.SelfDischargePerHour, _hours),
            !_services.OfType<SustainAtStartService>().Any()
        );
        for (var step = 0; step < _schedule.Steps; step++)
        {
            var openingMwh = step == 0 ? asset.InitialMwh : socMwh[step - 1];
            var closingMwh =
                kept * openingMwh
                + _hours * (inMw[step] * asset.ChargeEfficiency - outMw[step] / asset.DischargeEfficiency);
            var (leastMwh, mostMwh) = (asset.MinMwh + promises.HeldMwh[step], asset.MaxMwh - promises.RoomMwh[step]);
            _log.Equal(who, "stored energy by the energy balance", step, socMwh[step], closingMwh, asset.EnergyMwh);
            _log.Within(who, "opening energy behind its awards", step, openingMwh, leastMwh, mostMwh, asset.EnergyMwh);
            _log.Within(
                who,
                "stored energy",
                step,
                socMwh[step],
                holdsToEnd ? leastMwh : asset.MinMwh,
                holdsToEnd ? mostMwh : asset.MaxMwh,
                asset.EnergyMwh
            );
        }

        foreach (var horizon in valued.Site?.Terms.Persistence is null ? _problem.Horizons() : [])
            _log.Equal(
                who,
                "stored energy at the horizon's end",
                horizon.End - 1,
                socMwh[horizon.End - 1],
                asset.InitialMwh,
                asset.EnergyMwh
            );
    }

    private void CheckRules(IServiceInput service, StorageAsset asset, int store)
    {
        var scale = Math.Max(asset.ChargeMw, asset.DischargeMw);
        switch (service)
        {
            case ReserveInput reserve:
                foreach (var (step, awardMw) in _schedule.Quantity(reserve.Name, store).Index())
                    _log.Within(
                        asset.Name,
                        $"the award of {reserve.Name}",
                        step,
                        awardMw,
                        0,
                        double.PositiveInfinity,
                        scale
                    );
                break;
            case RegulationInput regulation:
                CheckRegulation(regulation, asset, store, scale);
                break;
            case CapacityInput capacity:
                CheckCapacity(capacity, asset, store, scale);
                break;
            case RampService ramp when ramp.MwPerHour.TryGetValue(asset.Name, out var mwPerHour):
                var scheduledMw = _schedule.ScheduledMw(store);
                for (var step = 1; step < scheduledMw.Length; step++)
                    _log.Within(
                        asset.Name,
                        "the ramp",
                        step,
                        scheduledMw[step] - scheduledMw[step - 1],
                        -mwPerHour * _hours,
                        mwPerHour * _hours,
                        scale
                    );
                break;
            case CycleService cycles when cycles.MostCycles.TryGetValue(asset.Name, out var most):
                foreach (var span in cycles.Spans)
                {
                    var drawnMwh =
                        _schedule.Quantity(Quantities.Out, store).Skip(span.FirstStep).Take(span.Steps).Sum()
                        * _hours
                        / asset.DischargeEfficiency;
                    _log.Within(
                        asset.Name,
                        "the cycles",
                        span.FirstStep,
                        drawnMwh / (asset.MaxMwh - asset.MinMwh),
                        0,
                        most * span.Share,
                        1 + most * span.Share
                    );
                }

                break;
            case ExclusionService exclusion:
                var awards = Array.ConvertAll(exclusion.Services, name =>
                    name == EnergyService.Account
                        ? _schedule.ScheduledMw(store)
                        : _schedule.Quantity(name, name == DeferralService.Account ? null : store)
                );
                for (var step = 0; step < _schedule.Steps; step++)
                    _log.Equal(
                        asset.Name,
                        $"the second largest award under the {exclusion.Name}",
                        step,
                        awards.Select(mw => Math.Abs(mw[step])).OrderDescending().ElementAt(1),
                        0,
                        scale
                    );
                break;
        }
    }

    private void CheckRegulation(RegulationInput regulation, StorageAsset asset, int store, double scale)
    {
        var (awardMw, paid) = (
            _schedule.Quantity(RegulationService.Account, store),
            _schedule.Earned(RegulationService.PerformanceAccount, store)
        );
        var (upMw, downMw) = (
            _schedule.Quantity(RegulationService.FollowedUp, store),
            _schedule.Quantity(RegulationService.FollowedDown, store)
        );
        foreach (var (step, (up, down)) in regulation.Signal.Index())
        {
            var (scoredMw, pay) = (
                up + down > 0 ? (upMw[step] * up + downMw[step] * down) / (up + down) : awardMw[step],
                regulation.PerformancePay(step)
            );
            _log.Within(asset.Name, "the upward response", step, upMw[step], 0, awardMw[step], scale);
            _log.Within(asset.Name, "the downward response", step, downMw[step], 0, awardMw[step], scale);
            _log.Within(
                asset.Name,
                "the regulation award times its score",
                step,
                scoredMw,
                regulation.Terms.MinScore * awardMw[step],
                awardMw[step],
                scale
            );
            _log.Equal(
                asset.Name,
                "the performance pay",
                step,
                paid[step],
                pay * scoredMw * _hours,
                Math.Abs(pay) * scale
            );
        }
    }

    private void CheckCapacity(CapacityInput capacity, StorageAsset asset, int store, double scale)
    {
        var (offerMw, commonMw) = (
            _schedule.Quantity(CapacityService.Offered, store),
            schedules[0].Quantity(CapacityService.Offered, store)
        );
        var deliverableMw = (asset.MaxMwh - asset.MinMwh) * asset.DischargeEfficiency / capacity.Terms.RequiredHours;
        foreach (var month in capacity.Months)
        {
            _log.Within(
                asset.Name,
                "the capacity offer",
                month.FirstStep,
                offerMw[month.FirstStep],
                0,
                Math.Min(asset.DischargeMw, deliverableMw),
                scale
            );
            for (var step = month.FirstStep; step < month.FirstStep + month.Steps; step++)
                _log.Equal(
                    asset.Name,
                    "the offer common to the month and all scenarios",
                    step,
                    offerMw[step],
                    commonMw[month.FirstStep],
                    scale
                );
        }
    }
}
