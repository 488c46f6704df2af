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
        "change_relaxed",
        "sign_is_open",
    ];

    public static Cell[] Cells(GridComparison comparison, GridMeasure measure) =>
        [
            measure.Of(comparison.Baseline),
            measure.Of(comparison.WithFleet),
            comparison.Change(measure),
            comparison.LargestGapShare,
            comparison.GapCost,
            YesOrNo(Math.Abs(comparison.ProductionCostChange) > comparison.GapCost),
            comparison.RelaxedChange(measure),
            CommitmentNoise.LeavesSignOpen(comparison, measure) is { } isOpen ? YesOrNo(isOpen) : null,
        ];

    /// <summary>The report's table of the measures.</summary>
    public static ChartSpec Chart(GridComparison comparison, string currency) =>
        new(
            ChartKind.Table,
            "The grid with and without storage",
            "grid_changes",
            "label",
            [
                new("unit", "Unit"),
                new("without_storage", "Without storage", IsReference: true),
                new("with_storage", "With storage"),
                new("change", "Change"),
                new("change_relaxed", "Change at relaxed prices"),
                new("sign_is_open", "Sign open"),
            ]
        )
        {
            XUnit = "Measure",
            Note =
                $"The solver's gap is {comparison.GapCost:N0} {currency}. Where production cost changes by less, any of "
                + "these changes may be noise. Relaxed prices do not depend on which commitment was found.",
        };

    private static string YesOrNo(bool isSo) => isSo ? "yes" : "no";
}
