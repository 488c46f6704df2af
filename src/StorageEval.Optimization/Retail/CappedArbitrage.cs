using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Optimization.Retail;

/// <summary>
/// A limit on the net load for each peak charge turns a bill into plain arbitrage.
/// This solves that, and says how its profit depends on the limits.
/// </summary>
internal sealed class CappedArbitrage(PeakProblem problem, ArbitrageKernel kernel)
{
    private const int NoCap = -1;

    // Energy below this share of the capacity is rounding in the kernel's plan.
    private const double RelativeEnergyTolerance = 1e-10;

    private readonly StoreStep _store = new(problem.Asset, problem.StepHours);
    private readonly StepLimits[] _limits = new StepLimits[problem.LoadMw.Length];
    private readonly int[] _bindingCap = new int[problem.LoadMw.Length];
    private readonly (double Low, double High)[] _valuesPerMwh = new (double, double)[problem.LoadMw.Length];
    private readonly double _toleranceMwh = RelativeEnergyTolerance * problem.Asset.MaxMwh;

    public double[] NetMw { get; } = new double[problem.LoadMw.Length];

    public double[] SocMwh { get; } = new double[problem.LoadMw.Length];

    public double MostDischargeMw(int step) =>
        problem.StorageExports ? problem.Asset.DischargeMw : Math.Min(problem.Asset.DischargeMw, problem.LoadMw[step]);

    /// <summary>
    /// Each cap requires a net discharge of at least load - cap in its steps. The tightest one binds.
    /// </summary>
    public void SetCaps(double[] capsMw)
    {
        var asset = problem.Asset;
        for (var step = 0; step < _limits.Length; step++)
        {
            _limits[step] = new StepLimits(-asset.ChargeMw, MostDischargeMw(step), asset.MinMwh, asset.MaxMwh);
            _bindingCap[step] = NoCap;
        }

        _limits[^1] = _limits[^1] with { MinMwh = problem.End.LowMwh, MaxMwh = problem.End.HighMwh };
        for (var cap = 0; cap < capsMw.Length; cap++)
        {
            foreach (var step in problem.Peaks[cap].Steps)
            {
                var leastMw = problem.LoadMw[step] - capsMw[cap];
                if (leastMw > _limits[step].MinMw)
                {
                    _limits[step] = _limits[step] with { MinMw = double.MinNative(leastMw, _limits[step].MaxMw) };
                    _bindingCap[step] = cap;
                }
            }
        }
    }

    /// <summary>
    /// The most energy that a store kept as full as the caps allow would lack,
    /// and what each MW more of each cap would give back; null if none.
    /// </summary>
    public (double Mwh, double[] MwhPerMw)? Shortfall()
    {
        var heldMwh = problem.StartMwh;
        var firstSinceFull = 0;
        var worst = (Mwh: _toleranceMwh, First: 0, End: 0);
        for (var step = 0; step < _limits.Length; step++)
        {
            heldMwh += _store.StoredMwhAt(_limits[step].MinMw);
            var lackMwh = _limits[step].MinMwh - heldMwh;
            if (lackMwh > worst.Mwh)
                worst = (Mwh: lackMwh, First: firstSinceFull, End: step + 1);
            if (heldMwh >= _limits[step].MaxMwh)
            {
                heldMwh = _limits[step].MaxMwh;
                firstSinceFull = step + 1;
            }
        }

        var hasShortfall = worst.End > 0;
        if (!hasShortfall)
            return null;

        // Only the caps since the store was last full bear on it.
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
    /// A plane that no profit under any caps lies above, as its height at these caps and its slopes. It is the
    /// Lagrangian bound for the values of stored energy, so errors in those values could only loosen it.
    /// </summary>
    public (double Profit, double[] ProfitPerMw) Tangent()
    {
        BracketValues();
        var bound = 0.0;
        var slopes = new double[problem.Peaks.Length];
        var laterValue = 0.0;
        for (var step = _limits.Length - 1; step >= 0; step--)
        {
            var limits = _limits[step];
            var value = StoreStep.Clamp(laterValue, _valuesPerMwh[step].Low, _valuesPerMwh[step].High);
            var trade = _store.TradeAt(problem.PricePerMwh[step], limits);

            // With the energy balance priced at this value, the trade and the closing state are each chosen freely.
            var storedMwh = BestStoredMwh(trade, value);
            var closingMwh = laterValue > value ? limits.MaxMwh : limits.MinMwh;
            bound += trade.Profit(storedMwh) + (value * storedMwh) + ((laterValue - value) * closingMwh);
            if (_bindingCap[step] != NoCap)
            {
                var marginalPrice = limits.MinMw > 0 ? trade.SellPrice : trade.BuyPrice;
                slopes[_bindingCap[step]] += StoredPerMwOfCap(step) * double.MaxNative(0, value - marginalPrice);
            }

            laterValue = value;
        }

        return (bound + (laterValue * problem.StartMwh), slopes);
    }

    /// <summary>What it pays to store in a step if stored energy has this value.</summary>
    private static double BestStoredMwh(in Trade trade, double valuePerMwh)
    {
        if (valuePerMwh > trade.BuyPrice)
            return trade.MaxStoredMwh;
        if (valuePerMwh < trade.SellPrice)
            return trade.MinStoredMwh;
        return double.MinNative(0, trade.MaxStoredMwh);
    }

    /// <summary>
    /// The energy that one MW more of a step's cap leaves in store, by less discharge or by more charge.
    /// </summary>
    private double StoredPerMwOfCap(int step) =>
        _limits[step].MinMw > 0 ? -_store.StoredMwhAt(1) : _store.StoredMwhAt(-1);

    /// <summary>
    /// The values of stored energy that justify the plan up to each step. The value may rise only after a full store,
    /// and fall only after an empty one.
    /// </summary>
    private void BracketValues()
    {
        var low = double.NegativeInfinity;
        var high = double.PositiveInfinity;
        var openingMwh = problem.StartMwh;
        for (var step = 0; step < _limits.Length; step++)
        {
            var trade = _store.TradeAt(problem.PricePerMwh[step], _limits[step]);
            var storedMwh = SocMwh[step] - openingMwh;
            var couldStoreLess = storedMwh > trade.MinStoredMwh + _toleranceMwh;
            var couldStoreMore = storedMwh < trade.MaxStoredMwh - _toleranceMwh;
            if (couldStoreLess)
                low = double.MaxNative(low, storedMwh > _toleranceMwh ? trade.BuyPrice : trade.SellPrice);
            if (couldStoreMore)
                high = double.MinNative(high, storedMwh < -_toleranceMwh ? trade.SellPrice : trade.BuyPrice);
            _valuesPerMwh[step] = (low, high);

            var isFull = SocMwh[step] >= _limits[step].MaxMwh - _toleranceMwh;
            var isEmpty = SocMwh[step] <= _limits[step].MinMwh + _toleranceMwh;
            if (isFull)
                high = double.PositiveInfinity;
            if (isEmpty)
                low = double.NegativeInfinity;
            openingMwh = SocMwh[step];
        }
    }
}
