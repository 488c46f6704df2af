namespace StorageEval.Optimization.Planning;

internal enum SolveMethod
{
    /// <summary>Each horizon as one model.</summary>
    Direct,

    /// <summary>Blocks are drawn towards agreement by multipliers and a penalty.</summary>
    Admm,

    /// <summary>Blocks are solved with their links fixed, and their duals move the links.</summary>
    Sensitivities,
}

/// <summary>How a planning problem is solved.</summary>
internal sealed record PlanningOptions
{
    public SolveMethod Method { get; init; } = SolveMethod.Direct;

    public SolverOptions Solver { get; init; } = new();

    /// <summary>The relative gap at which a plan counts as the best.</summary>
    public double Gap { get; init; } = 1e-4;

    /// <summary>
    /// The part of the objective that is earned without storage, which a decomposition leaves out of its gap.
    /// </summary>
    public double Baseline { get; init; }

    public int BlockDays { get; init; } = 1;

    public int MaxRounds { get; init; } = 500;

    /// <summary>No round starts after this long.</summary>
    public double RoundsTimeLimitSeconds { get; init; } = double.PositiveInfinity;

    /// <summary>Rules out the kernel, which gives no value of stored energy.</summary>
    public bool NeedsEnergyValues { get; init; }
}
