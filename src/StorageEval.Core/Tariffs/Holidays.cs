using NodaTime;

namespace StorageEval.Core.Tariffs;

internal enum HolidayCalendar
{
    None,

    /// <summary>The six off-peak days of North American power markets. One on a Sunday moves to Monday.</summary>
    Nerc,

    /// <summary>One on a Saturday moves to Friday, and one on a Sunday to Monday.</summary>
    UsFederal,
}

/// <summary>The days that a tariff prices as weekends.</summary>
internal static class Holidays
{
    public static IEnumerable<LocalDate> In(HolidayCalendar calendar, int year) =>
        calendar switch
        {
            HolidayCalendar.Nerc => Major(year).Select(OffSunday),
            HolidayCalendar.UsFederal => Major(year).Concat(OtherFederal(year)).Select(OffSunday).Select(OffSaturday),
            _ => [],
        };

    private static LocalDate[] Major(int year) =>
        [
            new(year, 1, 1),
            new LocalDate(year, 6, 1).Previous(IsoDayOfWeek.Monday),
            new(year, 7, 4),
            Monday(year, month: 9, occurrence: 1),
            LocalDate.FromYearMonthWeekAndDay(year, 11, 4, IsoDayOfWeek.Thursday),
            new(year, 12, 25),
        ];

    private static LocalDate[] OtherFederal(int year) =>
        [
            Monday(year, month: 1, occurrence: 3),
            Monday(year, month: 2, occurrence: 3),
            .. year >= 2021 ? [new LocalDate(year, 6, 19)] : Array.Empty<LocalDate>(),
            Monday(year, month: 10, occurrence: 2),
            new(year, 11, 11),
        ];

    private static LocalDate Monday(int year, int month, int occurrence) =>
        LocalDate.FromYearMonthWeekAndDay(year, month, occurrence, IsoDayOfWeek.Monday);

    private static LocalDate OffSunday(LocalDate date) =>
        date.DayOfWeek == IsoDayOfWeek.Sunday ? date.PlusDays(1) : date;

    private static LocalDate OffSaturday(LocalDate date) =>
        date.DayOfWeek == IsoDayOfWeek.Saturday ? date.PlusDays(-1) : date;
}
