using StorageEval.Core.Results;

namespace StorageEval.Studies.NodeScreening;

/// <summary>The result tables, and the charts that are drawn from them.</summary>
internal static class ScreeningTables
{
    public static void Write(
        IResultTables tables,
        NodeRanking ranking,
        RevenueModel model,
        IReadOnlyList<string> skipped
    )
    {
        using var nodes = tables.Create(
            "nodes",
            "node",
            "rank",
            "estimated_rank",
            "profit",
            "estimated_profit",
            "profit_per_kw_year",
            "estimated_profit_per_kw_year",
            "discharged_mwh",
            "mean_price"
        );
        foreach (var (row, rank, estimatedRank) in ranking.Nodes)
            nodes.Add(
                row.Name,
                rank,
                estimatedRank,
                row.Profit,
                row.EstimatedProfit,
                ranking.PerKwYear(row.Profit),
                ranking.PerKwYear(row.EstimatedProfit),
                row.DischargedMwh,
                row.MeanPrice
            );

        using var days = tables.Create(
            "days",
            [
                "date",
                "cluster",
                .. DailyStatistics.All.Select(statistic => statistic.Column()),
                "profit_per_mw",
                "fitted_profit_per_mw",
            ]
        );
        foreach (var day in model.Days)
            days.Add([
                $"{day.Steps.Date:uuuu-MM-dd}",
                DayClusters.Names[day.Cluster],
                .. day.Statistics.Select(value => (Cell)value),
                day.ProfitPerMw,
                model.FittedPerMw(day),
            ]);

        using var fits = tables.Create("fits", "cluster", "statistic", "days", "slope", "intercept", "r_squared");
        foreach (var ((cluster, statistic), fit) in model.Fits)
            fits.Add(
                DayClusters.Names[cluster],
                statistic.Column(),
                model.Days.Count(day => day.Cluster == cluster),
                fit.Slope,
                fit.Intercept,
                fit.Correlation * fit.Correlation
            );

        using var shapes = tables.Create("shapes", "cluster", "hour", "mean_price");
        foreach (var cluster in model.Days.GroupBy(day => day.Cluster))
        {
            for (var hour = 0; hour < 24; hour++)
                shapes.Add(DayClusters.Names[cluster.Key], hour, cluster.Average(day => day.Shape[hour]));
        }

        using var leftOut = skipped.Count == 0 ? null : tables.Create("skipped", "node");
        foreach (var name in skipped)
            leftOut!.Add(name);
    }

    public static IEnumerable<ChartSpec> Charts(DailyStatistic statistic, string reference, string currency)
    {
        var perKwYear = $"{currency}/kW-year";
        var perMwh = $"{currency}/MWh";
        ChartColumn[] profits =
        [
            new("profit_per_kw_year", "Exact"),
            new("estimated_profit_per_kw_year", "Estimate", IsReference: true),
        ];
        yield return new(ChartKind.Bars, "Profit by node", "nodes", "node", profits)
        {
            Unit = perKwYear,
            Note = "From the most profitable down.",
        };
        yield return new(
            ChartKind.Table,
            "Ranking",
            "nodes",
            "node",
            [
                new("rank", "Rank"),
                new("estimated_rank", "Estimated rank"),
                new("profit_per_kw_year", perKwYear),
                new("estimated_profit_per_kw_year", "Estimate"),
                new("mean_price", $"Mean price, {perMwh}"),
            ]
        );
        yield return new(
            ChartKind.Points,
            "The estimate against the exact profit",
            "nodes",
            "profit_per_kw_year",
            [profits[1] with { IsReference = false }, profits[0] with { IsReference = true }]
        )
        {
            Unit = perKwYear,
            XUnit = $"Exact, {perKwYear}",
            Note = "A point for each node. A perfect estimate would lie on its grey twin.",
        };
        yield return new(ChartKind.Lines, "The two shapes of day", "shapes", "hour", [new("mean_price", "Price")])
        {
            Unit = perMwh,
            XUnit = "Local hour",
            GroupBy = "cluster",
            Note = $"Mean prices at {reference}.",
        };
        yield return new(
            ChartKind.Points,
            $"Daily profit against the {statistic.Words()} of prices",
            "days",
            statistic.Column(),
            [new("profit_per_mw", "Profit")]
        )
        {
            Unit = $"{currency}/MW",
            XUnit = perMwh,
            GroupBy = "cluster",
            Note = $"A point for each day at {reference}.",
        };
        yield return new(
            ChartKind.Table,
            "Fitted lines",
            "fits",
            "cluster",
            [
                new("statistic", "Statistic"),
                new("days", "Days"),
                new("slope", "Slope"),
                new("intercept", "Intercept"),
                new("r_squared", "R²"),
            ]
        );
    }
}
