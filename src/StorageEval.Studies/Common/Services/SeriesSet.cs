using NodaTime;
using StorageEval.Core.Series;
using StorageEval.Core.Time;

namespace StorageEval.Studies.Common.Services;

/// <summary>
/// Lays something that has been read on the study's timeline. It is called only if reading found no problem, and may
/// report its own.
/// </summary>
internal delegate T OnTimeline<out T>(Timeline timeline);

/// <summary>The series that a study's services have read, which together settle its step and period.</summary>
internal sealed class SeriesSet(StudyInputs inputs)
{
    private readonly List<InputSeries> _all = [];

    public StudyInputs Inputs => inputs;

    public IReadOnlyList<InputSeries> All => _all;

    /// <summary>The longest step, up to an hour, within which no series changes.</summary>
    public Duration Step { get; private set; } = Steps.Hour;

    /// <summary>Reads a series whose values the model must follow step by step.</summary>
    public OnTimeline<double[]> Read(SeriesSettings settings, Quantity quantity, double min = double.NegativeInfinity)
    {
        var series = ReadAtOwnStep(settings, quantity);
        Resolve(series?.Step ?? Step);
        return timeline =>
            Checked(
                series!.On(timeline) ?? new double[timeline.Count],
                settings,
                timeline,
                min,
                double.PositiveInfinity
            );
    }

    /// <summary>Reads a series that has no say in the step; null after reporting a problem.</summary>
    public InputSeries? ReadAtOwnStep(SeriesSettings settings, Quantity quantity)
    {
        var series = inputs.Read(settings, quantity);
        if (series is not null)
            _all.Add(series);
        return series;
    }

    /// <summary>Shortens the step until it fits this one.</summary>
    public void Resolve(Duration step) => Step = Steps.Common(Step, step);

    /// <summary>Refuses the first value outside a range by more than rounding, and moves the rest into it.</summary>
    public double[] Checked(double[] values, SeriesSettings settings, Timeline timeline, double min, double max)
    {
        const double Rounding = 1e-6;
        var outside = Array.FindIndex(values, value => value < min - Rounding || value > max + Rounding);
        if (outside >= 0)
        {
            var range = double.IsFinite(max) ? $"lie from {min} to {max}" : $"be at least {min}";
            inputs.Findings.Refuse(
                settings.Place,
                $"the series holds {values[outside]:G6} at {timeline.Stamp(outside)}; its values must {range}. "
                    + "Check the data and 'scale'."
            );
        }

        for (var index = 0; index < values.Length; index++)
            values[index] = Math.Clamp(values[index], min, max);
        return values;
    }
}
