using StorageEval.Optimization.Dispatch;
using StorageEval.Studies.Common;

namespace StorageEval.Studies.Valuation.Results;

/// <summary>Puts the replay of the regulation signal beside the plan.</summary>
internal static class ReplayReport
{
    public static void AddTo(StudyOutcome outcome, ValuationRun run)
    {
        if (run is not { Replays: { } replays, Achieved: { } achieved, Problem.Assets.Length: > 0 })
            return;
        var minScore = run.Input.Settings.Services.Regulation!.MinScore;
        var sold = Expected((scenario, store) => Sold(scenario, store).Count());
        var missed = Expected((scenario, store) => Sold(scenario, store).Count(step => step.Score < minScore - 1e-6));
        var plannedScore = MeanByAward(step => step.PlannedScore);
        var score = MeanByAward(step => step.Score);

        var summary = run.TotalsJson(achieved);
        summary["score"] = score;
        summary["planned_score"] = plannedScore;
        summary["share_below_min_score"] = sold > 0 ? missed / sold : 0;
        summary["final_soc_mwh"] = Expected(
            (scenario, store) => replays[scenario].Stores[store].Steps[^1].TurnsMwh[^1]
        );
        summary["equivalent_full_cycles"] = MeanCycles(
            (scenario, store) => replays[scenario].Stores[store].Steps.SelectMany(step => step.TurnsMwh)
        );
        summary["planned_equivalent_full_cycles"] = MeanCycles(
            (scenario, store) => run.Result.Plan.Schedules[scenario].Quantity(Quantities.Soc, store)
        );
        outcome.Summary["replay"] = summary;

        outcome.Figures.Insert(1, ("Profit in the replay", run.Money(achieved.Profit())));
        if (score is not null)
            outcome.Figures.Add(("Regulation score", $"{score:0.000} replayed, {plannedScore:0.000} planned"));
        outcome.Assumptions.Add(
            "The plan knows each interval's mean signal, and checks stored energy only at its ends. "
                + "The replay follows it sample by sample without planning again, "
                + "and settles energy, performance pay and degradation as achieved; all else stays as planned. "
                + "It nets the response against the schedule, so it can wear less than the plan."
        );
        if (missed > 0)
            outcome.Warnings.Add(
                "In the replay the store was full or empty at times, "
                    + $"and {100 * missed / sold:0.#}% of the intervals with regulation scored below min_score. "
                    + "No pay is withheld for that beyond the score's own effect; "
                    + "regulation.sustain_hours keeps a margin."
            );

        IEnumerable<ReplayedStep> Sold(int scenario, int store) =>
            replays[scenario].Stores[store].Steps.Where(step => step.AwardMw > replays[scenario].Stores[store].Dust);

        double Expected(Func<int, int, double> value) =>
            run
                .Problem.Scenarios.Index()
                .Sum(scenario =>
                    scenario.Item.Probability
                    * run.Problem.Assets.Index().Sum(asset => value(scenario.Index, asset.Index))
                );

        double? MeanByAward(Func<ReplayedStep, double> value) =>
            sold == 0
                ? null
                : Expected((scenario, store) => Sold(scenario, store).Sum(step => step.AwardMw * value(step)))
                    / Expected((scenario, store) => Sold(scenario, store).Sum(step => step.AwardMw));

        double MeanCycles(Func<int, int, IEnumerable<double>> socMwh) =>
            Expected(
                (scenario, store) =>
                    StoreReplay.Cycles(run.Problem.Assets[store], socMwh(scenario, store)).EquivalentFullCycles
            ) / run.Problem.Assets.Length;
    }
}
