using NodaTime;
using StorageEval.Core.Input;
using StorageEval.Core.Time;

namespace StorageEval.Studies.Common;

/// <summary>Turns a simulated period into years.</summary>
internal static class Annualising
{
    /// <summary>Each hour counts as a share of its own calendar year, so a leap year is one year too.</summary>
    public static double Years(LocalDate date, double hours) => hours / (24 * date.Calendar.GetDaysInYear(date.Year));

    public static double Years(Timeline timeline) =>
        timeline.Days().Sum(day => Years(day.Date, day.Count * timeline.StepHours));

    /// <summary>
    /// A part month bears a whole month's demand charge, so scaling it to a year would inflate the saving. A missing
    /// day is let pass.
    /// </summary>
    public static void RefusePartMonths(Timeline timeline, Place place, Findings findings)
    {
        foreach (
            var (date, _, _) in timeline
                .Months()
                .Where(month =>
                    month.Count * timeline.StepHours
                    < (24 * (month.Date.Calendar.GetDaysInMonth(month.Date.Year, month.Date.Month) - 1)) - 1
                )
        )
            findings.Refuse(
                place,
                $"the period covers only part of {date:uuuu-MM}; bills are monthly, "
                    + "so set 'period' to whole months before scaling them to a year."
            );
    }

    /// <summary>Null if the period is whole years, to within a few days.</summary>
    public static string? Warning(string subject, int days, double years) =>
        years < 0.99 || Math.Abs(years - Math.Round(years)) > 0.01
            ? $"{subject} rests on {days:N0} {(days == 1 ? "day" : "days")}, multiplied by {1 / years:#,0.###} to "
                + "make a year. Seasons differ, so use whole years before deciding."
            : null;
}
