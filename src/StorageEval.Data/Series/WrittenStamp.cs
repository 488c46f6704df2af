using System.Globalization;
using System.Text.RegularExpressions;
using NodaTime;
using StorageEval.Core.Series;

namespace StorageEval.Data.Series;

/// <summary>A stamp as written, before the order of its day and month and its time zone are settled.</summary>
/// <param name="Year">In four digits.</param>
/// <param name="First">The day or month, whichever is written first.</param>
/// <param name="Second">The other.</param>
/// <param name="Order">Null where the spelling does not tell.</param>
/// <param name="Seconds">Since midnight, up to 24:00.</param>
/// <param name="HasTime">False for a date alone.</param>
/// <param name="Offset">From UTC, if written.</param>
/// <param name="IsRepeat">Marked as lying in the second of the two autumn hours.</param>
internal readonly partial record struct WrittenStamp(
    int Year,
    int First,
    int Second,
    DateOrder? Order,
    int Seconds,
    bool HasTime,
    Offset? Offset,
    bool IsRepeat
)
{
    private const string Months = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec";

    public static bool IsStamp(string text) => Parse(text) is not null;

    public static bool IsTimeOfDay(string text) => TimeOfDay().IsMatch(text);

    public static int? SecondsOfDay(string text) => IsTimeOfDay(text) ? Parse($"2000-01-01 {text}")?.Seconds : null;

    /// <summary>A date and a time from separate cells. A spreadsheet may have added midnight to the date.</summary>
    public static string Join(string date, string time) =>
        $"{(date.Contains(':') ? Midnight().Replace(date, "") : date)} {time}";

    public static Offset OffsetOf(string sign, int hours, string minutes) =>
        NodaTime.Offset.FromSeconds(
            (sign == "-" ? -60 : 60)
                * ((hours * 60) + (minutes.Length == 0 ? 0 : int.Parse(minutes, CultureInfo.InvariantCulture)))
        );

    public static WrittenStamp? Parse(string text)
    {
        if (text.Length is < 6 or > 80 || Pattern().Match(text) is not { Success: true } match)
            return null;
        var (year, hour) = (Number("year"), Number("hour"));
        if (Has("half") && hour > 12)
            return null;
        if (Has("half"))
            hour = (hour % 12) + (Text("half") is "p" or "P" ? 12 : 0);
        var seconds =
            (hour * 3600) + (Number("minute") * 60) + Number("second") + (Text("fraction") is [>= '5', ..] ? 1 : 0);
        var month = Has("name")
            ? (Months.IndexOf(Text("name"), StringComparison.OrdinalIgnoreCase) / 4) + 1
            : Number("month");
        var (first, second) = Has("day") ? (month, Number("day")) : (Number("a"), Number("b"));
        DateOrder? order =
            Has("day") ? DateOrder.MonthFirst
            : Text("mark") == "." ? DateOrder.DayFirst
            : null;
        Offset? offset =
            Has("sign") ? OffsetOf(Text("sign"), Number("hours"), Text("minutes"))
            : Has("utc") ? NodaTime.Offset.Zero
            : null;
        return seconds > 86_400
            ? null
            : new WrittenStamp(
                year
                    + (
                        year >= 100 ? 0
                        : year < 70 ? 2000
                        : 1900
                    ),
                first,
                second,
                order,
                seconds,
                Has("hour"),
                offset,
                Has("repeat")
            );

        bool Has(string group) => match.Groups[group].Success;
        string Text(string group) => match.Groups[group].Value;
        int Number(string group) =>
            match.Groups[group] is { Success: true } found
                ? int.Parse(found.ValueSpan, CultureInfo.InvariantCulture)
                : 0;
    }

    /// <summary>Null if there is no such date from 1900 to 2200.</summary>
    public LocalDateTime? ToLocal(DateOrder fileOrder)
    {
        var (month, day) = (Order ?? fileOrder) == DateOrder.MonthFirst ? (First, Second) : (Second, First);
        return
            Year is < 1900 or > 2200
            || month is < 1 or > 12
            || day < 1
            || day > CalendarSystem.Iso.GetDaysInMonth(Year, month)
            ? null
            : new LocalDateTime(Year, month, day, 0, 0).PlusSeconds(Seconds);
    }

    [GeneratedRegex(
        $$"""
            ^((mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s+)?
            ( (?<year>[0-9]{4}) [-/.] (?<month>[0-9]{1,2}) [-/.] (?<day>[0-9]{1,2})
            | (?<year>[0-9]{4}) (?<month>[0-9]{2}) (?<day>[0-9]{2}) (?=[T\s][0-9])
            | (?<a>[0-9]{1,2}) (?<mark>[-/.]) (?<b>[0-9]{1,2}) \k<mark> (?<year>[0-9]{4}|[0-9]{2})
            | (?<day>[0-9]{1,2}) [-\s]? (?<name>{{Months}})[a-z]* [-\s,]* (?<year>[0-9]{4}|[0-9]{2})
            | (?<name>{{Months}})[a-z]*\.?\s+ (?<day>[0-9]{1,2}),?\s+ (?<year>[0-9]{4}) )
            ( (T|,?\s+) (?<hour>[0-9]{1,2}) (:?(?<minute>[0-5][0-9]) (:?(?<second>[0-5][0-9]) ([.,](?<fraction>[0-9]+))? )? )?
              (\s*(?<half>[ap])\.?m\.?)?
              (\s*(?<utc>Z|UTC|GMT))? (\s*(?<sign>[-+]) (?<hours>0[0-9]|1[0-4]) (:?(?<minutes>[0-5][0-9]))? )?
              (\s*(?<repeat>\*|X|DST))? (\s\(CES?T\))? (\s-\s[0-9].*)? )?$
            """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Pattern();

    [GeneratedRegex(@"^[0-9]{1,2}:[0-9]{2}(:[0-9]{2})?(\s*[ap]m)?$", RegexOptions.IgnoreCase)]
    private static partial Regex TimeOfDay();

    [GeneratedRegex("[T ]0?0:00(:00)?$")]
    private static partial Regex Midnight();
}
