using StorageEval.Core.Assets;

namespace StorageEval.Optimization.Arbitrage;

/// <summary>Chooses the path that solves an asset's arbitrage, and keeps one solver of each kind for each thread.</summary>
internal static class ArbitrageSolvers
{
    [ThreadStatic]
    private static ArbitrageKernel? _kernel;

    [ThreadStatic]
    private static OrToolsArbitrage? _orTools;

    public static bool UsesKernel(StorageAsset asset, SolverOptions options) => options.Solver != SolverChoice.Ortools && !asset.HasMinimumPower;

    /// <summary>The calling thread's solver. Do not keep it across an await, and do not dispose of it.</summary>
    public static IArbitrageSolver For(StorageAsset asset, SolverOptions options)
    {
        if (UsesKernel(asset, options))
            return _kernel ??= new();
        if (_orTools is null || _orTools.Options != options)
        {
            _orTools?.Dispose();
            _orTools = new(options);
        }

        return _orTools;
    }

    /// <summary>
    /// Decisions for the first <paramref name="steps"/> steps of a forecast, each planned to the forecast's end and heading
    /// for <paramref name="endMwh"/> or the nearest state in reach. The forecast must not change while the policy is in use.
    /// </summary>
    public static IDispatchPolicy Policy(StorageAsset asset, SolverOptions options, double stepHours, double[] forecast, double? endMwh, int steps)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(steps, forecast.Length);
        return UsesKernel(asset, options)
            ? (_kernel ??= new()).Policy(asset, stepHours, forecast, endMwh, steps)
            : new ReplanningPolicy(asset, options, stepHours, forecast, endMwh);
    }
}
