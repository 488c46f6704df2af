using StorageEval.Core.Assets;

namespace StorageEval.Optimization.Arbitrage;

/// <summary>The part of an <see cref="ArbitrageProblem"/> that stays when its prices change.</summary>
internal sealed record PlanFrame(double StartMwh, double? EndMwh, StepLimits[] Limits, EndValue? EndValue = null)
{
    public ArbitrageProblem At(StorageAsset asset, double stepHours, ReadOnlySpan<double> prices) =>
        new()
        {
            Asset = asset,
            StepHours = stepHours,
            Prices = prices,
            StartMwh = StartMwh,
            EndMwh = EndMwh,
            EndValue = EndValue,
            Limits = Limits,
        };

    /// <summary>The rest of the horizon, from a step that opens holding <paramref name="socMwh"/>.</summary>
    public PlanFrame From(int step, double socMwh) =>
        this with
        {
            StartMwh = socMwh,
            Limits = Limits.Length == 0 ? Limits : Limits[step..],
        };

    /// <summary>How much more it is worth to end in this state than at <see cref="EndMwh"/>.</summary>
    public double ValueOfEnding(double socMwh) => EndValue?.Of(socMwh - EndMwh!.Value) ?? 0;
}
