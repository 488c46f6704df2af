using StorageEval.Core.Assets;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Optimization.Retail;

/// <summary>A price on the highest net load in some steps.</summary>
/// <param name="Steps">From the plan's first.</param>
/// <param name="PricePerMw">Above zero.</param>
/// <param name="FloorMw">What is paid for in any case.</param>
internal sealed record PeakCharge(int[] Steps, double PricePerMw, double FloorMw);

/// <summary>One store without self-discharge behind a load, with a price of zero or more for energy and prices on peaks.</summary>
/// <param name="Asset">The store.</param>
/// <param name="StepHours">The length of each step.</param>
/// <param name="LoadMw">Zero or more.</param>
/// <param name="PricePerMwh">On the net load.</param>
/// <param name="Peaks">These add together.</param>
/// <param name="StorageExports">Whether it may discharge more than the load.</param>
/// <param name="StartMwh">Its first state.</param>
/// <param name="End">The range of its last state.</param>
internal sealed record PeakProblem(
    StorageAsset Asset,
    double StepHours,
    double[] LoadMw,
    double[] PricePerMwh,
    PeakCharge[] Peaks,
    bool StorageExports,
    double StartMwh,
    EnergyRange End
);

/// <summary>A limit on the net load for each peak charge turns a bill into plain arbitrage. This solves that, and says how its profit depends on the limits.</summary>
internal sealed class CappedArbitrage(PeakProblem problem, ArbitrageKernel kernel)
{
    private const int NoCap = -1;

    private readonly StoreStep _store = new(problem.Asset, problem.StepHours);
    private readonly StepLimits[] _limits = new StepLimits[problem.LoadMw.Length];
    private readonly int[] _bindingCap = new int[problem.LoadMw.Length];
    private readonly (double Low, double High)[] _valuesPerMwh = new (double, double)[problem.LoadMw.Length];
    private readonly double _dustMwh = 1e-10 * problem.Asset.MaxMwh;

    public double[] NetMw { get; } = new double[problem.LoadMw.Length];

    public double[] SocMwh { get; } = new double[problem.LoadMw.Length];

    public double MostDischargeMw(int step) =>
        problem.StorageExports ? problem.Asset.DischargeMw : Math.Min(problem.Asset.DischargeMw, problem.LoadMw[step]);

    public void SetCaps(double[] capsMw)
    {
        var asset = problem.Asset;
        for (var step = 0; step < _limits.Length; step++)
            (_limits[step], _bindingCap[step]) = (
                new(-asset.ChargeMw, MostDischargeMw(step), asset.MinMwh, asset.MaxMwh),
                NoCap
            );
        _limits[^1] = _limits[^1] with { MinMwh = problem.End.LowMwh, MaxMwh = problem.End.HighMwh };
        for (var cap = 0; cap < capsMw.Length; cap++)
        {
            foreach (var step in problem.Peaks[cap].Steps)
            {
                if (problem.LoadMw[step] - capsMw[cap] is var leastMw && leastMw > _limits[step].MinMw)
                    (_limits[step], _bindingCap[step]) = (
                        _limits[step] with
                        {
                            MinMw = double.MinNative(leastMw, _limits[step].MaxMw),
                        },
                        cap
                    );
            }
        }
    }

    /// <summary>The most energy that a store kept as full as the caps allow would lack, and what each MW more of each cap would give back; null if none.</summary>
    public (double Mwh, double[] MwhPerMw)? Shortfall()
    {
        var (heldMwh, sinceFull) = (problem.StartMwh, 0);
        var worst = (Mwh: _dustMwh, First: 0, End: 0);
        for (var step = 0; step < _limits.Length; step++)
        {
            heldMwh += _store.StoredMwhAt(_limits[step].MinMw);
            if (_limits[step].MinMwh - heldMwh > worst.Mwh)
                worst = (_limits[step].MinMwh - heldMwh, sinceFull, step + 1);
            if (heldMwh >= _limits[step].MaxMwh)
                (heldMwh, sinceFull) = (_limits[step].MaxMwh, step + 1);
        }

        if (worst.End == 0)
            return null;
        var slopes = new double[problem.Peaks.Length];
        for (var step = worst.First; step < worst.End; step++)
        {
            if (_bindingCap[step] != NoCap)
                slopes[_bindingCap[step]] += StoredPerMwOfCap(step);
        }

        return (worst.Mwh, slopes);
    }

    /// <summary>The best profit under the caps, which must leave no shortfall.</summary>
    public double Solve() =>
        kernel.Solve(
            new ArbitrageProblem
            {
                Asset = problem.Asset,
                StepHours = problem.StepHours,
                Prices = problem.PricePerMwh,
                StartMwh = problem.StartMwh,
                EndMwh = null,
                Limits = _limits,
            },
            NetMw,
            SocMwh
        );

    /// <summary>
    /// A plane that no profit under any caps lies above, as its height at these caps and its slopes. It is the Lagrangian
    /// bound for the values of stored energy, so errors in those values could only loosen it.
    /// </summary>
    public (double Profit, double[] ProfitPerMw) Tangent()
    {
        BracketValues();
        var (bound, slopes, laterValue) = (0.0, new double[problem.Peaks.Length], 0.0);
        for (var step = _limits.Length - 1; step >= 0; step--)
        {
            var (limits, value) = (
                _limits[step],
                StoreStep.Clamp(laterValue, _valuesPerMwh[step].Low, _valuesPerMwh[step].High)
            );
            var trade = _store.TradeAt(problem.PricePerMwh[step], limits);
            var wantedMwh =
                value > trade.BuyPrice ? trade.MaxStoredMwh
                : value < trade.SellPrice ? trade.MinStoredMwh
                : double.MinNative(0, trade.MaxStoredMwh);
            bound +=
                trade.Profit(wantedMwh)
                + (value * wantedMwh)
                + ((laterValue - value) * (laterValue > value ? limits.MaxMwh : limits.MinMwh));
            if (_bindingCap[step] != NoCap)
                slopes[_bindingCap[step]] +=
                    StoredPerMwOfCap(step)
                    * double.MaxNative(0, value - (limits.MinMw > 0 ? trade.SellPrice : trade.BuyPrice));
            laterValue = value;
        }

        return (bound + (laterValue * problem.StartMwh), slopes);
    }

    private double StoredPerMwOfCap(int step) =>
        _limits[step].MinMw > 0 ? -_store.StoredMwhAt(1) : _store.StoredMwhAt(-1);

    /// <summary>The values of stored energy that justify the plan up to each step. The value may rise only after a full store, and fall only after an empty one.</summary>
    private void BracketValues()
    {
        var (low, high, heldMwh) = (double.NegativeInfinity, double.PositiveInfinity, problem.StartMwh);
        for (var step = 0; step < _limits.Length; heldMwh = SocMwh[step++])
        {
            var (trade, storedMwh) = (_store.TradeAt(problem.PricePerMwh[step], _limits[step]), SocMwh[step] - heldMwh);
            if (storedMwh > trade.MinStoredMwh + _dustMwh)
                low = double.MaxNative(low, storedMwh > _dustMwh ? trade.BuyPrice : trade.SellPrice);
            if (storedMwh < trade.MaxStoredMwh - _dustMwh)
                high = double.MinNative(high, storedMwh < -_dustMwh ? trade.SellPrice : trade.BuyPrice);
            _valuesPerMwh[step] = (low, high);
            if (SocMwh[step] >= _limits[step].MaxMwh - _dustMwh)
                high = double.PositiveInfinity;
            if (SocMwh[step] <= _limits[step].MinMwh + _dustMwh)
                low = double.NegativeInfinity;
        }
    }
}
