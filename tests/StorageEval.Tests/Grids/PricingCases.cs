using StorageEval.Tests.Support;

namespace StorageEval.Tests.Grids;

/// <summary>
/// Small cases in the manner of Schiro, Zheng, Zhao and Litvinov (2015) and Hua and Baldick (2017). Their answers were
/// computed apart from this project, by a linear program over every pattern of commitment.
/// </summary>
internal static class PricingCases
{
    private static readonly Dictionary<string, (double[] LoadMw, string[] Units)> Cases = new()
    {
        ["block-loaded"] = (
            [35],
            ["min_mw: 10, max_mw: 50, cost_per_mwh: 50, must_run: true", "min_mw: 50, max_mw: 50, cost_per_mwh: 10"]
        ),
        ["no-load"] = (
            [35],
            [
                "min_mw: 10, max_mw: 50, cost_per_mwh: 50, no_load_cost_per_hour: 100, must_run: true",
                "min_mw: 50, max_mw: 50, cost_per_mwh: 10, no_load_cost_per_hour: 100",
            ]
        ),
        ["ramping"] = (
            [70, 100, 170],
            [
                "max_mw: 100, cost_per_mwh: 60, ramp_mw_per_hour: 120",
                "max_mw: 100, cost_per_mwh: 56, no_load_cost_per_hour: 600, ramp_mw_per_hour: 60",
            ]
        ),
        ["start-up"] = (
            [80, 130, 170, 110],
            [
                "max_mw: 100, cost_per_mwh: 20",
                "min_mw: 40, max_mw: 80, cost_per_mwh: 30, start_cost: 1200, no_load_cost_per_hour: 100",
                "max_mw: 50, cost_per_mwh: 90",
            ]
        ),
    };

    /// <summary>
    /// A run is of whole days. A case of one hour is repeated in all 24. A longer one closes the day, after hours
    /// without load, which leave its units off.
    /// </summary>
    public static Task<StudyRun> RunAsync(string name, string pricing, string furtherKeys = "")
    {
        var (loadMw, units) = Cases[name];
        double[] dayMw = loadMw.Length == 1 ? loadMw : [.. new double[24 - loadMw.Length], .. loadMw];
        var generators = units.Select((keys, index) => $"{{name: g{index + 1}, initial_mw: 0, {keys}}}");
        return StudyRun.OfAsync(
            $$"""
            study: market
            timezone: UTC
            period: {from: 2025-01-01, to: 2025-01-01}
            market:
              grid:
                generators: [{{string.Join(", ", generators)}}]
                load_mw: {values: [{{string.Join(", ", dayMw)}}], step: 1h, repeat: true}
              day_ahead: {pricing: {{pricing}}, mip_gap: 0, lookahead_hours: 0}
            {{furtherKeys}}
            """
        );
    }
}
