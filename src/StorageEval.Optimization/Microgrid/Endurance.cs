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
        island.Buildings.Length > 0
            ? [new(island, shedsFirst: false), new(island, shedsFirst: true)]
            : [new(island, shedsFirst: false)];
    private readonly IslandRule _pooled = new(island.Pooled(), shedsFirst: false);
    private readonly IslandProgram?[] _programs = new IslandProgram?[lengths.Length];

    /// <summary>How many of the lengths are survived.</summary>
    public int LengthsSurvived(Outage outage)
    {
        var leastSteps = 0;
        var mostSteps = lengths[^1];
        if (options.Solver != SolverChoice.Ortools)
        {
            leastSteps = _rules.Max(rule => rule.StepsSurvived(outage, lengths[^1]));
            mostSteps = _pooled.StepsSurvived(island.Pooled(outage), lengths[^1]);
        }

        var survived = lengths.Count(length => length <= leastSteps);
        while (survived < lengths.Length && lengths[survived] <= mostSteps && ProgramFor(survived).Survives(outage))
            survived++;
        return survived;
    }

    public void Dispose() => Array.ForEach(_programs, program => program?.Dispose());

    private IslandProgram ProgramFor(int lengthIndex) =>
        _programs[lengthIndex] ??= new(island, lengths[lengthIndex], options);
}
