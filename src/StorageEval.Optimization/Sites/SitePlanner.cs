using StorageEval.Core.Time;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Planning;
using StorageEval.Optimization.Retail;
using StorageEval.Optimization.Services;

namespace StorageEval.Optimization.Sites;

/// <summary>
/// Plans storage behind a meter. Horizons are solved in order, since each bill depends on what the meter has recorded.
/// </summary>
internal static class SitePlanner
{
    /// <summary>
    /// The schedule holds the bill calculator's savings, spread evenly over each month, in place of the bills as
    /// planned.
    /// </summary>
    public static (PlanningResult Plan, SiteResult Site) Plan(
        PlanningProblem problem,
        Site site,
        PlanningOptions options,
        PlanningContext context
    )
    {
        var run = new SiteRun(site);
        var schedule = new Schedule(problem.Timeline.Count);
        var slack = 0.0;
        foreach (var window in run.Windows(problem.Horizons().Select(horizon => (horizon.First, horizon.Count))))
        {
            context.Cancellation.ThrowIfCancellationRequested();
            var startMwh = OpeningMwh(problem, schedule, window.First);
            List<IService> services = [.. problem.Services.Select(service => service.For(window.First, window.Count))];
            var kernelPlan = options.NeedsEnergyValues
                ? null
                : run.TryKernel(window, problem.Assets, startMwh, services, options.Solver);
            var (part, gap) = kernelPlan is null
                ? SolveModel(problem, options, run, window, startMwh, services)
                : (Schedule.Of(problem.Assets[0], kernelPlan.NetMw, kernelPlan.SocMwh, problem.Timeline.StepHours), 0);
            schedule.Place(part, window.First);
            slack += gap * window.Kept / window.Count;
            context.Progress?.Report((double)(window.First + window.Kept) / problem.Timeline.Count);
        }

        var result = run.Finish();
        schedule.Earnings.Remove(new(RetailBillService.Account, null));
        schedule.Earnings[new(SiteResult.SavingAccount, null)] = SavingByStep(site, result);
        var objective = schedule.Profit + CarbonCredit(problem, schedule);
        return (new([schedule], objective, objective + slack), result);
    }

    private static double[] OpeningMwh(PlanningProblem problem, Schedule schedule, int step)
    {
        if (step == 0)
            return [.. problem.Assets.Select(asset => asset.InitialMwh)];
        return [.. problem.Assets.Select((_, store) => schedule.Quantity(Quantities.Soc, store)[step - 1])];
    }

    private static double[] SavingByStep(Site site, SiteResult result)
    {
        List<double> savings = [];
        foreach (var (index, month) in site.Terms.Calendar.Months.Index())
        {
            var saving = result.Without.Months[index].Total - result.With.Months[index].Total;
            savings.AddRange(Enumerable.Repeat(saving / month.Count, month.Count));
        }

        return [.. savings];
    }

    /// <summary>What a carbon price adds to the value of a plan, though not to its profit.</summary>
    private static double CarbonCredit(PlanningProblem problem, Schedule schedule)
    {
        var hours = problem.Timeline.StepHours;
        var credit = 0.0;
        foreach (var carbon in problem.Services.OfType<CarbonPriceInput>())
        {
            for (var store = 0; store < problem.Assets.Length; store++)
                credit += schedule.NetMw(store).Zip(carbon.PricePerMwh, (mw, price) => mw * price * hours).Sum();
        }

        return credit;
    }

    private static (Schedule Part, double Gap) SolveModel(
        PlanningProblem problem,
        PlanningOptions options,
        SiteRun run,
        PlanWindow window,
        double[] startMwh,
        List<IService> services
    )
    {
        var steps = new StepRange(problem.Timeline.LocalStartOf(window.First).Date, window.First, window.Count);
        using var program = problem.NewProgram(steps, options.Solver);
        program.RelativeGap = options.Gap;
        var model = new DispatchModel(
            program,
            problem.Assets,
            window.Count,
            problem.Timeline.StepHours,
            [.. services, run.Service]
        );
        SiteRun.SetStates(model, startMwh);
        var plan = model.TrySolve() ?? throw new NoPlanException(problem.Assets, steps);
        run.Record(plan, window.Kept);
        return (Schedule.Of(model, plan), plan.Solution.Bound - plan.Solution.Objective);
    }
}
