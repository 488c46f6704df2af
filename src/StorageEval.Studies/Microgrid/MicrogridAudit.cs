using StorageEval.Core.Auditing;
using StorageEval.Core.Time;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Microgrid;
using StorageEval.Optimization.Planning;
using StorageEval.Optimization.Services;
using StorageEval.Optimization.Sites.TwoParty;
using StorageEval.Studies.Common.Auditing;

namespace StorageEval.Studies.Microgrid;

/// <summary>
/// Checks the reported dispatch apart from the model: batteries as in a valuation, then buildings, PV and the meter.
/// </summary>
internal sealed class MicrogridAudit(MicrogridDispatch microgrid, Timeline timeline, Schedule schedule)
{
    private readonly double[] _curtailedMw = schedule.Quantity(CurtailmentService.Curtailed, null);

    /// <summary>Takes the net load that was billed, by step.</summary>
    public AuditLog Run(double[] billedKw)
    {
        IServiceInput?[] services = [microgrid.Utility?.Capacity, microgrid.Utility?.Ancillary];
        var problem = PlanningProblem.Certain(
            timeline,
            Horizon.All,
            microgrid.Assets,
            [.. services.OfType<IServiceInput>()]
        );
        var log = new ScheduleAudit(problem, [schedule], 0).Run();
        foreach (var building in microgrid.Buildings)
            CheckBuilding(building, log);

        var sentMw = SentMw();
        CheckMeter(sentMw, billedKw, log);
        CheckEnergyValue(sentMw, log);
        return log;
    }

    /// <summary>By step, what batteries and buildings take off the site's load, less curtailed PV.</summary>
    private double[] SentMw()
    {
        double[][] unitsMw =
        [
            .. microgrid.Assets.Select((_, store) => schedule.NetMw(store)),
            .. microgrid.Buildings.Select(building => schedule.Quantity(BuildingService.ShedOf(building), null)),
        ];
        return [.. _curtailedMw.Select((curtailedMw, step) => unitsMw.Sum(mw => mw[step]) - curtailedMw)];
    }

    private void CheckBuilding(FlexibleBuilding building, AuditLog log)
    {
        var who = building.Name;
        var shedMw = schedule.Quantity(BuildingService.ShedOf(building), null);
        var storedMwh = schedule.Quantity(BuildingService.StoredIn(building), null);
        var scale = building.ShedMw.Max() + building.AddMw.Max();
        var kept = StoragePhysics.KeptShareOf(building.LeakPerHour, timeline.StepHours);
        for (var step = 0; step < schedule.Steps; step++)
        {
            log.Within(who, "power shed", step, shedMw[step], -building.AddMw[step], building.ShedMw[step], scale);

            var leastMwh = -building.MostOwedMwh[step];
            log.Within(who, "stored cooling", step, storedMwh[step], leastMwh, building.MostStoredMwh[step], scale);

            var openingMwh = step == 0 ? 0 : storedMwh[step - 1];
            var balanceMwh = (kept * openingMwh) - (shedMw[step] * timeline.StepHours);
            log.Equal(who, "stored cooling by its balance", step, storedMwh[step], balanceMwh, scale);
        }
    }

    private void CheckMeter(double[] sentMw, double[] billedKw, AuditLog log)
    {
        var withoutKw = microgrid.Site.NetKw();
        var scaleKw = withoutKw.Max(Math.Abs) + (1000 * microgrid.Assets.Sum(asset => asset.DischargeMw));
        for (var step = 0; step < schedule.Steps; step++)
        {
            var pvKw = Math.Max(0, microgrid.Site.PvKw?[step] ?? 0);
            log.Within("the PV", "curtailment in kW", step, 1000 * _curtailedMw[step], 0, pvKw, scaleKw);

            var netKw = withoutKw[step] - (1000 * sentMw[step]);
            log.Equal("the meter", "net load in kW", step, billedKw[step], netKw, scaleKw);
        }
    }

    private void CheckEnergyValue(double[] sentMw, AuditLog log)
    {
        double[] earned =
        [
            .. sentMw.Select((mw, step) => mw * timeline.StepHours * (microgrid.Utility?.Prices[step] ?? 0)),
        ];
        var reported = schedule
            .Earnings.Where(account => account.Key.Name == EnergyService.Account)
            .Sum(account => account.Value.Sum());
        log.Equal("the utility", "the value of energy", null, reported, earned.Sum(), 1 + earned.Sum(Math.Abs));
    }
}
