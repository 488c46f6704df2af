using StorageEval.Core.Time;

namespace StorageEval.Studies.Common.Sites;

/// <summary>A meter after cleaning. One that is left out has a reason, and no load.</summary>
internal sealed record CleanedMeter(string Name, double MissingHours, string? Reason = null)
{
    public double[] LoadKw { get; init; } = [];

    public double? PeakKw { get; init; }

    public double? MeanKw { get; init; }

    public double? LeastKw { get; init; }
}

/// <summary>Fills short gaps in meters, and finds those that are unfit for a study.</summary>
internal sealed class MeterCleaner(CleaningSettings rules, Timeline timeline)
{
    private const double MaxKw = 1e9;

    // An on/off load has nearly all its readings close to its lowest or its highest, and a fair share at each.
    private const double LevelWidth = 0.05;
    private const double ShareAtLevels = 0.98;
    private const double ShareAtEachLevel = 0.05;

    private readonly int[] _slotOfStep = DaySlots.Of(timeline);

    /// <summary>Missing readings are NaN, and are filled in place.</summary>
    public CleanedMeter Clean(string name, double[] loadKw)
    {
        var missingHours = loadKw.Count(double.IsNaN) * timeline.StepHours;
        if (missingHours > 24 * rules.MaxMissingDays)
            return new(name, missingHours, "more is missing than cleaning.max_missing_days");
        if (missingHours > 0 && !TryFill(loadKw))
            return new(name, missingHours, "a gap has no day of the same type to fill it from");

        var leastKw = loadKw.Min();
        var peakKw = loadKw.Max();
        var meanKw = loadKw.Average();
        var reason =
            Math.Max(peakKw, -leastKw) > MaxKw ? $"a reading is beyond {MaxKw:0e0} kW"
            : peakKw < rules.MinPeakKw ? "the peak is below cleaning.min_peak_kw"
            : meanKw < rules.MinMeanKw ? "the mean is below cleaning.min_mean_kw"
            : peakKw <= 0 || peakKw - leastKw <= 1e-6 * peakKw ? "the load has no peak"
            : rules.DropOnOff && IsOnOff(loadKw, leastKw, peakKw)
                ? "the load is on or off, and cleaning.drop_on_off is true"
            : null;
        return new(name, missingHours, reason)
        {
            LoadKw = reason is null ? loadKw : [],
            PeakKw = peakKw,
            MeanKw = meanKw,
            LeastKw = leastKw,
        };
    }

    private static bool IsOnOff(double[] loadKw, double leastKw, double peakKw)
    {
        var widthKw = LevelWidth * (peakKw - leastKw);
        var off = 0;
        var on = 0;
        foreach (var kw in loadKw)
        {
            off = off + (kw <= leastKw + widthKw ? 1 : 0);
            on = on + (kw >= peakKw - widthKw ? 1 : 0);
        }
        return off + on >= ShareAtLevels * loadKw.Length && Math.Min(off, on) >= ShareAtEachLevel * loadKw.Length;
    }

    /// <summary>
    /// A gap takes the mean of the nearest readings before and after it at the same time of the same type of day.
    /// </summary>
    private bool TryFill(double[] loadKw)
    {
        var steps = Enumerable.Range(0, loadKw.Length);
        var before = Nearest(loadKw, steps);
        var after = Nearest(loadKw, steps.Reverse());
        foreach (var (step, earlierKw) in before)
            loadKw[step] =
                double.IsNaN(earlierKw) ? after[step]
                : double.IsNaN(after[step]) ? earlierKw
                : (earlierKw + after[step]) / 2;
        return !loadKw.Any(double.IsNaN);
    }

    private Dictionary<int, double> Nearest(double[] loadKw, IEnumerable<int> steps)
    {
        var lastKw = Enumerable.Repeat(double.NaN, _slotOfStep.Max() + 1).ToArray();
        var nearestKw = new Dictionary<int, double>();
        foreach (var step in steps)
        {
            if (double.IsNaN(loadKw[step]))
                nearestKw[step] = lastKw[_slotOfStep[step]];
            else
                lastKw[_slotOfStep[step]] = loadKw[step];
        }

        return nearestKw;
    }
}
