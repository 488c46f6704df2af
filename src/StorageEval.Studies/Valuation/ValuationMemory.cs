using StorageEval.Core.Memory;
using StorageEval.Optimization;
using StorageEval.Optimization.Planning;
using StorageEval.Optimization.Services;
using StorageEval.Studies.Common;

namespace StorageEval.Studies.Valuation;

/// <summary>The least memory that a valuation needs.</summary>
internal static class ValuationMemory
{
    // Five quantities and two accounts.
    private const double ScheduleBytesPerStep = 7 * sizeof(double);

    public static void AddTo(MemoryEstimate memory, ValuationCase valued)
    {
        var problem = valued.Problem;
        var assetSteps = (long)problem.Assets.Length * problem.Timeline.Count * problem.Scenarios.Length;
        var fewer = "use fewer 'assets' or 'price_scenarios', or a shorter 'period'";
        memory.Expect(new MemoryUse(ScheduleBytesPerStep * assetSteps, $"schedules of {assetSteps:N0} steps", fewer));

        // A site's own kernel or its rolling plans may make any large model needless.
        if (valued.Site is not null)
            return;
        if (valued.Options.Method != SolveMethod.Direct)
        {
            memory.ExpectModels(assetSteps, fewer, areDealtOut: true);
        }
        else if (!UsesKernel(valued))
        {
            var remedy = "use a shorter 'horizon', or fewer 'assets' or 'price_scenarios'";
            memory.ExpectModels(StepsInLargestModel(problem), remedy);
        }
    }

    private static bool UsesKernel(ValuationCase valued) =>
        new DirectWork(valued.Problem, valued.Options).IsArbitrage && valued.Options.Solver.Solver == SolverChoice.Auto;

    private static long StepsInLargestModel(PlanningProblem problem)
    {
        var assets = problem.Services.Any(service => service.JoinsAssets) ? problem.Assets.Length : 1;
        var scenarios = problem.Services.OfType<CapacityInput>().Any() ? problem.Scenarios.Length : 1;
        return (long)assets * scenarios * problem.Horizons().Max(horizon => horizon.Count);
    }
}
