using System.Globalization;
using System.Text.RegularExpressions;
using StorageEval.Core.Input;
using StorageEval.Core.Settings;

namespace StorageEval.Core.Tariffs;

/// <summary>The keys that say when a charge applies. One left out means always.</summary>
internal abstract partial class TimedChargeSettings : Section
{
    public string? Name { get; set; }

    [Bounds(1, 12)]
    public List<int>? Months { get; set; }

    public DayKind Days { get; set; } = DayKind.All;

    /// <summary>
    /// Ranges of the local clock without their ends, such as <c>14-19</c>, <c>08:30-12:00</c> or <c>22-6</c>.
    /// </summary>
    public List<string>? Hours { get; set; }

    internal static IReadOnlyList<int> AllMonths { get; } = [.. Enumerable.Range(1, 12)];

    internal override void Complete(Findings findings)
    {
        if (Months is [] || Hours is [])
            findings.Refuse(
                Place,
                "'months' or 'hours' is an empty list, so the charge would never apply; "
                    + "leave the key out to mean always."
            );
        foreach (var range in (Hours ?? []).Where(range => QuartersOf(range) is null))
            findings.Refuse(
                PlaceOf(nameof(Hours)),
                $"found {Spelling.Quote(range)}; expected a range of whole quarter hours, "
                    + "such as 14-19, 08:30-12:00 or 22-6."
            );
    }

    protected TimeOfUse TimesIn(IReadOnlyList<int> months)
    {
        var quarters = Hours?.SelectMany(range => QuartersOf(range)!).ToHashSet();
        return new TimeOfUse(slot =>
        {
            var isOnItsDays = Days == DayKind.All || slot.IsWeekend == (Days == DayKind.Weekends);
            var isInItsHours = quarters is null || quarters.Contains(slot.Quarter);
            return months.Contains(slot.Month) && isOnItsDays && isInItsHours;
        });
    }

    private static IEnumerable<int>? QuartersOf(string range)
    {
        const int day = TariffSlot.QuartersPerDay;
        if (Range().Match(range) is not { Success: true } match)
            return null;
        var from = QuarterAt(group: 1);
        var to = QuarterAt(group: 3);
        if (from >= day || to > day || from == to)
            return null;
        var crossesMidnight = to < from;
        var count = crossesMidnight ? to + day - from : to - from;
        return Enumerable.Range(from, count).Select(quarter => quarter % day);

        int QuarterAt(int group) => (Number(group) * 4) + (Number(group + 1) / 15);
        int Number(int group) =>
            match.Groups[group].Success ? int.Parse(match.Groups[group].Value, CultureInfo.InvariantCulture) : 0;
    }

    [GeneratedRegex("^([0-9]{1,2})(?::(00|15|30|45))? ?- ?([0-9]{1,2})(?::(00|15|30|45))?$")]
    private static partial Regex Range();
}

internal enum DayKind
{
    All,
    Weekdays,

    /// <summary>Holidays too.</summary>
    Weekends,
}
