using System.Text.Json.Nodes;
using StorageEval.Core.Results;
using StorageEval.Core.Settings;
using StorageEval.Optimization.Arbitrage;
using StorageEval.Optimization.Planning;
using StorageEval.Studies.Common;

namespace StorageEval.Studies.Valuation.Results;

/// <summary>Says how a plan was found, how good it is proven to be, and what the long horizon gained.</summary>
internal static class SolveReport
{
    private const string Table = "convergence";
    private const double NoticeableGap = 1e-4;

    public static void AddTo(StudyOutcome outcome, IResultTables tables, ValuationRun run, double? dayByDayProfit)
    {
        var result = run.Result;
        var options = run.Input.Case.Options;
        var solve = new JsonObject { ["method"] = SettingKey.NameOf(options.Method), ["gap"] = result.Gap };
        outcome.Summary["solve"] = solve;
        if (dayByDayProfit is { } daily)
        {
            solve["day_by_day_profit"] = daily;
            solve["gain_over_day_by_day"] = result.Profit - daily;
            outcome.Figures.Add(
                (
                    "Gain over day by day",
                    run.Money(result.Profit - daily)
                        + (daily > 0.005 ? $" ({100 * (result.Profit / daily - 1):0.0}%)" : "")
                )
            );
            if (run.Input.Settings.Services.Capacity is not null)
                outcome.Assumptions.Add("Day by day, for comparison, no capacity can be offered.");
        }

        if (options.Method == SolveMethod.Direct)
        {
            var onKernel =
                run.Input.Case.Site is null
                && new DirectWork(run.Problem, options).IsArbitrage
                && run.Problem.Assets.All(asset => ArbitrageSolvers.UsesKernel(asset, options.Solver));
            if (result.Site is not { UsedOrTools: false })
                outcome.Assumptions.Add(
                    onKernel
                        ? "Solved by the exact kernel."
                        : $"Solved by OR-Tools, to a proven gap of {Percent(result.Gap)}."
                );
            if (result.Gap > 1.01 * Math.Max(options.Gap, NoticeableGap))
            {
                outcome.Warnings.Add(
                    $"The plan is proven only to within {Percent(result.Gap)} of the most that storage could add. "
                        + "solve.gap is a share of all the money in a solve, "
                        + "a plant's revenue and a site's bill included; lower it for a closer plan."
                );
            }

            return;
        }

        solve["iterations"] = result.Plan.Rounds[^1].Round;
        solve["converged"] = result.Plan.StopReason == StopReason.Converged;
        outcome.Figures.Add(("Proven gap", $"{Percent(result.Gap)} after {result.Plan.Rounds[^1].Round:N0} rounds"));
        outcome.Assumptions.Add(
            $"Solved in blocks of {options.BlockDays} day(s). The plan is feasible, "
                + $"and no plan can earn more than {run.Money(result.Plan.Bound - result.Plan.Objective)} above it."
        );
        if (Shortfall(result.Plan.StopReason) is { } cause)
            outcome.Warnings.Add(
                "The rounds did not converge: the plan is feasible, "
                    + $"but proven only to within {Percent(result.Gap)} of the best. {cause}"
            );
        outcome.Charts.AddRange(WriteRounds(tables, run));
    }

    private static string Percent(double share) => share < 5e-9 ? "0%" : $"{100 * share:0.######}%";

    private static string? Shortfall(StopReason stopReason) =>
        stopReason switch
        {
            StopReason.RoundLimit => "They stopped at solve.max_iterations.",
            StopReason.TimeLimit => "They stopped at solve.time_limit_seconds.",
            StopReason.NonConvex =>
                "Either-or rules, such as never charging while discharging, make the problem non-convex. "
                    + "The bound lets each block mix several of its plans, "
                    + "so no real plan may reach it, and more rounds cannot close the gap. "
                    + "Longer solve.block_days or 'method: direct' can.",
            _ => null,
        };

    private static ChartSpec[] WriteRounds(IResultTables tables, ValuationRun run)
    {
        var baseline = run.Result.Without.Objective;
        var isAdmm = run.Input.Case.Options.Method == SolveMethod.Admm;
        using var table = tables.Create(
            Table,
            "round",
            "lower_bound",
            "upper_bound",
            "gap",
            "primal_residual",
            "dual_residual"
        );
        foreach (var (round, objective, bound, primal, dual) in run.Result.Plan.Rounds)
            table.Add(
                round,
                objective - baseline,
                bound - baseline,
                PlanningResult.GapOf(objective, bound, baseline),
                round > 0 && isAdmm ? primal : (double?)null,
                round > 0 ? dual : (double?)null
            );
        return
        [
            new(
                ChartKind.Lines,
                "Bounds by round",
                Table,
                "round",
                [new("lower_bound", "Best plan"), new("upper_bound", "Upper bound", IsReference: true)]
            )
            {
                XUnit = "Round",
                Unit = run.Currency,
                Note = "Round 0 solves the blocks apart. The best profit lies between the two lines.",
            },
            new(
                ChartKind.Lines,
                "Gap and residuals by round",
                Table,
                "round",
                [
                    new("gap", "Gap"),
                    new("primal_residual", "Disagreement of blocks"),
                    new("dual_residual", "Movement of links"),
                ]
            )
            {
                XUnit = "Round",
                Unit = "Share",
                LogY = true,
            },
        ];
    }
}
