using StorageEval.Core.Results;

namespace StorageEval.Studies.Common.Trading;

/// <summary>The columns in which a table sets a measure of a grid with storage beside the same without it.</summary>
internal static class GridChangeColumns
{
    public static readonly string[] Names =
    [
        "without_storage",
        "with_storage",
        "change",
        "mip_gap",
        "gap_cost",
        "beyond_gap",
    ];

    public static Cell[] Cells(GridComparison comparison, GridMeasure measure) =>
        [
            measure.Of(comparison.Baseline),
            measure.Of(comparison.WithFleet),
            comparison.Change(measure),
            comparison.LargestGapShare,
            comparison.GapCost,
            YesOrNo(Math.Abs(comparison.ProductionCostChange) > comparison.GapCost),
        ];

    /// <summary>The report's table of the measures.</summary>
    public static ChartSpec Chart(string currency) =>
        new(
            ChartKind.Table,
            "The grid with and without storage",
            "grid_changes",
            "measure",
            [
                new("unit", "Unit"),
                new("without_storage", "Without storage", IsReference: true),
                new("with_storage", "With storage"),
                new("change", "Change"),
                new("gap_cost", $"Solver's gap, {currency}"),
            ]
        )
        {
            Note = "Where production cost changes by less than the gap, any of these changes may be noise.",
        };

    private static string YesOrNo(bool isSo) => isSo ? "yes" : "no";
}
