namespace StorageEval.Tests.Clusters.Processes;

/// <summary>Scenarios of any length on the bundled synthetic prices, with work that is dealt out to all silos.</summary>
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

    private static string LastDay(int days) => $"{new DateOnly(2025, 1, 1).AddDays(days - 1):O}";
}
