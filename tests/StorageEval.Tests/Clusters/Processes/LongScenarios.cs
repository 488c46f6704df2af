namespace StorageEval.Tests.Clusters.Processes;

/// <summary>
/// Scenarios of any length on the bundled synthetic prices, with work that is dealt out to all silos.
/// </summary>
internal static class LongScenarios
{
    public static void CopyPrices(string folder)
    {
        foreach (var name in new[] { "synthetic-day-ahead.csv", "synthetic-real-time.csv" })
            File.Copy(Path.Combine(ChildProcess.Repository, "scenarios", "market", name), Path.Combine(folder, name));
    }

    public static string Market(int assets, int days) =>
        $$"""
            study: market
            timezone: America/Chicago
            period: {from: 2025-01-01, to: {{LastDay(days)}}}
            market:
              day_ahead: {prices: synthetic-day-ahead.csv, price_impact: 0.002}
              real_time: {prices: synthetic-real-time.csv, price_impact: 0.003}
            aggregators:
              - name: fleet
                conduct: price-taker
                forecast: backcast
                lookahead_days: 1
                assets:
                  generate: {count: {{assets}}, power_mw: {min: 1, max: 5}, duration_hours: {min: 1, max: 8}, degradation_cost_per_mwh: {min: 0, max: 5} }

            """;

    public static string Admm(int days, int assets, int blockDays)
    {
        var entries = string.Join(
            ", ",
            Enumerable
                .Range(1, assets)
                .Select(number =>
                    $"{{name: a{number}, power_mw: 10, energy_mwh: {400 / number}, degradation_cost_per_mwh: {number}}}"
                )
        );
        return $$"""
            study: valuation
            timezone: America/Chicago
            period: {from: 2025-01-01, to: {{LastDay(days)}}}
            horizon: all
            assets: [{{entries}}]
            services:
              energy: {prices: synthetic-real-time.csv}
              reserves: [{name: spin, direction: up, prices: 3, sustain_hours: 1}]
            solve: {method: admm, gap: 0.00005, block_days: {{blockDays}} }

            """;
    }

    /// <summary>Writes the bundled grid into the folder, with its three days of series repeated.</summary>
    public static string Grid(string folder, int days)
    {
        foreach (var path in Directory.GetFiles(Path.Combine(ChildProcess.Repository, "scenarios", "grid"), "*.csv"))
        {
            var lines = File.ReadAllLines(path);
            var isSeries = lines[0].StartsWith("Year,Month,Day,", StringComparison.Ordinal);
            var copy = isSeries ? RepeatDays(lines, days + 1) : lines;
            File.WriteAllLines(Path.Combine(folder, Path.GetFileName(path)), copy);
        }

        return $$"""
            study: market
            timezone: America/Phoenix
            period: {from: 2025-01-01, to: {{LastDay(days)}}}
            market:
              grid: {path: ., storage_sells_reserves: true}
              day_ahead: {mip_gap: 0.01, lookahead_hours: 6}
              real_time: {step: 15min}
            aggregators:
              - name: utility
                bids: operator
                assets: [{name: city, bus: City, power_mw: 40, energy_mwh: 160, degradation_cost_per_mwh: 2}]
              - name: merchant
                bids: schedule
                conduct: price-taker
                assets:
                  - {name: first, bus: North, power_mw: 20, energy_mwh: 40, degradation_cost_per_mwh: 2}
                  - {name: second, bus: North, power_mw: 10, energy_mwh: 40, degradation_cost_per_mwh: 3}
            solve: {shard_size: 1}

            """;
    }

    /// <summary>Gives the lines of a series with dates from the start of 2025.</summary>
    private static IEnumerable<string> RepeatDays(string[] lines, int days)
    {
        yield return lines[0];
        var bundledDays = lines.Skip(1).Select(line => line.Split(',', 4)).GroupBy(cells => cells[2]).ToList();
        for (var day = 0; day < days; day++)
        {
            var date = new DateOnly(2025, 1, 1).AddDays(day);
            foreach (var cells in bundledDays[day % bundledDays.Count])
                yield return $"{date.Year},{date.Month},{date.Day},{cells[3]}";
        }
    }

    private static string LastDay(int days) => $"{new DateOnly(2025, 1, 1).AddDays(days - 1):O}";
}
