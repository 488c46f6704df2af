using NodaTime;
using NodaTime.Text;
using StorageEval.Core.Input;
using StorageEval.Core.Settings;
using StorageEval.Core.Time;
using StorageEval.Optimization.Microgrid;

namespace StorageEval.Studies.Microgrid;

/// <summary>
/// A demand-response programme that pays each week of a season for the mean power on call on its weekdays.
/// </summary>
internal sealed class EventSettings : Section
{
    private static readonly AnnualDatePattern MonthAndDay = AnnualDatePattern.CreateWithInvariantCulture("MM-dd");

    [Bounds(0, 1e6, AboveMin = true)]
    public required double PaymentPerKwWeek { get; set; }

    /// <summary>The season's first day, as month and day.</summary>
    public string From { get; set; } = "06-15";

    /// <summary>The season's last day, which may be in the next year.</summary>
    public string To { get; set; } = "08-15";

    /// <summary>Events lie between these hours of the local clock.</summary>
    [Bounds(0, 23)]
    public int StartHour { get; set; } = 14;

    [Bounds(1, 24)]
    public int EndHour { get; set; } = 20;

    [Bounds(1, 24)]
    public int EventHours { get; set; } = 4;

    [Bounds(0, 24)]
    public int NoticeHours { get; set; } = 2;

    /// <summary>
    /// Events start on the hour. A week's payment is spread over its starts, so a week that the period cuts short earns
    /// its part.
    /// </summary>
    internal EventProgramme On(Timeline timeline, Findings findings)
    {
        var stepsPerHour = (int)Math.Round(1 / timeline.StepHours);
        var startsPerDay = EndHour - StartHour - EventHours + 1;
        var eventSteps = EventHours * stepsPerHour;
        EventStart[] starts =
        [
            .. from day in timeline.Days()
            let weekdays = WeekdaysInWeekOf(day.Date)
            where weekdays > 0 && IsWeekday(day.Date)
            from step in Enumerable.Range(day.First, day.Count)
            let time = timeline.LocalStartOf(step)
            where
                time is { Minute: 0, Second: 0 }
                && time.Hour >= StartHour
                && time.Hour < StartHour + startsPerDay
                && step + eventSteps <= day.End
            select new EventStart(step, 1000 * PaymentPerKwWeek / (weekdays * startsPerDay)),
        ];
        if (starts.Length == 0)
            findings.Warn(
                $"No weekday of the period lies in the demand-response season, {From} to {To}, "
                    + "so demand response earns nothing."
            );
        return new(starts, eventSteps, NoticeHours * stepsPerHour);
    }

    internal override void Complete(Findings findings)
    {
        foreach (
            var (property, text) in new[] { (nameof(From), From), (nameof(To), To) }.Where(day =>
                !MonthAndDay.Parse(day.Item2).Success
            )
        )
            findings.Refuse(
                PlaceOf(property),
                $"found {Spelling.Quote(text)}; expected a month and day, such as 06-15."
            );
        if (StartHour + EventHours > EndHour)
            findings.Refuse(
                Place,
                $"an event of {EventHours} h does not fit between start_hour {StartHour} and end_hour {EndHour}."
            );
    }

    private static bool IsWeekday(LocalDate date) => date.DayOfWeek < IsoDayOfWeek.Saturday;

    /// <summary>Weeks count from the season's first day, and the last may be short. Zero outside the season.</summary>
    private int WeekdaysInWeekOf(LocalDate date)
    {
        var from = MonthAndDay.Parse(From).Value;
        var to = MonthAndDay.Parse(To).Value;
        var first = from.InYear(from.InYear(date.Year) <= date ? date.Year : date.Year - 1);
        var last = to.InYear(to >= from ? first.Year : first.Year + 1);
        var week = first.PlusWeeks(Period.DaysBetween(first, date) / 7);
        return date > last
            ? 0
            : Enumerable.Range(0, 7).Select(week.PlusDays).Count(day => day <= last && IsWeekday(day));
    }
}
