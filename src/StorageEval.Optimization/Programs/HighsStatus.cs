namespace StorageEval.Optimization.Programs;

/// <summary>How a solve ended, numbered as HiGHS's model statuses are.</summary>
internal enum HighsStatus
{
    NotSet = 0,
    LoadError = 1,
    ModelError = 2,
    PresolveError = 3,
    SolveError = 4,
    PostsolveError = 5,
    ModelEmpty = 6,
    Optimal = 7,
    Infeasible = 8,
    UnboundedOrInfeasible = 9,
    Unbounded = 10,
    ObjectiveBound = 11,
    ObjectiveTarget = 12,
    TimeLimit = 13,
    IterationLimit = 14,
    Unknown = 15,

    /// <summary>Also the limit on a search's nodes.</summary>
    SolutionLimit = 16,
    Interrupt = 17,
    MemoryLimit = 18,
}
