using StorageEval.Core;
using StorageEval.Core.Records;

namespace StorageEval.Studies.RenewableMix;

/// <summary>One storage power to search.</summary>
internal sealed record MixCase(int PowerLevel, int StepsToCover, double CostToBeat, double Gap);

/// <summary>The cheapest mix found, if any, and how many were simulated.</summary>
internal sealed record MixFinding(int[]? Mix, long Simulations);

/// <summary>
/// Searches a grid. More storage power can cover less, by draining the store in vain, so each power is a case of its
/// own.
/// </summary>
[StoredName("mix-search")]
internal sealed record MixSearch(MixProblem Problem) : IWork<MixCase, MixFinding>
{
    // Coarse waves find a cost that prunes the later ones. They are fixed, so that ties fall the same on any machine.
    private static readonly int[] WaveStrides = [32, 8, 2, 1];

    public MixFinding Solve(MixCase item, CancellationToken cancellation) =>
        new BoxSearch(Problem, item).Run(cancellation);

    /// <param name="coverage">The share of steps to cover.</param>
    /// <param name="gap">The share of cost by which the answer may miss the optimum.</param>
    /// <param name="known">A mix known to cover enough.</param>
    /// <param name="workers">Take the cases.</param>
    /// <param name="cancellation">Stops the search.</param>
    public async Task<MixFinding> CheapestAsync(
        double coverage,
        double gap,
        int[]? known,
        IWorkers workers,
        CancellationToken cancellation
    )
    {
        var best = known;
        var simulations = 0L;
        var levels = Enumerable.Range(0, Problem.Store.Power.Levels);
        foreach (
            var wave in levels
                .GroupBy(level => Array.Find(WaveStrides, stride => level % stride == 0))
                .OrderByDescending(wave => wave.Key)
        )
        {
            var shared = new MixCase(0, Problem.Weather.StepsToCover(coverage), CostOf(best), gap);
            await foreach (
                var found in workers.MapAsync(
                    this,
                    wave.Select(level => shared with { PowerLevel = level }),
                    cancellation
                )
            )
            {
                simulations += found.Simulations;
                best = CostOf(found.Mix) < CostOf(best) ? found.Mix : best;
            }
        }

        return new MixFinding(best, simulations);
    }

    /// <summary>The most steps that any mix on the grid covers.</summary>
    public int MostCovered()
    {
        var batch = new MixBatch(Problem);
        var steps = Problem.Weather.ScoredSteps();
        var largest = Enumerable.Range(0, Problem.Store.Power.Levels).Select(Problem.Largest);
        return steps - (int)largest.Chunk(MixBatch.Size).Min(mixes => batch.Failures(mixes, steps).ToArray().Min());
    }

    private double CostOf(int[]? mix) => mix is null ? double.PositiveInfinity : Problem.Cost(mix);
}
