using StorageEval.Core;

namespace StorageEval.Optimization.Arbitrage;

/// <summary>
/// Solves arbitrage on the general dispatch model,
/// which it keeps while the asset and the number of steps stay the same.
/// </summary>
internal sealed class OrToolsArbitrage(SolverOptions options) : IArbitrageSolver, IDisposable
{
    // Power below this share of the most that the asset can move in a step is the solver's rounding.
    private const double IdleTolerance = 1e-10;

    // The share of the asset's energy by which a plan may miss its limits: the solver's feasibility tolerance.
    private const double BalanceTolerance = 1e-7;

    private ArbitrageModel? _model;

    public SolverOptions Options => options;

    public double Solve(in ArbitrageProblem problem, Span<double> netMw, Span<double> socMwh)
    {
        var steps = problem.Prices.Length;
        if (steps == 0)
            return 0;
        var store = new StoreStep(problem.Asset, problem.StepHours);
        var reach = new EnergyRange[steps];
        store.Reach(problem, reach);
        if (_model is null || !_model.Fits(problem))
        {
            Dispose();
            _model = new(problem.Asset, steps, problem.StepHours, options);
        }

        _model.Load(problem, reach);
        var plannedMw = BestNetMw(_model, problem)
            ?? throw new RunFailedException(
                $"asset '{problem.Asset.Name}': no plan stays within its power and energy limits."
            );
        Clean(problem, plannedMw, netMw);
        return Replay(problem, store, netMw, socMwh);
    }

    /// <summary>Frees the kept model; a later solve builds another.</summary>
    public void Dispose()
    {
        _model?.Dispose();
        _model = null;
    }

    /// <summary>The net power of the best plan; null if there is none.</summary>
    private static double[]? BestNetMw(ArbitrageModel model, in ArbitrageProblem problem)
    {
        var isEndFree = problem.EndMwh is null || problem.EndValue is not null;
        var endValue = problem.EndMwh is null ? default : problem.EndValue.GetValueOrDefault();
        var plannedMw = model.SeekProfit(isEndFree ? double.PositiveInfinity : 0, endValue);
        if (plannedMw is not null)
            return plannedMw;

        // Minimum power leaves gaps among the states in reach. Find the least miss, then the best plan with that miss.
        var leastMissMwh = model.SeekEnd();
        return leastMissMwh is null ? null : model.SeekProfit(leastMissMwh.Value, endValue);
    }

    /// <summary>Removes the solver's rounding, so that idling, minimum powers and limits come out exact.</summary>
    private static void Clean(in ArbitrageProblem problem, double[] plannedMw, Span<double> netMw)
    {
        var asset = problem.Asset;
        var mostMw = Math.Min(Math.Max(asset.ChargeMw, asset.DischargeMw), asset.MaxMwh / problem.StepHours);
        var idleToleranceMw = IdleTolerance * mostMw;
        for (var step = 0; step < plannedMw.Length; step++)
        {
            var sizeMw = Math.Abs(plannedMw[step]);
            var minimumMw = plannedMw[step] > 0 ? asset.MinDischargeMw : asset.MinChargeMw;
            var isRunning = sizeMw > Math.Max(idleToleranceMw, minimumMw / 2);
            var cleanMw = isRunning ? Math.CopySign(Math.Max(sizeMw, minimumMw), plannedMw[step]) : 0;
            var limits = problem.LimitsAt(step);
            netMw[step] = StoreStep.Clamp(cleanMw, limits.MinMw, limits.MaxMw);
        }
    }

    /// <summary>Derives the states and the profit from the cleaned powers, so that all three agree.</summary>
    private static double Replay(
        in ArbitrageProblem problem,
        in StoreStep store,
        ReadOnlySpan<double> netMw,
        Span<double> socMwh
    )
    {
        var heldMwh = problem.StartMwh;
        var profit = 0.0;
        for (var step = 0; step < problem.Prices.Length; step++)
        {
            var limits = problem.LimitsAt(step);
            var closingMwh = store.Kept * heldMwh + store.StoredMwhAt(netMw[step]);
            heldMwh = StoreStep.Clamp(closingMwh, limits.MinMwh, limits.MaxMwh);
            socMwh[step] = heldMwh;
            if (Math.Abs(heldMwh - closingMwh) > BalanceTolerance * problem.Asset.MaxMwh)
                throw StoreStep.Refusal(problem.Asset, "the solver's plan breaks the energy limits", step);
            profit += store.Profit(problem.Prices[step], netMw[step]);
        }

        return profit;
    }
}
