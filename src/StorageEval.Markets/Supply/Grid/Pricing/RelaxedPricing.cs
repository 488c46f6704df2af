using StorageEval.Markets.Supply.Grid.Model;

namespace StorageEval.Markets.Supply.Grid.Pricing;

/// <summary>
/// Takes the duals of the window with units free to be committed in part, so that start and no-load offers enter the
/// prices. These are known as extended, or approximate convex-hull, prices.
/// </summary>
internal sealed class RelaxedPricing : IPricingRule
{
    public DayAheadResult Price(DayAheadResult cleared)
    {
        using var model = new GridModel(cleared.Window, ModelPurpose.Dispatch);
        return PricingRun.Solve(model, cleared.Window).Run.Reprice(cleared);
    }
}
