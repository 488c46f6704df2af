using StorageEval.Optimization.Decomposition;

namespace StorageEval.Optimization.Planning;

/// <summary>Plans a period for some assets, by the method asked for.</summary>
internal static class HorizonPlanner
{
    public static Task<PlanningResult> PlanAsync(
        PlanningProblem problem,
        PlanningOptions options,
        PlanningContext context
    ) =>
        options.Method == SolveMethod.Direct
            ? SolveDirectAsync(problem, options, context)
            : Coordinator.PlanAsync(problem, options, context);

    private static async Task<PlanningResult> SolveDirectAsync(
        PlanningProblem problem,
        PlanningOptions options,
        PlanningContext context
    )
    {
        var work = new DirectWork(problem, options);
        var cases = work.Cases();
        Schedule[] schedules = [.. problem.Scenarios.Select(_ => new Schedule(problem.Timeline.Count))];
        var objective = 0.0;
        var bound = 0.0;
        var done = 0;
        await foreach (var part in context.Workers.MapAsync(work, cases, context.Cancellation))
        {
            var solved = cases[done];
            if (part is null)
                throw new NoPlanException(work.Part(solved).Assets, solved.Steps);
            foreach (var (scenario, schedule) in solved.Scenarios.Zip(part.Schedules))
                schedules[scenario].Place(schedule, solved.Steps.First, solved.Asset ?? 0);
            objective += part.Objective;
            bound += part.Bound;
            done++;
            context.Progress?.Report((double)done / cases.Count);
        }

        return new(schedules, objective, bound);
    }
}
