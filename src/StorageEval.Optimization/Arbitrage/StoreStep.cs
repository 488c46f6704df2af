using StorageEval.Core;
using StorageEval.Core.Assets;

namespace StorageEval.Optimization.Arbitrage;

/// <summary>
/// One step of an asset, seen from inside the store: power as stored energy, and prices per stored MWh.
/// </summary>
internal readonly struct StoreStep
{
    // Rounding in a sum of energies, as a share of the energy capacity.
    private const double RoundingPerCapacity = 1e-12;

    // Caps that rounding, as a share of one step at full power, so that a very slow store's moves are not taken for it.
    private const double RoundingPerFullStep = 1e-8;

    // The share of the energy capacity by which limits may conflict before a problem is refused.
    private const double FeasibilityTolerance = 1e-9;

    private readonly double _storedPerChargeMw;
    private readonly double _drawnPerDischargeMw;
    private readonly double _boughtPerStored;
    private readonly double _soldPerDrawn;
    private readonly double _wearCostPerMwh;
    private readonly double _hours;

    public StoreStep(StorageAsset asset, double hours)
    {
        _storedPerChargeMw = asset.ChargeEfficiency * hours;
        _drawnPerDischargeMw = hours / asset.DischargeEfficiency;
        _boughtPerStored = 1 / asset.ChargeEfficiency;
        _soldPerDrawn = asset.DischargeEfficiency;
        _wearCostPerMwh = asset.WearCostPerMwh;
        _hours = hours;
        Kept = asset.KeptOver(hours);
        var ratedMw = Math.Max(asset.ChargeMw, asset.DischargeMw);
        DustMwh = Math.Min(RoundingPerCapacity * asset.MaxMwh, RoundingPerFullStep * hours * ratedMw);
    }

    /// <summary>The share of stored energy that survives the step.</summary>
    public double Kept { get; }

    /// <summary>Energy this small is rounding error, for an asset of this size.</summary>
    public double DustMwh { get; }

    /// <summary>What a step at this net discharge adds to the store; negative when it discharges.</summary>
    public double StoredMwhAt(double netMw) => -netMw * (netMw > 0 ? _drawnPerDischargeMw : _storedPerChargeMw);

    public Trade TradeAt(double price, in StepLimits limits) =>
        new(
            StoredMwhAt(limits.MaxMw),
            StoredMwhAt(limits.MinMw),
            (price + _wearCostPerMwh) * _boughtPerStored,
            (price - _wearCostPerMwh) * _soldPerDrawn
        );

    /// <summary>The price under which it pays to store a MWh of this value.</summary>
    public double BuyBelow(double valuePerMwh) => (valuePerMwh / _boughtPerStored) - _wearCostPerMwh;

    /// <summary>The price over which it pays to draw a MWh of this value.</summary>
    public double SellAbove(double valuePerMwh) => (valuePerMwh / _soldPerDrawn) + _wearCostPerMwh;

    /// <summary>The net power nearest to storing this much; idling and full power come out exact.</summary>
    public double NetMwToStore(double storedMwh, in StepLimits limits)
    {
        if (Math.Abs(storedMwh) <= DustMwh)
            return Clamp(0, limits.MinMw, limits.MaxMw);
        if (storedMwh >= StoredMwhAt(limits.MinMw) - DustMwh)
            return limits.MinMw;
        if (storedMwh <= StoredMwhAt(limits.MaxMw) + DustMwh)
            return limits.MaxMw;
        return -storedMwh / (storedMwh < 0 ? _drawnPerDischargeMw : _storedPerChargeMw);
    }

    /// <summary>Revenue less wear.</summary>
    public double Profit(double price, double netMw) => (price * netMw - _wearCostPerMwh * Math.Abs(netMw)) * _hours;

    /// <summary>
    /// Fills in the states that each step can close in, minimum power aside, and refuses a problem that has no plan.
    /// </summary>
    public void Reach(in ArbitrageProblem problem, Span<EnergyRange> reach)
    {
        var slackMwh = FeasibilityTolerance * problem.Asset.MaxMwh;
        var lowMwh = problem.StartMwh;
        var highMwh = problem.StartMwh;
        for (var step = 0; step < reach.Length; step++)
        {
            var limits = problem.LimitsAt(step);
            var leastStoredMwh = StoredMwhAt(limits.MaxMw);
            var mostStoredMwh = StoredMwhAt(limits.MinMw);
            lowMwh = Kept * lowMwh + leastStoredMwh;
            highMwh = Kept * highMwh + mostStoredMwh;
            var meetsEnergyLimits =
                double.MaxNative(limits.MinMwh, lowMwh) <= double.MinNative(limits.MaxMwh, highMwh) + slackMwh;
            var meetsPowerLimits = leastStoredMwh <= mostStoredMwh + slackMwh;
            if (!meetsEnergyLimits || !meetsPowerLimits)
                throw Refusal(problem.Asset, "no plan stays within its power and energy limits", step);
            if (!double.IsFinite(problem.Prices[step]))
                throw Refusal(problem.Asset, "the price is not a finite number", step);
            lowMwh = Clamp(lowMwh, limits.MinMwh, limits.MaxMwh);
            highMwh = Clamp(highMwh, lowMwh, limits.MaxMwh);
            reach[step] = new(lowMwh, highMwh);
        }
    }

    public static RunFailedException Refusal(StorageAsset asset, string cause, int step) =>
        new($"asset '{asset.Name}': {cause} at step {step + 1} of its horizon.");

    /// <summary>
    /// Unlike <see cref="Math.Clamp(double, double, double)"/>, accepts bounds that rounding has crossed.
    /// </summary>
    public static double Clamp(double value, double low, double high) =>
        double.MinNative(double.MaxNative(value, low), high);
}

/// <summary>
/// What a step can add to the store, and the cost of each stored MWh added or the revenue of each one drawn.
/// </summary>
internal readonly record struct Trade(double MinStoredMwh, double MaxStoredMwh, double BuyPrice, double SellPrice)
{
    /// <summary>False where charging and discharging at once would pay, so that one of them must be chosen.</summary>
    public bool IsConcave => BuyPrice >= SellPrice || MinStoredMwh >= 0 || MaxStoredMwh <= 0;

    public double Profit(double storedMwh) => -storedMwh * (storedMwh > 0 ? BuyPrice : SellPrice);
}

/// <summary>A range of stored energy.</summary>
internal readonly record struct EnergyRange(double LowMwh, double HighMwh)
{
    public double Nearest(double mwh) => StoreStep.Clamp(mwh, LowMwh, HighMwh);
}
