using StorageEval.Core.Input;
using StorageEval.Core.Settings;
using StorageEval.Optimization;
using StorageEval.Optimization.Planning;

namespace StorageEval.Studies.Valuation.Settings;

/// <summary>How a period is planned.</summary>
internal sealed class PlanningSettings : Section
{
    private static readonly PlanningOptions Defaults = new();

    public SolveMethod Method { get; set; } = SolveMethod.Direct;

    /// <summary>The proven relative gap at which a plan counts as the best.</summary>
    [Bounds(0, 0.5)]
    public double? Gap { get; set; }

    /// <summary>For each single solve of the direct method, and for all the rounds of the others.</summary>
    [Bounds(0, 604_800, AboveMin = true)]
    public double? TimeLimitSeconds { get; set; }

    [Bounds(1, 366)]
    public int? BlockDays { get; set; }

    [Bounds(1, 100_000)]
    public int? MaxIterations { get; set; }

    /// <summary>Days are small enough to be solved almost exactly.</summary>
    internal void FillDefaults(Horizon? horizon)
    {
        var isDirect = Method == SolveMethod.Direct;
        Gap ??= isDirect && horizon is null or Horizon.Day ? 1e-6 : Defaults.Gap;
        TimeLimitSeconds ??= isDirect ? Defaults.Solver.TimeLimitSeconds : 3600;
        if (!isDirect)
        {
            BlockDays = BlockDays ?? Defaults.BlockDays;
            MaxIterations = MaxIterations ?? Defaults.MaxRounds;
        }
    }

    internal PlanningOptions ToOptions(SolverChoice solver) =>
        new()
        {
            Method = Method,
            Gap = Gap!.Value,
            Solver = Method == SolveMethod.Direct ? new(solver, TimeLimitSeconds!.Value) : new(solver),
            RoundsTimeLimitSeconds = TimeLimitSeconds!.Value,
            BlockDays = BlockDays ?? Defaults.BlockDays,
            MaxRounds = MaxIterations ?? Defaults.MaxRounds,
        };

    internal override void Complete(Findings findings)
    {
        // Rounds cannot prove less than the solvers' own tolerance.
        const double LeastGapByRounds = 1e-7;
        if (Method == SolveMethod.Direct && (BlockDays is not null || MaxIterations is not null))
            findings.Refuse(
                Place,
                "'block_days' and 'max_iterations' apply only to 'method: admm' and 'sensitivities'; remove them."
            );
        if (Method != SolveMethod.Direct && Gap < LeastGapByRounds)
            findings.Refuse(
                PlaceOf(nameof(Gap)),
                $"this method cannot prove a gap below {LeastGapByRounds:0.#######}; raise it, or use 'method: direct'."
            );
    }
}
