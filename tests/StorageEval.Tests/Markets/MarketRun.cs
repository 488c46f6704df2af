using StorageEval.Tests.Support;

namespace StorageEval.Tests.Markets;

internal static class MarketRun
{
    public const string Lossless = "charge_efficiency: 1, discharge_efficiency: 1";

    /// <summary>Runs the market scenario whose keys, after <c>study</c>, are given.</summary>
    public static Task<StudyRun> OfAsync(string yaml, params (string Name, string Text)[] files) =>
        StudyRun.OfAsync("study: market\n" + yaml, files);

    /// <summary>Runs one entry of assets under one aggregator, each given as the inside of its mapping.</summary>
    public static Task<StudyRun> OneAsync(string market, string bidding, string asset, string keys = "") =>
        OfAsync(
            $$"""
            timezone: UTC
            {{keys}}
            market: { {{market}} }
            aggregators: [{name: a, {{bidding}}, assets: [{name: b, {{asset}} }]}]
            """
        );

    /// <summary>A series from the first midnight of 2024.</summary>
    public static string Hourly(params double[] values) => StudyRun.Values("2024-01-01T00:00", "1h", values);
}
