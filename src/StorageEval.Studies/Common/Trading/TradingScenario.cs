using StorageEval.Core.Settings;
using StorageEval.Optimization;

namespace StorageEval.Studies.Common.Trading;

/// <summary>The keys of every study that runs a fleet through markets.</summary>
internal abstract class TradingScenario : StudySettings
{
    public required MarketsSettings Market { get; set; }

    public SolveSettings Solve { get; set; } = new();

    internal SolverOptions SolverOptions =>
        new(Solver, Solve.TimeLimitSeconds) { MostBranches = Solve.MaxBranches ?? SolveSettings.DefaultMaxBranches };
}

internal sealed class SolveSettings : Section
{
    internal const int DefaultMaxBranches = 500;

    /// <summary>The relative duality gap at which an equilibrium counts as found.</summary>
    [Bounds(1e-10, 1)]
    public double Gap { get; set; } = 1e-6;

    /// <summary>Rounds in the search for one equilibrium.</summary>
    [Bounds(1, 100_000)]
    public int MaxIterations { get; set; } = 1000;

    /// <summary>
    /// Branches in the search for one plan with services, of both markets or over many days, after which the best found
    /// is used, with a warning. By default 500.
    /// </summary>
    [Bounds(1, 1_000_000_000)]
    public int? MaxBranches { get; set; }

    /// <summary>For each single OR-Tools solve.</summary>
    [Bounds(0, 86_400, AboveMin = true)]
    public double TimeLimitSeconds { get; set; } = 600;

    /// <summary>The assets that one aggregator grain holds, rounded up to a power of two. It changes no result.</summary>
    [Bounds(1, 65_536)]
    public int? ShardSize { get; set; }
}
