using NodaTime;

namespace StorageEval.Core.Time;

/// <summary>Finds the steps whose loads should be alike.</summary>
internal static class DaySlots
{
    /// <summary>A number for each step, equal for those at the same local time on the same type of day: weekday or weekend.</summary>
    public static int[] Of(Timeline timeline)
    {
        var stepsPerDay = (int)Math.Ceiling(24 / timeline.StepHours);
        return
        [
            .. Enumerable
                .Range(0, timeline.Count)
                .Select(timeline.LocalStartOf)
                .Select(time =>
                    (int)(time.TickOfDay / timeline.Step.BclCompatibleTicks)
                    + (time.DayOfWeek >= IsoDayOfWeek.Saturday ? stepsPerDay : 0)
                ),
        ];
    }
}
