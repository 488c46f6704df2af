using StorageEval.Markets;
using StorageEval.Markets.Supply.Grid;
using StorageEval.Markets.Supply.Grid.Pricing;

namespace StorageEval.Studies.Common.Trading;

/// <summary>
/// Prices with the commitment fixed jump between commitments of nearly equal cost, and relaxed prices do not. So the
/// distance between a change under the one and under the other serves as its error bar.
/// </summary>
internal static class CommitmentNoise
{
    /// <summary>A change in price that is smaller, per MWh, shows as zero in a report.</summary>
    private const double LeastPrice = 0.005;

    /// <summary>An error bar of more than this share of a change leaves little more than its first digit.</summary>
    private const double WideShare = 0.1;

    private static readonly GridMeasure[] WarnedOf =
    [
        GridMeasure.MeanPrice,
        GridMeasure.LoadWeightedPrice,
        GridMeasure.LoadPayments,
        GridMeasure.ConsumerPayments,
        GridMeasure.ProducerSurplus,
        GridMeasure.CongestionRent,
    ];

    /// <summary>A setup whose grid, if it has one, is also priced by the relaxed rule.</summary>
    public static MarketSetup WithRelaxedPrices(MarketSetup setup)
    {
        if (setup.Grid is not { } grid)
            return setup;
        var rules = grid.Rules with { AlsoPricesRelaxed = true };
        return setup with { Supply = new GridSupplyModel(grid with { Rules = rules }) };
    }

    /// <summary>Whether a change's error bar reaches zero. Null for a measure that has no bar.</summary>
    public static bool? LeavesSignOpen(GridComparison comparison, GridMeasure measure) =>
        comparison.RelaxedChange(measure) is null ? null : DoubtOf(comparison, measure) == Doubt.Sign;

    /// <summary>Fleets that leave the same changes in doubt share a warning.</summary>
    public static IEnumerable<string> Warnings(IEnumerable<(string Who, GridComparison Comparison)> fleets)
    {
        foreach (var alike in fleets.GroupBy(fleet => Doubts(fleet.Comparison), fleet => fleet.Who))
        {
            if (alike.Key.Length > 0)
                yield return $"For {string.Join(", ", alike)}, commitment noise leaves open {alike.Key}: see "
                    + "change_relaxed in the grid_changes table. Lower market.day_ahead.mip_gap, or use "
                    + "'pricing: relaxed'.";
        }
    }

    /// <summary>There is no noise where every commitment is proven the best, or prices do not follow it.</summary>
    private static Doubt DoubtOf(GridComparison comparison, GridMeasure measure)
    {
        var pricesFollowCommitment = comparison.Grid.Rules.Pricing == PricingMethod.FixedCommitment;
        if (!pricesFollowCommitment || comparison.GapCost <= comparison.Rounding)
            return Doubt.None;
        if (comparison.Change(measure) is not { } change || comparison.RelaxedChange(measure) is not { } relaxed)
            return Doubt.None;

        var errorBar = Math.Abs(change - relaxed);
        if (errorBar <= (measure.IsPrice ? LeastPrice : comparison.Rounding))
            return Doubt.None;
        if (errorBar >= Math.Abs(change))
            return Doubt.Sign;
        return errorBar > WideShare * Math.Abs(change) ? Doubt.Size : Doubt.None;
    }

    private static string Doubts(GridComparison comparison)
    {
        List<string> phrases = [];
        foreach (var (doubt, word) in new[] { (Doubt.Sign, "sign"), (Doubt.Size, "size") })
        {
            var names = WarnedOf
                .Where(measure => DoubtOf(comparison, measure) == doubt)
                .Select(one => one.Name)
                .ToList();
            if (names.Count > 0)
                phrases.Add($"the {word} of the change in {string.Join(", ", names)}");
        }

        return string.Join(", and ", phrases);
    }

    private enum Doubt
    {
        None,
        Size,
        Sign,
    }
}
