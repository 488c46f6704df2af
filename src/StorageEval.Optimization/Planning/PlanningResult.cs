namespace StorageEval.Optimization.Planning;

/// <summary>A feasible plan for every scenario, and how much better any other could be.</summary>
/// <param name="Schedules">By scenario.</param>
/// <param name="Objective">Its expected value.</param>
/// <param name="Bound">No plan is worth more.</param>
internal sealed record PlanningResult(Schedule[] Schedules, double Objective, double Bound)
{
    /// <summary>Empty for a direct solve.</summary>
    public IReadOnlyList<RoundRecord> Rounds { get; init; } = [];

    public StopReason StopReason { get; init; } = StopReason.Converged;

    /// <summary>
    /// The distance to the bound as a share of the larger of the two, both counted from <paramref name="baseline"/>.
    /// </summary>
    public static double GapOf(double objective, double bound, double baseline)
    {
        // A difference below this share of the bound is the solvers' rounding.
        const double RelativeTolerance = 1e-12;
        var distance = bound - objective;
        if (distance <= RelativeTolerance * Math.Abs(bound))
            return 0;
        return distance / Math.Max(Math.Abs(bound - baseline), Math.Abs(objective - baseline));
    }
}

/// <summary>Why a search stopped.</summary>
internal enum StopReason
{
    Converged,
    RoundLimit,
    TimeLimit,

    /// <summary>The relaxation is solved, and either-or rules keep the plan below its bound.</summary>
    NonConvex,
}

/// <summary>
/// A round of a decomposition. Residuals are root mean squares over the links, in shares of a large change in each.
/// </summary>
/// <param name="Round">Round 0 solves the blocks apart.</param>
/// <param name="Objective">Of the best plan so far.</param>
/// <param name="Bound">The lowest so far.</param>
/// <param name="PrimalResidual">How far the blocks disagree.</param>
/// <param name="DualResidual">How far the links moved.</param>
internal sealed record RoundRecord(
    int Round,
    double Objective,
    double Bound,
    double PrimalResidual,
    double DualResidual
);
