using StorageEval.Core;

namespace StorageEval.Optimization.Arbitrage;

/// <summary>Solves arbitrage on the general dispatch model, which it keeps while the asset and the number of steps stay the same.</summary>
internal sealed class OrToolsArbitrage(SolverOptions options) : IArbitrageSolver, IDisposable
{
    private const double PowerDust = 1e-10;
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
        var isFree = problem.EndMwh is null || problem.EndValue is not null;
        var endValue = problem.EndMwh is null ? default : problem.EndValue ?? default;

        // Minimum power leaves gaps among the states in reach: then find the least miss, and the best plan with that miss.
        var plannedMw = _model.SeekProfit(isFree ? double.PositiveInfinity : 0, endValue)
            ?? (_model.SeekEnd() is { } missMwh ? _model.SeekProfit(missMwh, endValue) : null)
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

    /// <summary>Removes the solver's rounding, so that idling, minimum powers and limits come out exact.</summary>
    private static void Clean(in ArbitrageProblem problem, double[] plannedMw, Span<double> netMw)
    {
        var asset = problem.Asset;
        var dustMw =
            PowerDust * Math.Min(Math.Max(asset.ChargeMw, asset.DischargeMw), asset.MaxMwh / problem.StepHours);
        for (var step = 0; step < plannedMw.Length; step++)
        {
            var (sizeMw, leastMw) = (
                Math.Abs(plannedMw[step]),
                plannedMw[step] > 0 ? asset.MinDischargeMw : asset.MinChargeMw
            );
            var cleanMw =
                sizeMw > Math.Max(dustMw, leastMw / 2) ? Math.CopySign(Math.Max(sizeMw, leastMw), plannedMw[step]) : 0;
            netMw[step] = StoreStep.Clamp(cleanMw, problem.LimitsAt(step).MinMw, problem.LimitsAt(step).MaxMw);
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
        var (heldMwh, profit) = (problem.StartMwh, 0.0);
        for (var step = 0; step < problem.Prices.Length; step++)
        {
            var limits = problem.LimitsAt(step);
            var closingMwh = store.Kept * heldMwh + store.StoredMwhAt(netMw[step]);
            socMwh[step] = heldMwh = StoreStep.Clamp(closingMwh, limits.MinMwh, limits.MaxMwh);
            if (Math.Abs(heldMwh - closingMwh) > BalanceTolerance * problem.Asset.MaxMwh)
                throw StoreStep.Refusal(problem.Asset, "the solver's plan breaks the energy limits", step);
            profit += store.Profit(problem.Prices[step], netMw[step]);
        }

        return profit;
    }
}
