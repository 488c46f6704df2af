using StorageEval.Core.Records;
using StorageEval.Markets.Checkpoints;
using StorageEval.Markets.Supply.Grid;

namespace StorageEval.Studies.FleetImpact;

/// <summary>A price-impact study's checkpoint: the fleets and the break-even sizes that are done.</summary>
internal sealed record SavedPriceImpactStudy(
    FleetEffect[] Effects,
    BreakEven[] BreakEvens,
    SavedChecks Checks,
    SavedBaseline? Baseline
) : IStoredRecord
{
    public static RecordFormat StoredAs { get; } = new("price-impact", 2, FromVersion1);

    private static StoredNode FromVersion1(StoredNode old) =>
        StoredNode.From(
            new
            {
                Effects = old["Effects"].MapItems(EffectFromVersion1),
                BreakEvens = old["BreakEvens"],
                Checks = MarketVersion1.Checks(old["Checks"]),
                Baseline = old["Baseline"].Map(MarketVersion1.Baseline),
            }
        );

    private static StoredNode EffectFromVersion1(StoredNode old) =>
        StoredNode.From(
            new
            {
                Fleet = old["Fleet"],
                Years = old["years"],
                Earned = MarketVersion1.Earnings(old["Earned"]),
                StoredMwhChange = old["StoredMwhChange"],
                Prices = old["Prices"]
                    .Items.Select(change => new
                    {
                        Market = change["Market"],
                        Baseline = StatisticsFromVersion1(change["Baseline"]),
                        WithFleet = StatisticsFromVersion1(change["WithFleet"]),
                    }),
                ByHour = old["ByHour"]
                    .Items.Select(hour => new
                    {
                        Baseline = hour["Item1"],
                        WithFleet = hour["Item2"],
                        Count = hour["Item3"],
                    }),
                EnergyCostSaved = old["_energyCostSaved"],
                ServiceCostSaved = old["_serviceCostSaved"],
                ConsumerPaymentsChange = old["ConsumerPaymentsChange"],
                Owners = new[] { OneOwnerFromVersion1(old) },
                Grid = old["Grid"].Map(grid => MarketVersion1.GridAccounts(grid, [old["Earned"]])),
            }
        );

    /// <summary>Version 1 knew a fleet only as a whole, and no price by which to value what it left in store.</summary>
    private static StoredNode OneOwnerFromVersion1(StoredNode effect)
    {
        const double RoundingShare = 1e-6;
        var energyMwh = effect["Fleet"]["PowerMw"].Number * effect["Fleet"]["DurationHours"].Number;
        return StoredNode.From(
            new
            {
                Name = "the fleet",
                Earned = MarketVersion1.Earnings(effect["Earned"]),
                EndsElsewhere = Math.Abs(effect["StoredMwhChange"].Number) > RoundingShare * energyMwh,
                StoredEnergyValue = (double?)null,
            }
        );
    }

    private static StoredNode StatisticsFromVersion1(StoredNode old) =>
        old.Renamed("_count", "Intervals")
            .Renamed("_days", "Days")
            .Renamed("_squaredDeviations", "SquaredDeviations")
            .Renamed("_spreads", "Spreads");
}
