namespace StorageEval.Optimization;

/// <summary>Which path solves a storage problem.</summary>
internal enum SolverChoice
{
    /// <summary>The exact kernel where it applies, else OR-Tools.</summary>
    Auto,
    Ortools,
}

/// <summary>How storage problems are solved.</summary>
/// <param name="Solver">The path.</param>
/// <param name="TimeLimitSeconds">For each single OR-Tools solve.</param>
internal sealed record SolverOptions(SolverChoice Solver = SolverChoice.Auto, double TimeLimitSeconds = 600)
{
    /// <summary>
    /// For a caller that reports its gap: the branches after which a mixed-integer solve settles for its best plan.
    /// Unlike a time limit, that gives the same plan on any machine. Null goes on until the plan is proven.
    /// </summary>
    public int? MostBranches { get; init; }
}
