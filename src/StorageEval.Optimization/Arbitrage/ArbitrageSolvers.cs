using StorageEval.Core.Assets;

namespace StorageEval.Optimization.Arbitrage;

/// <summary>
/// Chooses the path that solves an asset's arbitrage, and keeps one solver of each kind for each thread.
/// </summary>
internal static class ArbitrageSolvers
{
    [ThreadStatic]
    private static ArbitrageKernel? _kernel;

    [ThreadStatic]
    private static OrToolsArbitrage? _orTools;

    private static ArbitrageKernel Kernel => _kernel ??= new();

    public static bool UsesKernel(StorageAsset asset, SolverOptions options) =>
        options.Solver != SolverChoice.Ortools && !asset.HasMinimumPower;

    /// <summary>The calling thread's solver. Do not keep it across an await, and do not dispose of it.</summary>
    public static IArbitrageSolver For(StorageAsset asset, SolverOptions options)
    {
        if (UsesKernel(asset, options))
            return Kernel;
        if (_orTools is null || _orTools.Options != options)
        {
            _orTools?.Dispose();
            _orTools = new(options);
        }

        return _orTools;
    }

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
