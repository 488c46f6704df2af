using System.Collections.Concurrent;

namespace StorageEval.Optimization.Arbitrage;

/// <summary>
/// Borrows an OR-Tools solver for each solve, since its native model often fits the next problem too. Every solve
/// starts cold, so which one it gets changes no digit.
/// </summary>
internal sealed class PooledArbitrage(SolverOptions options) : IArbitrageSolver
{
    // A bag hands a thread back what that thread last put in, which is the model most likely to fit.
    private static readonly ConcurrentBag<OrToolsArbitrage> Idle = [];

    /// <summary>Called when a run ends. Any other run that is under way builds its models again.</summary>
    public static void FreeIdleModels()
    {
        while (Idle.TryTake(out var solver))
            solver.Dispose();
    }

    public double Solve(in ArbitrageProblem problem, Span<double> netMw, Span<double> socMwh)
    {
        var solver = Borrow();
        try
        {
            return solver.Solve(problem, netMw, socMwh);
        }
        finally
        {
            Idle.Add(solver);
        }
    }

    private OrToolsArbitrage Borrow()
    {
        if (Idle.TryTake(out var solver) && solver.Options == options)
            return solver;
        solver?.Dispose();
        return new OrToolsArbitrage(options);
    }
}
