using StorageEval.Core.Results;
using StorageEval.Core.Time;
using StorageEval.Studies.Common;

namespace StorageEval.Studies.SiteFleet;

/// <summary>The load of all sites together if a share of such customers had storage (Vejdan 2020, chapter 4).</summary>
internal sealed class SystemLoad(FleetTally tally, Timeline timeline, SiteFleetScenario scenario)
{
    private const string Shapes = "net_load";
    private const string Peaks = "system_peaks";

    public void AddTo(StudyOutcome outcome, IResultTables tables)
    {
        var times = Enumerable.Range(0, timeline.Count).Select(timeline.LocalStartOf).ToArray();
        using var shapes = tables.Create(Shapes, "season", "penetration", "hour", "mean_kw");
        using var peaks = tables.Create(Peaks, "season", "penetration", "peak_kw", "change_kw", "interval_start");
        foreach (var (season, months) in scenario.Seasons)
        {
            int[] steps = [.. Enumerable.Range(0, timeline.Count).Where(step => months.Contains(times[step].Month))];
            if (steps.Length == 0)
                continue;
            foreach (var share in scenario.Penetration.Order())
            {
                foreach (var alike in steps.GroupBy(step => times[step].TickOfDay).OrderBy(alike => alike.Key))
                    shapes.Add(
                        season,
                        share,
                        TimeSpan.FromTicks(alike.Key).TotalHours,
                        alike.Average(step => NetKw(step, share))
                    );
                var highest = steps.MaxBy(step => NetKw(step, share));
                peaks.Add(
                    season,
                    share,
                    NetKw(highest, share),
                    NetKw(highest, share) - steps.Max(step => tally.LoadKw[step]),
                    timeline.Stamp(highest)
                );
            }

            outcome.Charts.Add(
                new(
                    ChartKind.Lines,
                    $"Mean day of all sites together: {season}",
                    Shapes,
                    "hour",
                    [new("mean_kw", "Net load")]
                )
                {
                    Where = new Dictionary<string, string> { ["season"] = season },
                    GroupBy = "penetration",
                    XUnit = "hour of the day",
                    Unit = "kW",
                    Note = "One line for each share of customers with storage.",
                }
            );
        }

        outcome.Charts.Add(
            new(ChartKind.Lines, "Change in the combined peak", Peaks, "penetration", [new("change_kw", "Change")])
            {
                GroupBy = "season",
                XUnit = "share of customers with storage",
                Unit = "kW",
                Note = "Each store cuts its own site's bill, which need not lower the peak of all sites together.",
            }
        );
    }

    private double NetKw(int step, double share) =>
        tally.LoadKw[step] + (share * 1000 * (tally.ChargeMw[step] - tally.DischargeMw[step]));
}
