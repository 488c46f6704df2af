using StorageEval.Core.Assets;
using StorageEval.Markets.Participants.LongPlans;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Participants.Assets;

/// <summary>Where an asset's plan is to end, and the limits on the way. The asset supplies where it starts.</summary>
/// <param name="EndMwh">Null leaves the end free.</param>
/// <param name="EndValue">What missing that state costs or earns; null if it must be met.</param>
/// <param name="Limits">For each of the day's steps, where awards narrow the asset's own; else empty.</param>
internal readonly record struct PlanTarget(double? EndMwh, EndValue? EndValue, StepLimits[] Limits)
{
    /// <summary>A longer plan's target for the day, or else the end that the strategy asks for.</summary>
    public static PlanTarget Of(StorageAsset asset, Strategy strategy, DailyTarget? fromLongPlan)
    {
        if (fromLongPlan is not null)
            return new PlanTarget(fromLongPlan.EndMwh, fromLongPlan.EndValue, []);
        return new PlanTarget(strategy.HorizonEnd == HorizonEnd.Free ? null : asset.InitialMwh, null, []);
    }

    /// <summary>The rest of the day, from a step that opens holding <paramref name="socMwh"/>.</summary>
    public PlanFrame From(int step, double socMwh)
    {
        var limitsLeft = step == 0 || Limits.Length == 0 ? Limits : Limits[step..];
        return new PlanFrame(socMwh, EndMwh, limitsLeft, EndValue);
    }

    /// <summary>The state after a trade. The clamp removes rounding only: the audit's energy balance would catch more.</summary>
    public double SocAfter(int step, double socMwh, double netMw, in StoreStep store, EnergyRange ratedRange)
    {
        var range = Limits.Length == 0 ? ratedRange : Limits[step].Range();
        return range.Nearest((store.Kept * socMwh) + store.StoredMwhAt(netMw));
    }
}
