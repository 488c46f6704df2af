using StorageEval.Core.Assets;

namespace StorageEval.Optimization.Arbitrage;

/// <summary>Chooses the path that solves an asset's arbitrage, and keeps one kernel for each thread.</summary>
internal static class ArbitrageSolvers
{
    [ThreadStatic]
    private static ArbitrageKernel? _kernel;

    private static ArbitrageKernel Kernel => _kernel ??= new();

    public static bool UsesKernel(StorageAsset asset, SolverOptions options) =>
        options.Solver != SolverChoice.Ortools && !asset.HasMinimumPower;

    /// <summary>It may be the calling thread's own, so do not keep it across an await.</summary>
    public static IArbitrageSolver For(StorageAsset asset, SolverOptions options) =>
        UsesKernel(asset, options) ? Kernel : new PooledArbitrage(options);

    /// <summary>
    /// The kernel's value of stored energy for the first <paramref name="steps"/> steps, in the table given;
    /// null for an asset that OR-Tools solves.
    /// </summary>
    public static ValueTable? Values(in ArbitrageProblem problem, SolverOptions options, int steps, ValueTable table) =>
        UsesKernel(problem.Asset, options) ? Kernel.Values(problem, steps, table) : null;

    /// <summary>
    /// Decisions that are each planned to the forecast's end:
    /// read from <paramref name="values"/>, or else solved as they come.
    /// </summary>
    public static IDispatchPolicy Policy(
        StorageAsset asset,
        SolverOptions options,
        double stepHours,
        double[] forecast,
        PlanFrame frame,
        ValueTable? values,
        int[]? states = null
    ) =>
        values is null
            ? new ReplanningPolicy(asset, options, stepHours, forecast, frame)
            : new KernelPolicy(asset, stepHours, frame.Limits, values, states);
}
