using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Supply.Grid.Model.Decomposition;

/// <summary>
/// A store's cheapest schedule at given prices, by its bids. It solves the linear program of a
/// <see cref="GridStoreModel"/> without reserves or curves exactly, in one pass over the steps. An instance keeps its
/// buffers, and holds the result of its last solve.
/// </summary>
internal sealed class BestSchedule(int steps, double stepHours)
{
    /// <summary>Per MWh, beyond any price: it holds a store to its preferred schedule as nearly as its limits allow.</summary>
    private const double BindingDeviationPrice = 1e9;

    private readonly StorageSupplyCurve _curve = new();

    /// <summary>The charge in each step, and then the discharge.</summary>
    private readonly double[] _powersMw = new double[2 * steps];

    // By step: an empty store's energy is worth at least the first, and a full one's at most the second.
    private readonly double[] _leastValues = new double[steps];
    private readonly double[] _mostValues = new double[steps];

    private double _endValue;

    public ReadOnlySpan<double> ChargeMw => _powersMw.AsSpan(0, steps);

    public ReadOnlySpan<double> DischargeMw => _powersMw.AsSpan(steps);

    /// <summary>The prices are by step; null asks for the store's likely or preferred schedule, or else the idlest.</summary>
    public void Solve(GridStore store, StoreDirection[] directions, double[]? prices)
    {
        var keptShare = store.Asset.KeptOver(stepHours);
        _curve.Reset(store.StartMwh);
        for (var step = 0; step < steps; step++)
        {
            var limits = store.LimitsAt(step);
            OfferStep(store, step, limits, directions[step], keptShare, prices);

            var range = limits.Range();
            if (step == steps - 1 && store.Frame is { EndMwh: { } endMwh, EndValue: null })
                range = new EnergyRange(range.Nearest(endMwh), range.Nearest(endMwh));
            _leastValues[step] = _curve.TakeUpTo(range.LowMwh, double.PositiveInfinity, _powersMw);
            _mostValues[step] = _curve.DropAbove(range.HighMwh);
        }

        TakeWhatTheEndIsWorth(store);
    }

    /// <summary>The most that a store can earn from energy at these prices, less its costs.</summary>
    public double BestProfit(GridStore store, double[] prices)
    {
        Solve(store, new StoreDirection[steps], prices);
        var revenuePerHour = Vectors.Dot(DischargeMw, prices) - Vectors.Dot(ChargeMw, prices);
        return (revenuePerHour * stepHours) - CostTo(store);
    }

    /// <summary>What the last schedule costs by the store's bids, without its purchases and sales.</summary>
    public double CostTo(GridStore store)
    {
        var costPerHour = 0.0;
        for (var step = 0; step < steps; step++)
        {
            var chargeMw = _powersMw[step];
            var dischargeMw = _powersMw[steps + step];
            costPerHour += (chargeMw * store.ChargeCostAt(step)) + (dischargeMw * store.DischargeCostAt(step));
            if (store.DeviationPrice == 0)
                continue;
            var preferredMw = store.PreferredMw[step];
            var deviationMw =
                Math.Abs(dischargeMw - Math.Max(0, preferredMw)) + Math.Abs(chargeMw - Math.Max(0, -preferredMw));
            costPerHour += store.DeviationPrice * deviationMw;
        }

        return (costPerHour * stepHours) + CostOfEnd(store);
    }

    /// <summary>The duals of the last solve: what one more MWh in the store would save, at the close of each step.</summary>
    public double[] EnergyValues(GridStore store)
    {
        var keptShare = store.Asset.KeptOver(stepHours);
        var values = new double[steps];
        var value = _endValue;
        for (var step = steps - 1; step >= 0; step--)
        {
            values[step] = Math.Min(Math.Max(value, _leastValues[step]), _mostValues[step]);
            value = values[step] * keptShare;
        }

        return values;
    }

