using StorageEval.Core.Emissions;
using StorageEval.Core.Results;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Services;
using StorageEval.Studies.Common;
using StorageEval.Studies.Common.Emissions;

namespace StorageEval.Studies.Valuation.Results;

/// <summary>Carries a valuation's plan through to emissions.</summary>
internal static class ValuationEmissions
{
    public static void AddTo(StudyOutcome outcome, IResultTables tables, ValuationRun run, EmissionFactors factors)
    {
        var account = new EmissionAccount(factors);
        var hours = run.Timeline.StepHours;
        for (var store = 0; store < run.Problem.Assets.Length; store++)
        {
            foreach (
                var (step, (inMw, outMw)) in run
                    .Planned.Expected(Quantities.In, store)
                    .Zip(run.Planned.Expected(Quantities.Out, store))
                    .Index()
            )
                account.Add(step, inMw * hours, outMw * hours);
        }

        var hasPlant = run.Input.Settings.Services.Plant is not null;
        if (hasPlant)
            AddPlant(account, run, factors);
        EmissionReport.AddTo(outcome, tables, account);
        if (hasPlant)
            outcome.Assumptions.Add(
                "The plant emits nothing. Output that storage saves from curtailment lowers net emissions, "
                    + "and output that it crowds out raises them."
            );
    }

    private static void AddPlant(EmissionAccount account, ValuationRun run, EmissionFactors factors)
    {
        foreach (var (index, scenario) in run.Problem.Scenarios.Index())
        {
            var energy = scenario.Services.OfType<EnergyInput>().Single();
            var withMw = run.Result.Plan.Schedules[index].Quantity(PlantService.Output, null);
            var withoutMw = run.Result.Without.Schedules[index].Quantity(PlantService.Output, null);
            for (var step = 0; step < withMw.Length; step++)
            {
                // Where output earns nothing any curtailment is as good as another, so a difference is the solver's
                // doing and not storage's.
                if (energy.PriceImpact > 0 || energy.Prices[step] + (factors.CarbonPricePerMwh?[step] ?? 0) != 0)
                    account.AddPlantOutput(
                        step,
                        scenario.Probability * (withMw[step] - withoutMw[step]) * run.Timeline.StepHours
                    );
            }
        }
    }
}
