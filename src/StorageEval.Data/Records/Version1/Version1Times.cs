using NodaTime;
using StorageEval.Core.Records;

namespace StorageEval.Data.Records.Version1;

/// <summary>Version 1 packed the private fields of Noda Time's values. A tree has those values as text.</summary>
internal static class Version1Times
{
    // A date is one number: the year, month and day, each less one, above six bits for the calendar (ISO is 0).
    private const int YearShift = 17;
    private const int MonthShift = 12;
    private const int DayShift = 6;
    private const int MonthMask = 0b11111;
    private const int DayMask = 0b111111;

    /// <summary>Other types pass unchanged. The parts of a time have already been converted.</summary>
    public static StoredNode FromFields(string type, StoredNode fields) =>
        type switch
        {
            "Duration" => StoredNode.From(DurationOf(fields["days"].Integer, fields["nanoOfDay"].Long)),
            "Instant" => StoredNode.From(NodaConstants.UnixEpoch + fields["duration"].To<Duration>()),
            "LocalDate" => StoredNode.From(DateOf(fields["yearMonthDayCalendar"]["value"].Integer)),
            "LocalDateTime" => StoredNode.From(fields["date"].To<LocalDate>() + TimeOf(fields["time"])),
            _ => fields,
        };

    /// <summary>The reverse of <see cref="FromFields"/>.</summary>
    public static StoredNode ToFields(string type, StoredNode value) =>
        type switch
        {
            "Duration" => FieldsOf(value.To<Duration>()),
            "Instant" => StoredNode.From(new { duration = value.To<Instant>() - NodaConstants.UnixEpoch }),
            "LocalDate" => FieldsOf(value.To<LocalDate>()),
            "LocalDateTime" => FieldsOf(value.To<LocalDateTime>()),
            _ => value,
        };

    private static Duration DurationOf(int days, long nanoseconds) =>
        Duration.FromDays(days) + Duration.FromNanoseconds(nanoseconds);

    private static LocalDate DateOf(int bits) =>
        new((bits >> YearShift) + 1, ((bits >> MonthShift) & MonthMask) + 1, ((bits >> DayShift) & DayMask) + 1);

    private static LocalTime TimeOf(StoredNode fields) =>
        LocalTime.FromNanosecondsSinceMidnight(fields["nanoseconds"].Long);

    private static StoredNode FieldsOf(Duration duration)
    {
        // Days are rounded down, so the rest is never negative.
        var days = duration.NanosecondOfDay < 0 ? duration.Days - 1 : duration.Days;
        return StoredNode.From(new { days, nanoOfDay = (duration - Duration.FromDays(days)).NanosecondOfDay });
    }

    private static StoredNode FieldsOf(LocalDate date)
    {
        var value = ((date.Year - 1) << YearShift) | ((date.Month - 1) << MonthShift) | ((date.Day - 1) << DayShift);
        return StoredNode.From(new { yearMonthDayCalendar = new { value } });
    }

    private static StoredNode FieldsOf(LocalDateTime time) =>
        StoredNode.From(new { date = time.Date, time = new { nanoseconds = time.NanosecondOfDay } });
}
