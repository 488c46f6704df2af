using StorageEval.Core.Records;

namespace StorageEval.Markets.Checkpoints;

/// <summary>
/// Takes the parts of a market's checkpoint from version 1, which releases 0.1.0 and 0.2.0 stored, to version 2. It
/// names no type of today's, so that it stays true as those change.
/// </summary>
internal static class MarketVersion1
{
    public static StoredNode Market(StoredNode old)
    {
        var assets = old["Assets"].Items;
        return StoredNode.From(
            new
            {
                Day = old["Day"],
                Assets = new
                {
                    SocMwh = OfAssets("SocMwh"),
                    ExpectedSocMwh = OfAssets("ExpectedSocMwh"),
                    CapacityMw = OfAssets("CapacityMw"),
                    DayAheadRevenue = OfLedgers("DayAheadRevenue"),
                    RealTimeRevenue = OfLedgers("RealTimeRevenue"),
                    DegradationCost = OfLedgers("WearCost"),
                    ChargedMwh = OfLedgers("ChargedMwh"),
                    DischargedMwh = OfLedgers("DischargedMwh"),
                    ServiceRevenue = OfLedgers("ServiceRevenue"),
                    ShortfallMwh = OfLedgers("ShortfallMwh"),
                    OtherRevenue = new double[assets.Count],
                    LostOpportunity = Enumerable
                        .Repeat(old["Day"].Integer == 0 ? 0 : double.NaN, assets.Count)
                        .ToArray(),
                },
                Bidders = new Dictionary<int, StoredNode>(),
                PastPrices = old["PastPrices"],
                Capacity = old["Capacity"],
                Supply = UnitStates(old["Grid"]),
                Targets = old["Plans"],
            }
        );

        double[] OfAssets(string member) => [.. assets.Select(asset => asset[member].Number)];

        double[] OfLedgers(string member) => [.. assets.Select(asset => asset["Ledger"][member].Number)];
    }

    public static StoredNode Earnings(StoredNode old) =>
        old.Renamed("WearCost", "DegradationCost").With("OtherRevenue", 0.0).With("LostOpportunity", double.NaN);

    public static StoredNode Checks(StoredNode old) =>
        StoredNode.From(
            new
            {
                Checks = old["Checks"],
                Violations = old["Violations"],
                Searches = old["Searches"].MapItems(search => search.With("StrategicGain", 0.0)),
                LongPlans = old["Plans"]
                    .Items.Select(plan => new { Gap = plan["Item1"], HasConverged = plan["Item2"] }),
                LargestPlanGap = 0.0,
                HasDaysOfVersion1 = old["Checks"].Integer > 0,
            }
        );

    public static StoredNode Baseline(StoredNode old) =>
        StoredNode.From(
            new
            {
                Days = old["_days"],
                Units = UnitStates(old["_state"]),
                Accounts = old["Accounts"].Map(accounts => GridAccounts(accounts, storageLedgers: [])),
                DayAhead = old["_dayAhead"],
                RealTime = old["_realTime"],
                Reserves = old["_reserves"]
                    .Items.Select(step =>
                        step.Items.Select(product => new { Price = product["Item1"], NeededMw = product["Item2"] })
                    ),
            }
        );

    /// <summary>
    /// What consumers paid besides energy follows from what the others received. The sums of prices that version 1 did
    /// not gather stay unknown.
    /// </summary>
    public static StoredNode GridAccounts(StoredNode old, IReadOnlyList<StoredNode> storageLedgers)
    {
        var energyReceipts =
            Sum(old["Plants"].Items, "EnergyRevenue")
            + Sum(old["Lines"].Items, "CongestionRent")
            + Sum(storageLedgers, "DayAheadRevenue")
            + Sum(storageLedgers, "RealTimeRevenue");
        return old.With("StorageReservePayments", Sum(storageLedgers, "ServiceRevenue"))
            .With("OtherPayments", energyReceipts - Sum(old["Buses"].Items, "LoadPayments"))
            .With("DispatchableLoadBenefit", 0.0)
            .With("DayAheadLoad", null)
            .With("LostOpportunities", null)
            .With("PricingGapCost", 0.0)
            .With("DaysWithOpenPricingGap", 0)
            .With("Limits", null)
            .With("LastDayPrices", null)
            .With("Relaxed", null);

        static double Sum(IEnumerable<StoredNode> items, string member) => items.Sum(item => item[member].Number);
    }

    /// <summary>A unit whose state is not known has NaN in each column.</summary>
    private static StoredNode UnitStates(StoredNode gridState)
    {
        Dictionary<string, double[]> columns = [];
        if (!gridState.IsNull)
        {
            columns["on"] = Column(unit => unit["IsOn"].Flag ? 1 : 0);
            columns["hours"] = Column(unit => unit["Hours"].Number);
            columns["mw"] = Column(unit => unit["Mw"].Number);
        }

        return StoredNode.From(new { ByName = columns });

        double[] Column(Func<StoredNode, double> of) =>
            [.. gridState["Units"].Items.Select(unit => unit.IsNull ? double.NaN : of(unit))];
    }
}
