using StorageEval.Core.Emissions;
using StorageEval.Core.Records;
using StorageEval.Markets;
using StorageEval.Markets.Checkpoints;
using StorageEval.Markets.Supply.Grid;
using StorageEval.Studies.Common.Finance;

namespace StorageEval.Studies.Market;

/// <summary>A market study's checkpoint: the draw under way, and the totals of those that have finished.</summary>
internal sealed record SavedMarketStudy(
    int Draw,
    SavedMarket? Market,
    SavedChecks Checks,
    Earnings[] Draws,
    Dictionary<string, double> ServiceRevenue,
    SavedEmissions? Emissions,
    Dictionary<string, SavedAssetBook>? Books,
    SavedBaseline? Baseline,
    GridAccounts? Grid
) : IStoredRecord
{
    public static RecordFormat StoredAs { get; } = new("market", 2, FromVersion1);

    private static StoredNode FromVersion1(StoredNode old) =>
        StoredNode.From(
            new
            {
                Draw = old["Draw"],
                Market = old["Market"].Map(MarketVersion1.Market),
                Checks = MarketVersion1.Checks(old["Checks"]),
                Draws = old["Draws"].MapItems(MarketVersion1.Earnings),
                ServiceRevenue = old["ServiceRevenue"],
                Emissions = old["Emissions"].Map(SavedEmissions.FromVersion1),
                Books = old["Books"].MapValues(SavedAssetBook.FromVersion1),
                Baseline = old["Baseline"].Map(MarketVersion1.Baseline),
                Grid = old["Grid"]
                    .Map(grid =>
                        MarketVersion1.GridAccounts(
                            grid,
                            [.. old["Market"]["Assets"].Items.Select(asset => asset["Ledger"])]
                        )
                    ),
            }
        );
}

/// <summary>The checkpoint of a grid's run without a fleet.</summary>
internal sealed record SavedGridOnlyStudy(SavedBaseline Run, SavedChecks Checks) : IStoredRecord
{
    public static RecordFormat StoredAs { get; } = new("grid-only", 2, FromVersion1);

    private static StoredNode FromVersion1(StoredNode old) =>
        StoredNode.From(
            new { Run = MarketVersion1.Baseline(old["Run"]), Checks = MarketVersion1.Checks(old["Checks"]) }
        );
}
