using StorageEval.Core.Auditing;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Microgrid;
using StorageEval.Optimization.Planning;
using StorageEval.Optimization.Services;
using StorageEval.Optimization.Sites.TwoParty;
using StorageEval.Studies.Common.Auditing;

namespace StorageEval.Studies.Microgrid;

/// <summary>Checks the reported dispatch apart from the model: batteries as in a valuation, and then buildings, PV and the meter.</summary>
internal static class MicrogridAudit
{
    public static AuditLog Of(MicrogridInput input, MicrogridResult result)
    {
        var (grid, schedule, hours) = (input.Dispatch, result.Schedule, input.Timeline.StepHours);
        var problem = PlanningProblem.Certain(
            input.Timeline,
            Horizon.All,
            grid.Assets,
            [.. new IServiceInput?[] { grid.Utility?.Capacity, grid.Utility?.Ancillary }.OfType<IServiceInput>()]
        );
        var log = new ScheduleAudit(problem, [schedule], 0).Run();
        Array.ForEach(grid.Buildings, building => Check(building, schedule, hours, log));

        double[][] unitsMw =
        [
            .. grid.Assets.Select((_, store) => schedule.NetMw(store)),
            .. grid.Buildings.Select(building => schedule.Quantity(BuildingService.ShedOf(building), null)),
        ];
        var (curtailedMw, withoutKw) = (schedule.Quantity(CurtailmentService.Curtailed, null), grid.Site.NetKw());
        var (scaleKw, arbitrage, turnover) = (
            withoutKw.Max(Math.Abs) + (1000 * grid.Assets.Sum(asset => asset.DischargeMw)),
            0.0,
            0.0
        );
        for (var step = 0; step < schedule.Steps; step++)
        {
            var sentMw = unitsMw.Sum(mw => mw[step]) - curtailedMw[step];
            log.Within(
                "the PV",
                "curtailment in kW",
                step,
                1000 * curtailedMw[step],
                0,
                Math.Max(0, grid.Site.PvKw?[step] ?? 0),
                scaleKw
            );
            log.Equal(
                "the meter",
                "net load in kW",
                step,
                result.Bills.NetKw[step],
                withoutKw[step] - (1000 * sentMw),
                scaleKw
            );
            var earned = sentMw * hours * (grid.Utility?.Prices[step] ?? 0);
            (arbitrage, turnover) = (arbitrage + earned, turnover + Math.Abs(earned));
        }

        log.Equal(
            "the utility",
            "the value of energy",
            null,
            schedule
                .Earnings.Where(earned => earned.Key.Name == EnergyService.Account)
                .Sum(earned => earned.Value.Sum()),
            arbitrage,
            1 + turnover
        );
        return log;
    }

    private static void Check(FlexibleBuilding building, Schedule schedule, double hours, AuditLog log)
    {
        var (shedMw, storedMwh) = (
            schedule.Quantity(BuildingService.ShedOf(building), null),
            schedule.Quantity(BuildingService.StoredIn(building), null)
        );
        var scale = building.ShedMw.Max() + building.AddMw.Max();
        var kept = StoragePhysics.KeptShareOf(building.LeakPerHour, hours);
        for (var step = 0; step < schedule.Steps; step++)
        {
            log.Within(
                building.Name,
                "power shed",
                step,
                shedMw[step],
                -building.AddMw[step],
                building.ShedMw[step],
                scale
            );
            log.Within(
                building.Name,
                "stored cooling",
                step,
                storedMwh[step],
                -building.MostOwedMwh[step],
                building.MostStoredMwh[step],
                scale
            );
            log.Equal(
                building.Name,
                "stored cooling by its balance",
                step,
                storedMwh[step],
                (step == 0 ? 0 : kept * storedMwh[step - 1]) - (shedMw[step] * hours),
                scale
            );
        }
    }
}
