using NodaTime;
using StorageEval.Core.Input;
using StorageEval.Core.Results;
using StorageEval.Core.Series;
using StorageEval.Core.Time;

namespace StorageEval.Studies.Common.Sites;

/// <summary>Many meters, cleaned and laid on whole months.</summary>
internal sealed record MeterSet(Timeline Timeline, IReadOnlyList<CleanedMeter> All)
{
    private const string Table = "meters";
    private const long MaxReadings = 400_000_000;

    private static readonly Duration DemandStep = Duration.FromMinutes(15);

    public IReadOnlyList<CleanedMeter> Kept { get; } = [.. All.Where(meter => meter.Reason is null)];

    public double Years { get; } = Timeline.Months().Count / 12.0;

    public string Description =>
        $"{Kept.Count:N0} site{(Kept.Count == 1 ? "" : "s")} from {Timeline.LocalStartOf(0).Date:uuuu-MM-dd} to "
        + $"{Timeline.LocalStartOf(Timeline.Count - 1).Date:uuuu-MM-dd}";

    /// <summary>
    /// The period is that of the longest meter and of the other series, so that one short meter cannot cut it for all.
    /// </summary>
    /// <param name="loadKw">The meters' files.</param>
    /// <param name="cleaning">Which to leave out.</param>
    /// <param name="step">What the study's step must divide.</param>
    /// <param name="others">The study's other series.</param>
    /// <param name="inputs">Problems found so far are raised too.</param>
    public static MeterSet Read(
        SeriesSettings loadKw,
        CleaningSettings cleaning,
        Duration step,
        IReadOnlyList<InputSeries> others,
        StudyInputs inputs
    )
    {
        var series = loadKw.File is not null
            ? inputs.ReadEach(loadKw, Quantity.PowerKw)
            : [("site", inputs.Read(loadKw, Quantity.PowerKw)!)];
        inputs.Findings.ThrowIfRefused();

        // Demand is metered over a quarter of an hour, so finer readings are averaged.
        var steps = series!.Select(one => one.Series.Step ?? Steps.Hour).ToList();
        step = steps.Select(own => own < DemandStep ? DemandStep : own).Aggregate(step, Steps.Common);
        var period = inputs.Period(step, [series!.MaxBy(one => one.Series.Span?.Duration).Series, .. others]);
        inputs.Findings.ThrowIfRefused();
        var timeline = WholeMonths(period!, inputs);
        if ((long)timeline.Count * series!.Count > MaxReadings)
            throw new InputException(
                loadKw.Place,
                $"{series.Count:N0} meters of {timeline.Count:N0} steps are over the limit of {MaxReadings:N0} "
                    + "readings; split them between runs."
            );
        if (steps.Count(own => own > DemandStep && own > step) is > 0 and var coarse)
            inputs.Findings.Warn(
                $"{coarse:N0} meter(s) are read less often than the study's step of {Steps.Format(step)}, "
                    + "which hides their short peaks."
            );

        inputs.Memory.ReserveSeries(series.Count, timeline, "use fewer meters in 'load_kw', or a shorter 'period'");
        var cleaner = new MeterCleaner(cleaning, timeline);
        var meters = new MeterSet(
            timeline,
            [.. series.Select(one => cleaner.Clean(one.Name, one.Series.WithGapsOn(timeline)))]
        );
        meters.Check(loadKw.Place, inputs.Findings);
        return meters;
    }

    public void WriteTo(IResultTables tables)
    {
        using var table = tables.Create(Table, "site", "status", "reason", "peak_kw", "mean_kw", "missing_hours");
        foreach (var meter in All)
            table.Add(
                meter.Name,
                meter.Reason is null ? "used" : "dropped",
                meter.Reason,
                meter.PeakKw,
                meter.MeanKw,
                meter.MissingHours
            );
    }

    public IEnumerable<ChartSpec> Charts()
    {
        if (Kept.Count < All.Count)
        {
            ChartColumn[] columns =
            [
                new("reason", "Reason"),
                new("peak_kw", "Peak, kW"),
                new("mean_kw", "Mean, kW"),
                new("missing_hours", "Hours missing"),
            ];
            yield return new(ChartKind.Table, "Meters left out", Table, "site", columns)
            {
                Where = new Dictionary<string, string> { ["status"] = "dropped" },
            };
        }
    }

    /// <summary>Part of a month would bear a whole month's demand charge, and overstate a year's saving.</summary>
    private static Timeline WholeMonths(Timeline period, StudyInputs inputs)
    {
        var whole = period.Months().Where(month => StartsMonth(month.First) && StartsMonth(month.End)).ToList();
        if (whole.Count == 0)
            throw new InputException(
                inputs.Scenario.PlaceOf(nameof(StudySettings.Period)),
                "the period holds no whole calendar month, and bills are monthly; check 'period', "
                    + "'timezone' and the meters' dates."
            );
        var timeline = period.Slice(whole[0].First, whole[^1].End - whole[0].First);
        if (timeline.Count < period.Count)
            inputs.Findings.Warn($"Only whole months are used: {whole[0].Date:uuuu-MM} to {whole[^1].Date:uuuu-MM}.");
        if (whole.Count % 12 != 0)
            inputs.Findings.Warn(
                $"Yearly figures are scaled from {whole.Count} month(s), so they miss or overweight some seasons."
            );
        return timeline;

        bool StartsMonth(int step) => period.LocalStartOf(step).Month != period.LocalStartOf(step - 1).Month;
    }

    private void Check(Place place, Findings findings)
    {
        var reasons = string.Join(
            "; ",
            All.Select(meter => meter.Reason)
                .OfType<string>()
                .CountBy(reason => reason)
                .Select(count => $"{count.Value:N0} because {count.Key}")
        );
        if (Kept.Count == 0)
            throw new InputException(place, $"every meter is left out: {reasons}.");
        if (Kept.Count < All.Count)
            findings.Warn($"{All.Count - Kept.Count:N0} of {All.Count:N0} meters are left out: {reasons}.");
        var filled = Kept.Count(meter => meter.MissingHours > 0);
        if (filled > 0)
            findings.Warn($"{filled:N0} meter(s) have gaps, filled from neighbouring days of the same type.");
    }
}
