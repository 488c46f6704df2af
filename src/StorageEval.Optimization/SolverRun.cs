using System.Diagnostics;
using Google.OrTools.LinearSolver;
using StorageEval.Core;

namespace StorageEval.Optimization;

/// <summary>Runs an OR-Tools solver to a proven answer, or fails the run.</summary>
internal static class SolverRun
{
    /// <summary>True with an optimum, false if the model is infeasible.</summary>
    /// <param name="solver">Holds the model.</param>
    /// <param name="mipGap">The relative gap of a mixed-integer model; null for a continuous one.</param>
    /// <param name="options">The time limit.</param>
    /// <param name="subject">What a failure names.</param>
    /// <param name="isBranchLimited">Whether the solver may stop early, with a plan or (false) without one.</param>
    /// <exception cref="NumericalTroubleException">The solver could not vouch for its answer.</exception>
    public static bool Optimise(
        Solver solver,
        double? mipGap,
        SolverOptions options,
        string subject,
        bool isBranchLimited = false
    )
    {
        // OR-Tools counts whole milliseconds, and reads zero as no limit.
        var limitMs = (long)Math.Min(options.TimeLimitSeconds * 1000, int.MaxValue);
        if (limitMs < 1)
            throw TimedOut("before it found a plan");

        using var parameters = new MPSolverParameters();
        if (mipGap is { } gap)
            parameters.SetDoubleParam(MPSolverParameters.DoubleParam.RELATIVE_MIP_GAP, gap);
        solver.SetTimeLimit(limitMs);
        var started = Stopwatch.GetTimestamp();
        var status = solver.Solve(parameters);
        if (status == Solver.ResultStatus.OPTIMAL)
            return true;
        if (status == Solver.ResultStatus.INFEASIBLE)
            return false;

        var usedAllTime = Stopwatch.GetElapsedTime(started).TotalMilliseconds >= limitMs;
        var stoppedEarly = status is Solver.ResultStatus.FEASIBLE or Solver.ResultStatus.NOT_SOLVED;
        if (isBranchLimited && stoppedEarly && !usedAllTime)
            return status == Solver.ResultStatus.FEASIBLE;
        if (status == Solver.ResultStatus.FEASIBLE)
            throw TimedOut(mipGap is null ? "before it proved its plan the best" : Gap(solver.Objective()));
        if (status == Solver.ResultStatus.NOT_SOLVED || usedAllTime)
            throw TimedOut("before it found a plan");
        throw new NumericalTroubleException($"{subject}: the solver failed with status {status}.");

        RunFailedException TimedOut(string progress) =>
            new(
                $"{subject}: the solver timed out after {options.TimeLimitSeconds} s, {progress}; "
                    + "`solve.time_limit_seconds` raises the limit."
            );
    }

    // Relative to the larger of the two, since the plan in hand may be to idle and earn nothing.
    private static string Gap(Objective objective)
    {
        var value = objective.Value();
        var bound = objective.BestBound();
        var gap = value == bound ? 0 : Math.Abs(bound - value) / Math.Max(Math.Abs(value), Math.Abs(bound));
        return $"with a gap of {100 * gap:G3}% between its best plan and the bound";
    }
}

/// <summary>A solver could not vouch for its answer, where another may.</summary>
internal sealed class NumericalTroubleException(string message) : RunFailedException(message);
