using StorageEval.Core.Results;

namespace StorageEval.Studies.Sizing;

/// <summary>The charts and tables of a sizing report.</summary>
internal static class SizingCharts
{
    private static readonly ChartColumn Technology = new("technology", "Technology");
    private static readonly ChartColumn Npv = new("npv", "NPV");
    private static readonly ChartColumn[] Size = [new("power_kw", "kW"), new("energy_kwh", "kWh")];

    public static IEnumerable<ChartSpec> Of(SizingScenario scenario, SizingResult result)
    {
        foreach (var chart in result.Ranked.Length > 0 ? OfRanking(result, scenario.Currency) : [])
            yield return chart;
        if (scenario.Sensitivities.Count > 0 && result.All.Any())
        {
            yield return new(ChartKind.Bars, "Best NPV in each case", SizingTables.Sizes, "case", [Npv])
            {
                GroupBy = "technology",
                Unit = scenario.Currency,
                Note = "Zero where nothing is built.",
            };
            yield return new(
                ChartKind.Table,
                "First choice in each case",
                SizingTables.Sizes,
                "case",
                [Technology, new("build", "Build"), .. Size, Npv]
            )
            {
                Where = Only("rank", "1"),
            };
        }

        if (scenario.Compare.Count > 0)
            yield return new(
                ChartKind.Table,
                "Stated sizes",
                SizingTables.Compared,
                "case",
                [Technology, .. Size, new("revenue", "Revenue"), new("cost", "Cost"), Npv]
            );
        if (scenario.AverageDays is not null)
            yield return new(
                ChartKind.Bars,
                "Surplus on an average day",
                SizingTables.Days,
                "month",
                [new("surplus_kwh", "Surplus")]
            )
            {
                GroupBy = "day_type",
                Unit = "kWh",
                XUnit = "Month",
            };
        if (result.Exclusions.Count > 0)
            yield return new(
                ChartKind.Table,
                "Not sized",
                SizingTables.Screened,
                "technology",
                [new("reason", "Reason")]
            );
    }

    private static IEnumerable<ChartSpec> OfRanking(SizingResult result, string currency)
    {
        var inBase = Only("case", Sensitivity.Base.Name);
        var first = result.Ranked[0].Technology;
        ChartColumn[] breakEven =
        [
            new("break_even_energy_kwh", "Break-even kWh"),
            new("break_even_cost_per_kwh", "Break-even cost per kWh"),
        ];
        yield return new(
            ChartKind.Table,
            "Best size of each technology",
            SizingTables.Sizes,
            "technology",
            [new("build", "Build"), .. Size, Npv, .. breakEven]
        )
        {
            Where = inBase,
        };
        if (result.Ranked[0].Best.Npv > 0)
        {
            yield return new(ChartKind.Lines, "NPV against size", SizingTables.Curve, "energy_kwh", [Npv])
            {
                GroupBy = "technology",
                XUnit = "kWh",
                Unit = currency,
                Note = "Each technology that pays, at the duration of its best size.",
            };
        }

        yield return new(
            ChartKind.Bars,
            "Break-even cost",
            SizingTables.Sizes,
            "technology",
            [new("break_even_cost_share", "Share")]
        )
        {
            Where = inBase,
            Unit = "Share of its capital cost",
            Note = "The cost at which the best size has an NPV of zero. Above 1, it pays as it is.",
        };
        yield return new(
            ChartKind.Bars,
            $"Present values of {first}",
            SizingTables.CashFlow,
            "line",
            [new("present_value", "Present value")]
        )
        {
            Where = Only("technology", first),
            Unit = currency,
            Note = $"At {result.Ranked[0].Best.Size.PowerKw:N1} kW and {result.Ranked[0].Best.Size.EnergyKwh:N1} kWh.",
        };
        if (result.Winner?.Dispatch is not null)
            yield return new(
                ChartKind.HeatMap,
                $"Dispatch of {first}",
                SizingTables.Dispatch,
                "interval_start",
                [new("mw", "Power")]
            )
            {
                Unit = "MW",
                Note = "Positive when discharging.",
            };
    }

    private static Dictionary<string, string> Only(string column, string text) => new() { [column] = text };
}
