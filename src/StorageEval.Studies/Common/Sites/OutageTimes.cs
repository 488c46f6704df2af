using StorageEval.Core.Input;
using StorageEval.Core.Time;

namespace StorageEval.Studies.Common.Sites;

/// <summary>When the outages that a study tries start, and how long they last.</summary>
internal static class OutageTimes
{
    public const double MaxHours = 336;

    // Lets a length such as 0.333333 h stand for 20 minutes.
    private const double RoundingHours = 1e-6;

    /// <summary>The steps that begin an hour, counted from the first.</summary>
    public static int[] StartsIn(Timeline timeline)
    {
        var stepsPerHour = (int)Math.Round(1 / timeline.StepHours);
        return [.. Enumerable.Range(0, timeline.Count).Where(step => step % stepsPerHour == 0)];
    }

    /// <summary>A length of outage in steps, after reporting one that is not a whole number of them.</summary>
    public static int StepsIn(double hours, Timeline timeline, Place place, Findings findings)
    {
        var steps = (int)Math.Round(hours / timeline.StepHours);
        if (steps == 0 || Math.Abs((steps * timeline.StepHours) - hours) > RoundingHours)
            findings.Refuse(
                place,
                $"an outage of {hours} h is not a whole number of the series' {Steps.Format(timeline.Step)} steps."
            );
        return steps;
    }
}
