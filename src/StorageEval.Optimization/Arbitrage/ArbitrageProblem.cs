using StorageEval.Core.Assets;

namespace StorageEval.Optimization.Arbitrage;

/// <summary>One store trading energy at given prices, never charging while it discharges.</summary>
internal readonly ref struct ArbitrageProblem
{
    public required StorageAsset Asset { get; init; }

    public required double StepHours { get; init; }

    /// <summary>Per MWh, one for each step.</summary>
    public required ReadOnlySpan<double> Prices { get; init; }

    public required double StartMwh { get; init; }

    /// <summary>The state to end in, or the nearest that can be reached; null leaves it free.</summary>
    public required double? EndMwh { get; init; }

    /// <summary>If given, a plan may end anywhere, and pays or earns this for missing <see cref="EndMwh"/>.</summary>
    public EndValue? EndValue { get; init; }

    /// <summary>Limits for each step in place of the asset's own; empty if there are none.</summary>
    public ReadOnlySpan<StepLimits> Limits { get; init; }

    public StepLimits LimitsAt(int step) => Limits.IsEmpty ? StepLimits.Of(Asset) : Limits[step];
}

/// <summary>The range of net power during a step, and of stored energy at its end.</summary>
internal readonly record struct StepLimits(double MinMw, double MaxMw, double MinMwh, double MaxMwh)
{
    public static StepLimits Of(StorageAsset asset) =>
        new(-asset.ChargeMw, asset.DischargeMw, asset.MinMwh, asset.MaxMwh);

    public EnergyRange Range() => new(MinMwh, MaxMwh);
}

/// <summary>
/// What each stored MWh is worth at the end of a horizon, below and above a planned state.
/// The value below is at least the value above.
/// </summary>
internal readonly record struct EndValue(double BelowPerMwh, double AbovePerMwh)
{
    public double Of(double surplusMwh) => surplusMwh * (surplusMwh < 0 ? BelowPerMwh : AbovePerMwh);
}

/// <summary>
/// Finds a best plan. An instance keeps its buffers or models between solves, and serves one thread at a time.
/// </summary>
internal interface IArbitrageSolver
{
    /// <summary>Fills in each step's net power and closing stored energy, and returns revenue less wear.</summary>
    double Solve(in ArbitrageProblem problem, Span<double> netMw, Span<double> socMwh);
}
