namespace StorageEval.Optimization.Microgrid;

/// <summary>
/// Finds exactly which lengths of outage an island survives. A simple rule shows what it lasts at least, and a pooled
/// island what it lasts at most; only lengths between the two need a solver. It serves one thread at a time.
/// </summary>
/// <param name="island">What is tested.</param>
/// <param name="lengths">In steps, from the shortest.</param>
/// <param name="options">With <c>solver: ortools</c> the solver decides every outage.</param>
internal sealed class Endurance(Island island, int[] lengths, SolverOptions options) : IDisposable
{
    private readonly IslandRule[] _rules =
    [
        new(island, shedsFirst: false),
        .. island.Buildings.Length > 0 ? [new(island, shedsFirst: true)] : Array.Empty<IslandRule>(),
    ];
    private readonly IslandRule _pooled = new(island.Pooled(), shedsFirst: false);
    private readonly IslandProgram?[] _programs = new IslandProgram?[lengths.Length];

    /// <summary>How many of the lengths are survived.</summary>
    public int LengthsSurvived(Outage outage)
    {
        var (leastSteps, mostSteps) =
            options.Solver == SolverChoice.Ortools
                ? (0, lengths[^1])
                : (
                    _rules.Max(rule => rule.StepsSurvived(outage, lengths[^1])),
                    _pooled.StepsSurvived(island.Pooled(outage), lengths[^1])
                );
        var survived = lengths.Count(length => length <= leastSteps);
        while (
            survived < lengths.Length
            && lengths[survived] <= mostSteps
            && (_programs[survived] ??= new(island, lengths[survived], options)).Survives(outage)
        )
            survived++;
        return survived;
    }

    public void Dispose() => Array.ForEach(_programs, program => program?.Dispose());
}
