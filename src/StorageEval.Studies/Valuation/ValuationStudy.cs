using StorageEval.Optimization.Planning;
using StorageEval.Optimization.Services;
using StorageEval.Studies.Common;
using StorageEval.Studies.Common.Sites;
using StorageEval.Studies.Valuation.Results;

namespace StorageEval.Studies.Valuation;

/// <summary>
/// Values storage on its services, then replays, compares and appraises the plan as the scenario asks.
/// </summary>
internal sealed class ValuationStudy(ValuationInput input) : IStudy
{
    private PlanningProblem Problem => input.Problem;

    public string Description =>
        $"{Problem.Assets.Length:N0} asset{(Problem.Assets.Length == 1 ? "" : "s")} from "
        + $"{Problem.Timeline.LocalStartOf(0).Date:uuuu-MM-dd} "
        + $"to {Problem.Timeline.LocalStartOf(Problem.Timeline.Count - 1).Date:uuuu-MM-dd}";

    public async Task<StudyOutcome> RunAsync(StudyContext context)
    {
        var planning = new PlanningContext(context.Cancellation) { Workers = context.Cluster };
        var mainShare = input.Settings.Combinations ? 1.0 / (1 << input.Settings.Services.Sold.Count) : 1;
        var result = await Valuer.ValueAsync(
            input.Case,
            planning with
            {
                Checkpoints = context.Checkpoints,
                Progress = new PartProgress(context.Progress, 0, mainShare),
            }
        );
        Replay[]? replays = input.Signal is { } signal
            ? [.. result.Plan.Schedules.Select((schedule, scenario) => Replay.Of(Problem, scenario, schedule, signal))]
            : null;
        var run = new ValuationRun(input, result, replays);

        var outcome = ValuationReport.Start(run, Description, context.Tables);
        if (result.Site is { } site)
            SiteReport.AddTo(outcome, context.Tables, input.Case.Site!, site, Problem.Timeline, run.Currency);
        if (outcome.AuditViolations.Count > 0)
            return outcome;

        ReplayReport.AddTo(outcome, run);
        SolveReport.AddTo(outcome, context.Tables, run, await DayByDayAsync(planning));
        if (input.Settings.Services.Deferral is { } deferral)
        {
            var searches =
                deferral.FindPrice == true
                && Problem.Services.OfType<DeferralService>().Single().RequestMw.Any(mw => mw > 0);
            DeferralReport.AddTo(
                outcome,
                run,
                searches,
                searches ? await DeferralPrice.FindAsync(input.Case, planning) : null
            );
        }

        if (input.Settings.Combinations)
        {
            var rest = planning with { Progress = new PartProgress(context.Progress, mainShare, 1) };
            CombinationReport.AddTo(
                outcome,
                context.Tables,
                run,
                await Combinations.RunAsync(input.Case, input.Settings.Services.Sold, result, rest)
            );
        }

        if (input.Emissions is { } factors)
            ValuationEmissions.AddTo(outcome, context.Tables, run, factors);
        if (input.Finance is { } finance)
            AppraisalReport.AddTo(outcome, context.Tables, run, finance);
        return outcome;
    }

    /// <summary>
    /// The profit of planning each day alone, with no capacity offer; null where that is what was done, or where a bill
    /// ties the days.
    /// </summary>
    private async Task<double?> DayByDayAsync(PlanningContext planning)
    {
        if (Problem.Horizon == Horizon.Day || input.Case.Site is not null)
            return null;
        var daily = Problem.WithServices(service => service is CapacityInput ? null : service) with
        {
            Horizon = Horizon.Day,
        };
        try
        {
            return Valuer
                .Trusted(
                    await Valuer.ValueAsync(
                        new(daily, input.Case.Options with { Method = SolveMethod.Direct }),
                        planning
                    )
                )
                .Profit;
        }
        catch (NoPlanException)
        {
            return null;
        }
    }

    private sealed class PartProgress(IProgress<double> whole, double from, double to) : IProgress<double>
    {
        public void Report(double value) => whole.Report(from + (to - from) * value);
    }
}
