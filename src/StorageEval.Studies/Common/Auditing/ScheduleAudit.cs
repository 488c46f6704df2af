using StorageEval.Core.Assets;
using StorageEval.Core.Auditing;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Planning;
using StorageEval.Optimization.Services;

namespace StorageEval.Studies.Common.Auditing;

/// <summary>
/// Checks one scenario's schedule against the rules as the manual states them. It shares the model's input, and none
/// of its code.
/// </summary>
internal sealed class ScheduleAudit(PlanningProblem problem, Schedule[] schedules, int scenario)
{
    private readonly Schedule _schedule = schedules[scenario];
    private readonly IServiceInput[] _services = problem.Scenarios[scenario].Services;
    private readonly double _hours = problem.Timeline.StepHours;
    private readonly AuditLog _log = new(
        $"From {problem.Timeline.Stamp(0)}"
            + (schedules.Length > 1 ? $" in scenario {problem.Scenarios[scenario].Name}" : "")
    );

    /// <summary>Whether it was planned anew at every step, so that no horizon need end in the initial state.</summary>
    public bool IsRolling { get; init; }

    public AuditLog Run()
    {
        Promises[] promises =
        [
            .. problem.Assets.Select((asset, store) => new Promises(_schedule, _services, asset, store)),
        ];
        foreach (var (store, asset) in problem.Assets.Index())
        {
            CheckPhysics(asset, store);
            CheckPower(asset, store, promises[store]);
            CheckEnergy(asset, store, promises[store]);
            foreach (var service in _services)
                CheckRules(service, asset, store);
        }

        new ConnectionAudit(problem, _services, _schedule, promises, _log).Run();
        return _log;
    }

    private void CheckPhysics(StorageAsset asset, int store)
    {
        var physics = new StoragePhysics(asset, _hours, _log);
        var tradedMw = _schedule.ScheduledMw(store);
        var inMw = _schedule.Quantity(Quantities.In, store);
        var outMw = _schedule.Quantity(Quantities.Out, store);
        var socMwh = _schedule.Quantity(Quantities.Soc, store);
        for (var step = 0; step < _schedule.Steps; step++)
        {
            var openingMwh = step == 0 ? asset.InitialMwh : socMwh[step - 1];
            var flow = StorageFlow.FromTotals(tradedMw[step], outMw[step], inMw[step]);
            physics.CheckStep(step, openingMwh, flow, socMwh[step]);
        }
    }

    private void CheckPower(StorageAsset asset, int store, Promises promises)
    {
        var chargeMw = _schedule.Quantity(Quantities.Charge, store);
        var dischargeMw = _schedule.Quantity(Quantities.Discharge, store);
        var inMw = _schedule.Quantity(Quantities.In, store);
        var outMw = _schedule.Quantity(Quantities.Out, store);
        var wear = _schedule.Earned(DispatchModel.WearAccount, store);
        var who = asset.Name;
        var scale = Math.Max(asset.ChargeMw, asset.DischargeMw);
        for (var step = 0; step < _schedule.Steps; step++)
        {
            var bothWaysMw = Math.Min(chargeMw[step], dischargeMw[step]);
            _log.Equal(who, "the lesser of charge and discharge", step, bothWaysMw, 0, scale);

            var netMw = dischargeMw[step] - chargeMw[step];
            var leastMw = promises.DownMw[step] - asset.ChargeMw;
            var mostMw = asset.DischargeMw - promises.UpMw[step];
            _log.Within(who, "net power with its awards called", step, netMw, leastMw, mostMw, scale);
            _log.Equal(who, "power in", step, inMw[step], chargeMw[step] + promises.CalledDownMw[step], scale);
            _log.Equal(who, "power out", step, outMw[step], dischargeMw[step] + promises.CalledUpMw[step], scale);

            var wearCost = asset.WearCostPerMwh * (inMw[step] + outMw[step]) * _hours;
            _log.Equal(who, "the degradation cost", step, -wear[step], wearCost, asset.WearCostPerMwh * scale);
        }
    }

    private void CheckEnergy(StorageAsset asset, int store, Promises promises)
    {
        var socMwh = _schedule.Quantity(Quantities.Soc, store);
        var who = asset.Name;
        var scale = asset.EnergyMwh;
        var holdsToEnd = !_services.OfType<SustainAtStartService>().Any();
        for (var step = 0; step < _schedule.Steps; step++)
        {
            var openingMwh = step == 0 ? asset.InitialMwh : socMwh[step - 1];
            var leastMwh = asset.MinMwh + promises.HeldMwh[step];
            var mostMwh = asset.MaxMwh - promises.RoomMwh[step];
            _log.Within(who, "opening energy behind its awards", step, openingMwh, leastMwh, mostMwh, scale);
            if (holdsToEnd)
                _log.Within(who, "closing energy behind its awards", step, socMwh[step], leastMwh, mostMwh, scale);
        }

        if (IsRolling)
            return;
        foreach (var horizon in problem.Horizons())
        {
            var last = horizon.End - 1;
            _log.Equal(who, "stored energy at the horizon's end", last, socMwh[last], asset.InitialMwh, scale);
        }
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
        var awardMw = _schedule.Quantity(RegulationService.Account, store);
        var paid = _schedule.Earned(RegulationService.PerformanceAccount, store);
        var upMw = _schedule.Quantity(RegulationService.FollowedUp, store);
        var downMw = _schedule.Quantity(RegulationService.FollowedDown, store);
        foreach (var (step, (up, down)) in regulation.Signal.Index())
        {
            var scoredMw = up + down > 0 ? (upMw[step] * up + downMw[step] * down) / (up + down) : awardMw[step];
            var pay = regulation.PerformancePrices[step] * regulation.MileageRatios[step];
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
        var offerMw = _schedule.Quantity(CapacityService.Offered, store);
        var commonMw = schedules[0].Quantity(CapacityService.Offered, store);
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