    /// <summary>Starts from the step's fullest discharge, and offers the energy of each way to store more.</summary>
    private void OfferStep(
        GridStore store,
        int step,
        StepLimits limits,
        StoreDirection direction,
        double keptShare,
        double[]? prices
    )
    {
        var leastChargeMw = Math.Max(0, -limits.MaxMw);
        var mostChargeMw = direction == StoreDirection.DischargeOnly ? 0 : Math.Max(0, -limits.MinMw);
        var leastDischargeMw = Math.Max(0, limits.MinMw);
        var mostDischargeMw = direction == StoreDirection.ChargeOnly ? 0 : Math.Max(0, limits.MaxMw);
        _powersMw[step] = leastChargeMw;
        _powersMw[steps + step] = mostDischargeMw;

        var asset = store.Asset;
        var mwhPerMwCharged = asset.ChargeEfficiency * stepHours;
        var mwhPerMwDischarged = stepHours / asset.DischargeEfficiency;
        _curve.Advance(keptShare, (leastChargeMw * mwhPerMwCharged) - (mostDischargeMw * mwhPerMwDischarged));

        var price = prices?[step] ?? 0;
        var deviationPrice = prices is null ? BindingDeviationPrice : store.DeviationPrice;
        var preferredMw = store.DeviationPrice > 0 ? store.PreferredMw[step] : 0;
        if (prices is null && store.LikelyMw.Length > 0)
            preferredMw = store.LikelyMw[step];
        var preferredDischargeMw = StoreStep.Clamp(preferredMw, leastDischargeMw, mostDischargeMw);
        var preferredChargeMw = StoreStep.Clamp(-preferredMw, leastChargeMw, mostChargeMw);

        // Moving towards the preferred power saves the deviation's price, and moving beyond it pays that.
        var salePrice = price - store.DischargeCostAt(step);
        var purchasePrice = price + store.ChargeCostAt(step);
        DischargeLess(mostDischargeMw - preferredDischargeMw, salePrice - deviationPrice);
        DischargeLess(preferredDischargeMw - leastDischargeMw, salePrice + deviationPrice);
        ChargeMore(preferredChargeMw - leastChargeMw, purchasePrice - deviationPrice);
        ChargeMore(mostChargeMw - preferredChargeMw, purchasePrice + deviationPrice);

        void DischargeLess(double mw, double perMwh) =>
            _curve.Offer(
                mw * mwhPerMwDischarged,
                perMwh * asset.DischargeEfficiency,
                steps + step,
                -1 / mwhPerMwDischarged
            );

        void ChargeMore(double mw, double perMwh) =>
            _curve.Offer(mw * mwhPerMwCharged, perMwh / asset.ChargeEfficiency, step, 1 / mwhPerMwCharged);
    }

    /// <summary>Fills the store through the ranges of its end's value, for as long as energy costs less than that.</summary>
    private void TakeWhatTheEndIsWorth(GridStore store)
    {
        if (store.Frame is not { EndMwh: not null, EndValue: { } far })
        {
            _curve.TakeUpTo(double.PositiveInfinity, priceLimit: 0, _powersMw);
            _endValue = 0;
            return;
        }

        var targetMwh = TargetMwh(store);
        ReadOnlySpan<(double UpToMwh, double PerMwh)> ranges =
        [
            (targetMwh - store.NearEndMwh, far.BelowPerMwh),
            (targetMwh, store.NearEndValue.BelowPerMwh),
            (targetMwh + store.NearEndMwh, store.NearEndValue.AbovePerMwh),
            (double.PositiveInfinity, far.AbovePerMwh),
        ];
        var lastPrice = double.NegativeInfinity;
        foreach (var (upToMwh, perMwh) in ranges)
        {
            lastPrice = Math.Max(lastPrice, _curve.TakeUpTo(upToMwh, perMwh, _powersMw));
            _endValue = Math.Max(lastPrice, perMwh);
            if (_curve.LevelMwh < upToMwh)
                return;
        }
    }

    private double CostOfEnd(GridStore store)
    {
        if (store.Frame is not { EndMwh: not null, EndValue: { } far })
            return 0;
        var surplusMwh = _curve.LevelMwh - TargetMwh(store);
        var nearMwh = Math.Clamp(surplusMwh, -store.NearEndMwh, store.NearEndMwh);
        return -store.NearEndValue.Of(nearMwh) - far.Of(surplusMwh - nearMwh);
    }

    private double TargetMwh(GridStore store) => store.LimitsAt(steps - 1).Range().Nearest(store.Frame.EndMwh!.Value);
}
