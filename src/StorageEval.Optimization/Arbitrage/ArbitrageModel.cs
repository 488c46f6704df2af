using StorageEval.Core.Assets;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Programs;
using StorageEval.Optimization.Services;

namespace StorageEval.Optimization.Arbitrage;

/// <summary>
/// A dispatch model of one asset and energy alone, which can be loaded with one arbitrage problem after another.
/// </summary>
internal sealed class ArbitrageModel : IDisposable
{
    private readonly double[] _prices;
    private readonly DispatchModel _model;
    private readonly Variable _surplusMwh;
    private readonly Variable _shortfallMwh;
    private readonly Constraint _end;

    public ArbitrageModel(StorageAsset asset, int steps, double stepHours, SolverOptions options)
    {
        _prices = new double[steps];
        _model = new([asset], steps, stepHours, [new EnergyService(_prices)], options);
        _surplusMwh = Program.AddVariable(0, 0, Store.UnitMw * stepHours);
        _shortfallMwh = Program.AddVariable(0, 0, Store.UnitMw * stepHours);
        _end = Program.AddRange(0, Store.EndMwh - _surplusMwh + _shortfallMwh, 0);
    }

    private MathProgram Program => _model.Program;

    private StoreModel Store => _model.Stores[0];

    public bool Fits(in ArbitrageProblem problem) =>
        Store.Asset == problem.Asset && _model.Steps == problem.Prices.Length && _model.StepHours == problem.StepHours;

    /// <summary>
    /// Sets the prices, the limits and the state to head for, given the states that each step can close in.
    /// </summary>
    public void Load(in ArbitrageProblem problem, ReadOnlySpan<EnergyRange> reach)
    {
        problem.Prices.CopyTo(_prices);
        Program.Fix(Store.StartMwh, problem.StartMwh);
        for (var step = 0; step < _prices.Length; step++)
        {
            var limits = problem.LimitsAt(step);
            var minMw = Math.Min(limits.MinMw, limits.MaxMw);
            Program.SetBounds(Store.ChargeMw[step], Math.Max(0, -limits.MaxMw), Math.Max(0, -minMw));
            Program.SetBounds(Store.DischargeMw[step], Math.Max(0, minMw), Math.Max(0, limits.MaxMw));
            Program.SetBounds(Store.EnergyMwh[step], reach[step].LowMwh, reach[step].HighMwh);
        }

        var endMwh = reach[^1].Nearest(problem.EndMwh ?? 0);
        Program.SetBounds(_end, endMwh, endMwh);
    }

    /// <summary>
    /// The net power of the best plan that ends within this distance of the end state; null if there is none.
    /// </summary>
    public double[]? SeekProfit(double missMwh, EndValue endValue)
    {
        AllowMiss(missMwh);
        _model.AddToObjective(weight: 1);
        Program.Objective.Add(_surplusMwh * endValue.AbovePerMwh - _shortfallMwh * endValue.BelowPerMwh);
        var solution = Program.Solve();
        return solution is null ? null : new DispatchPlan(_model, solution).ScheduledMw(0);
    }

    /// <summary>How near to the end state any plan comes; null if there is no plan at all.</summary>
    public double? SeekEnd()
    {
        AllowMiss(double.PositiveInfinity);
        Program.Objective.Add(_surplusMwh + _shortfallMwh, -1);
        return -Program.Solve()?.Objective;
    }

    public void Dispose() => _model.Dispose();

    private void AllowMiss(double missMwh)
    {
        Program.SetBounds(_surplusMwh, 0, missMwh);
        Program.SetBounds(_shortfallMwh, 0, missMwh);
        Program.Objective.Clear();
    }
}
