using StorageEval.Tests.Support;

namespace StorageEval.Tests.Valuation;

/// <summary>Small valuations of hourly steps from midnight on 1 January 2025, in UTC.</summary>
internal static class ValuationCases
{
    public const string Lossless = "charge_efficiency: 1, discharge_efficiency: 1";

    public static string Hourly(params double[] values) => StudyRun.Values("2025-01-01T00:00", "1h", values);

    public static Task<StudyRun> RunAsync(string asset, string services, string more = "") =>
        StudyRun.OfAsync(
            $"study: valuation\ntimezone: UTC\nassets: [{{name: b1, {asset}}}]\nservices: {{{services}}}\n{more}"
        );

    public static double Revenue(this StudyRun run, string service) =>
        (double)run.Summary["totals"]!["revenue"]![service]!;

    public static double Member(this StudyRun run, string section, string name) => (double)run.Summary[section]![name]!;

    public static string Warnings(this StudyRun run) =>
        string.Join('\n', run.Summary["warnings"]!.AsArray().Select(warning => (string)warning!));
}
