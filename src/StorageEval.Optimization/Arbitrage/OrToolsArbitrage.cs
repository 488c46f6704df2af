using StorageEval.Core;
using StorageEval.Core.Assets;

namespace StorageEval.Optimization.Arbitrage;

/// <summary>Solves arbitrage as a linear program, and as a mixed-integer one when the linear plan cannot be run.</summary>
internal sealed class OrToolsArbitrage(SolverOptions options) : IArbitrageSolver, IDisposable
{
    private const double PowerDust = 1e-10;
    private const double BalanceTolerance = 1e-7;

    private ArbitrageModel? _linear;

    public SolverOptions Options => options;

    public double Solve(in ArbitrageProblem problem, Span<double> netMw, Span<double> socMwh)
    {
        var steps = problem.Prices.Length;
        if (steps == 0)
            return 0;
        var store = new StoreStep(problem.Asset, problem.StepHours);
        var reach = new EnergyRange[steps];
        store.Reach(problem, reach);
        if (_linear is null || _linear.Steps != steps)
        {
            Dispose();
            _linear = ArbitrageModel.Linear(steps);
        }

        _linear.Load(problem, reach);
        _linear.SeekProfit(problem, missMwh: 0);
        Require(_linear, problem.Asset);
        if (!TryRead(_linear, problem, netMw))
            SolveMixedInteger(_linear, problem, reach, netMw);
        return Replay(problem, store, netMw, socMwh);
    }

    /// <summary>Frees the kept model; a later solve builds another.</summary>
    public void Dispose()
    {
        _linear?.Dispose();
        _linear = null;
    }

    /// <summary>Reads net power, unless the plan burns energy by charging as it discharges or runs below a minimum.</summary>
    private static bool TryRead(ArbitrageModel model, in ArbitrageProblem problem, Span<double> netMw)
    {
        var asset = problem.Asset;
        var dustMw = PowerDust * Math.Min(Math.Max(asset.ChargeMw, asset.DischargeMw), asset.MaxMwh / problem.StepHours);
        var isLossless = asset.ChargeEfficiency * asset.DischargeEfficiency == 1;
        for (var step = 0; step < model.Steps; step++)
        {
            var (chargeMw, dischargeMw) = model.PowerAt(step);
            var sizeMw = Math.Abs(dischargeMw - chargeMw);
            var leastMw = dischargeMw > chargeMw ? asset.MinDischargeMw : asset.MinChargeMw;
            if ((!isLossless && Math.Min(chargeMw, dischargeMw) > dustMw) || (sizeMw > dustMw && sizeMw < leastMw - dustMw))
                return false;
            var limits = problem.LimitsAt(step);
            var cleanMw = sizeMw > dustMw ? Math.CopySign(Math.Max(sizeMw, leastMw), dischargeMw - chargeMw) : 0;
            netMw[step] = StoreStep.Clamp(cleanMw, limits.MinMw, limits.MaxMw);
        }

        return true;
    }

    /// <summary>Derives the states and the profit from the cleaned powers, so that all three agree.</summary>
    private static double Replay(in ArbitrageProblem problem, in StoreStep store, ReadOnlySpan<double> netMw, Span<double> socMwh)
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

    private void SolveMixedInteger(ArbitrageModel linear, in ArbitrageProblem problem, ReadOnlySpan<EnergyRange> reach, Span<double> netMw)
    {
        using var integer = ArbitrageModel.MixedInteger(problem, reach);
        integer.SeekProfit(problem, missMwh: 0);
        if (!integer.Optimise(options, problem.Asset))
        {
            // Minimum power leaves gaps among the states in reach: find the least miss, then the best plan with that miss.
            integer.SeekEnd();
            Require(integer, problem.Asset);
            linear.SeekEnd();
            var missMwh = Polish(integer, linear, problem).MissMwh;
            integer.SeekProfit(problem, missMwh);
            linear.SeekProfit(problem, missMwh);
            Require(integer, problem.Asset);
        }

        if (!TryRead(Polish(integer, linear, problem), problem, netMw))
            throw new RunFailedException($"asset '{problem.Asset.Name}': the solver's plan breaks a minimum power, or charges as it discharges.");
    }

    /// <summary>
    /// A switch that is almost off lets a little power through, so the powers come from a linear solve with the directions fixed.
    /// Where only the mixed-integer solver's tolerance admits those directions, its own solution stands, subject to the same checks.
    /// </summary>
    private ArbitrageModel Polish(ArbitrageModel integer, ArbitrageModel linear, in ArbitrageProblem problem)
    {
        for (var step = 0; step < linear.Steps; step++)
        {
            var (minMw, maxMw) = integer.ChosenRange(step, problem.Asset, problem.LimitsAt(step));
            linear.SetPower(step, minMw, maxMw);
        }

        return linear.Optimise(options, problem.Asset) ? linear : integer;
    }

    private void Require(ArbitrageModel model, StorageAsset asset)
    {
        if (!model.Optimise(options, asset))
            throw new RunFailedException($"asset '{asset.Name}': no plan stays within its power and energy limits.");
    }
}
