using StorageEval.Core.Assets;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Beliefs;

/// <summary>
/// Settles for some steps whether each store charges or discharges: as it does in its best reply to these prices. Plans
/// that agree on that lose nothing when they are averaged.
/// </summary>
/// <param name="Prices">Laid out like those of the plans.</param>
/// <param name="IsFixed">Likewise.</param>
internal sealed record FixedDirections(double[] Prices, bool[] IsFixed)
{
    /// <summary>The frame without the other direction. A step in which the reply is idle may charge.</summary>
    public PlanFrame Narrow(PlanFrame frame, StorageAsset asset, double[] replyMw)
    {
        var limits = new StepLimits[replyMw.Length];
        for (var step = 0; step < limits.Length; step++)
        {
            var free = frame.Limits.Length > 0 ? frame.Limits[step] : StepLimits.Of(asset);
            var nearestIdleMw = StoreStep.Clamp(0, free.MinMw, free.MaxMw);
            if (!IsFixed[step])
                limits[step] = free;
            else if (replyMw[step] > 0)
                limits[step] = free with { MinMw = nearestIdleMw };
            else
                limits[step] = free with { MaxMw = nearestIdleMw };
        }

        return frame with
        {
            Limits = limits,
        };
    }
}
