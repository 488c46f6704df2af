using StorageEval.Markets.Rules;
using StorageEval.Markets.Supply.Grid;
using StorageEval.Markets.Supply.Grid.Pricing;

namespace StorageEval.Studies.Common.Trading;

/// <summary>Says how a grid's prices were formed, and how exact they are.</summary>
internal sealed class PricingNotes(GridSetup grid, string currency)
{
    public IEnumerable<string> Assumptions()
    {
        var prices = grid.Rules.Pricing switch
        {
            PricingMethod.Relaxed => "Day-ahead prices are marginal costs with the commitment relaxed",
            PricingMethod.ConvexHull => "Day-ahead prices are convex-hull prices",
            _ => "Prices are marginal costs with the commitment fixed",
        };
        yield return $"Generators bid their costs. {prices}, and uplift makes up each unit's daily loss.";
        if (grid.Rules.Pricing != PricingMethod.FixedCommitment)
            yield return "Awards follow marginal costs with the commitment fixed. An owner that forecasts from the "
                + "baseline or past days bids on the prices paid, so its curve can go without an award at a price "
                + "above its offer.";
        if (grid.Rules.Pricing != PricingMethod.FixedCommitment && grid.RealTime is not null)
            yield return "Real-time prices are marginal costs with the commitment fixed.";

        var realTimeLimits = grid.RealTime?.PriceLimits ?? PriceLimits.None;
        if (grid.Rules.PriceLimits != PriceLimits.None || realTimeLimits != PriceLimits.None)
            yield return "Offers and prices of energy are held to each market's floor and cap. A unit that costs more "
                + "than the cap still runs where load needs it.";
    }

    /// <summary>The baseline is the run without storage; null if this is that run.</summary>
    public void AddGap(StudyOutcome outcome, GridAccounts accounts, GridAccounts? baseline)
    {
        if (grid.Rules.Pricing != PricingMethod.ConvexHull)
            return;
        outcome.Summary["solve"]!["pricing_gap_cost"] = accounts.PricingGapCost;
        WarnIfOpen(outcome, accounts, "");
        if (baseline is not null)
            WarnIfOpen(outcome, baseline, " without storage");
    }

    private void WarnIfOpen(StudyOutcome outcome, GridAccounts accounts, string when)
    {
        if (accounts.DaysWithOpenPricingGap == 0)
            return;
        var days = MarketNotes.Counted(accounts.DaysWithOpenPricingGap, "day");
        outcome.Warnings.Add(
            $"The search for convex-hull prices ended early on {days}{when}. Other prices could leave up to "
                + $"{accounts.PricingGapCost:N2} {currency} less lost opportunity. Raise solve.time_limit_seconds, "
                + "or use 'pricing: relaxed'."
        );
    }
}
