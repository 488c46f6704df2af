using StorageEval.Core.Results;
using StorageEval.Data.Results;

namespace StorageEval.Reports;

/// <summary>The charts of a market study, from its tables.</summary>
internal static class MarketCharts
{
    private const int MaxBars = 12;

    private static readonly string[] EnergyColumns = ["day_ahead_mw", "mw", "soc_mwh"];

    public static IEnumerable<Chart> Read(string folder, string currency) =>
        [.. Revenue(folder, currency), .. Prices(folder, $"{currency}/MWh"), .. Dispatch(folder)];

    private static IEnumerable<Chart> Revenue(string folder, string currency)
    {
        List<Earnings> earners = [];
        using var table = ResultTableReader.Open(folder, "assets");
        var sellsServices = table.Columns.Contains("service_revenue");
        while (table.Next())
        {
            earners.Add(
                new Earnings(
                    table.Text("asset"),
                    table.Text("aggregator"),
                    table.Number("day_ahead_revenue"),
                    table.Number("real_time_revenue"),
                    sellsServices ? table.Number("service_revenue") : 0,
                    table.Number("degradation_cost"),
                    table.Number("profit")
                )
            );
        }

        if (earners.Count == 0)
            yield break;
        var isByAsset = earners.Count <= MaxBars;
        if (!isByAsset)
            earners =
            [
                .. earners
                    .GroupBy(asset => asset.Aggregator, Earnings.Sum)
                    .OrderByDescending(aggregator => aggregator.Profit),
            ];
        if (earners.Count > MaxBars)
            earners =
            [
                .. earners.Take(MaxBars - 1),
                Earnings.Sum($"{earners.Count - MaxBars + 1:N0} others", earners.Skip(MaxBars - 1)),
            ];
        yield return new Chart(
            isByAsset ? "Revenue by asset" : "Revenue by aggregator",
            "Revenues are net of the cost of charging. Profit is their sum less degradation cost.",
            ChartKind.Bars,
            currency,
            [.. earners.Select(earner => earner.Name)],
            [
                new Trace("Day-ahead revenue", [.. earners.Select(earner => earner.DayAhead)]),
                new Trace("Real-time revenue", [.. earners.Select(earner => earner.RealTime)]),
                .. sellsServices
                    ? [new Trace("Service revenue", [.. earners.Select(earner => earner.Services)])]
                    : Array.Empty<Trace>(),
                new Trace("Degradation cost", [.. earners.Select(earner => -earner.Wear)], IsReference: true),
                new Trace("Profit", [.. earners.Select(earner => earner.Profit)]),
            ]
        );
    }

    private static IEnumerable<Chart> Prices(string folder, string unit)
    {
        SortedDictionary<string, TimeBins> markets = new(StringComparer.Ordinal);
        HashSet<string> nodes = [];
        var movesPrices = false;
        using var table = ResultTableReader.Open(folder, "prices");
        while (table.Next())
        {
            var market = table.Text("market");
            if (!markets.TryGetValue(market, out var bins))
            {
                bins = new TimeBins(columns: 2);
                markets[market] = bins;
            }

            bins.Add(table.Stamp("interval_start"), table.Number("baseline_price"), table.Number("price"));
            movesPrices |= table.Number("price") != table.Number("baseline_price");
            nodes.Add(table.Text("node"));
        }

        var where = nodes.Count > 1 ? $" The mean of {nodes.Count:N0} nodes." : "";
        var effect = movesPrices ? "Before and after the fleet's trades." : "The fleet did not move them.";
        foreach (var (market, bins) in markets)
        {
            var title = market == "day_ahead" ? "Day-ahead prices" : "Real-time prices";
            yield return new Chart(
                $"{title} on the average day",
                $"The mean in each local hour.{where}",
                ChartKind.Hours,
                unit,
                bins.Hours,
                PriceTraces(bins.MeansByHour(0), bins.MeansByHour(1), movesPrices)
            );
            yield return new Chart(
                title,
                $"{effect}{where}{bins.Averaging}",
                ChartKind.Intervals,
                unit,
                Local(bins.Starts),
                PriceTraces(bins.Means(0), bins.Means(1), movesPrices)
            );
        }
    }

    private static Trace[] PriceTraces(
        IReadOnlyList<double> baseline,
        IReadOnlyList<double> cleared,
        bool movesPrices
    ) =>
        movesPrices
            ? [new("Without the fleet", baseline, IsReference: true), new("With the fleet", cleared)]
            : [new("Price", cleared)];

    private static IEnumerable<Chart> Dispatch(string folder)
    {
        long rows = 0;
        long intervals = 0;
        DateTimeOffset? last = null;
        using var table = ResultTableReader.Open(folder, "dispatch");
        var services = ServiceColumns(table.Columns);
        string[] columns = [.. EnergyColumns, .. services];
        var bins = new TimeBins(columns.Length);
        var row = new double[columns.Length];
        while (table.Next())
        {
            var start = table.Stamp("interval_start");
            for (var column = 0; column < row.Length; column++)
                row[column] = table.Number(columns[column]);
            bins.Add(start, row);
            rows++;
            if (start != last)
                intervals++;
            last = start;
        }

        if (intervals == 0)
            yield break;

        // Every interval has a row for each unit, so the fleet's total is the mean row times their number.
        var units = (double)rows / intervals;
        yield return new Chart(
            "Fleet dispatch",
            $"Positive when discharging, negative when charging.{bins.Averaging}",
            ChartKind.Intervals,
            "MW",
            Local(bins.Starts),
            [
                new Trace("Day-ahead schedule", bins.Means(0, units), IsReference: true),
                new Trace("Delivered", bins.Means(1, units)),
            ]
        );
        yield return new Chart(
            "State of charge",
            $"Energy in the whole fleet.{bins.Averaging}",
            ChartKind.Levels,
            "MWh",
            Local(bins.Ends),
            [new Trace("Stored", bins.Means(2, units))]
        );
        if (services.Length == 0)
            yield break;

        var held = services.Select(
            (column, index) => new Trace(column[..^"_mw".Length], bins.Means(EnergyColumns.Length + index, units))
        );
        yield return new Chart(
            "Services held",
            $"What the whole fleet holds of each service. Capacity binds only in its obligation hours.{bins.Averaging}",
            ChartKind.Intervals,
            "MW",
            Local(bins.Starts),
            [.. held]
        );
    }

    /// <summary>What is held of each service, without the day-ahead awards that a grid lists beside it.</summary>
    private static string[] ServiceColumns(IEnumerable<string> columns)
    {
        var powers = columns
            .Except(EnergyColumns)
            .Where(column => column.EndsWith("_mw", StringComparison.Ordinal))
            .ToList();
        var awards = powers.Select(column => $"{column[..^"_mw".Length]}_day_ahead_mw");
        return [.. powers.Except(awards)];
    }

    private static string[] Local(IEnumerable<DateTimeOffset> times) => [.. times.Select(TableCharts.LocalTime)];

    private sealed record Earnings(
        string Name,
        string Aggregator,
        double DayAhead,
        double RealTime,
        double Services,
        double Wear,
        double Profit
    )
    {
        public static Earnings Sum(string name, IEnumerable<Earnings> parts) =>
            parts.Aggregate(new Earnings(name, name, 0, 0, 0, 0, 0), (sum, part) =>
                new Earnings(
                    name,
                    name,
                    sum.DayAhead + part.DayAhead,
                    sum.RealTime + part.RealTime,
                    sum.Services + part.Services,
                    sum.Wear + part.Wear,
                    sum.Profit + part.Profit
                )
            );
    }
}
