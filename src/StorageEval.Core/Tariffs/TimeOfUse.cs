using NodaTime;

namespace StorageEval.Core.Tariffs;

/// <summary>A quarter of an hour on the weekdays, or on the weekends and holidays, of a month from 1 to 12.</summary>
internal readonly record struct TariffSlot(int Month, bool IsWeekend, int Quarter)
{
    public const int QuartersPerDay = 96;

    public static IEnumerable<TariffSlot> All =>
        from month in Enumerable.Range(1, 12)
        from isWeekend in (bool[])[false, true]
        from quarter in Enumerable.Range(0, QuartersPerDay)
        select new TariffSlot(month, isWeekend, quarter);

    public static TariffSlot At(LocalDateTime time, bool isHoliday = false) =>
        new(time.Month, time.DayOfWeek >= IsoDayOfWeek.Saturday || isHoliday, (time.Hour * 4) + (time.Minute / 15));

    public int Hour => Quarter / 4;

    /// <summary>Its position in <see cref="All"/>.</summary>
    public int Index => ((((Month - 1) * 2) + (IsWeekend ? 1 : 0)) * QuartersPerDay) + Quarter;

    public override string ToString()
    {
        var minute = Quarter % 4 * 15;
        var days = IsWeekend ? "weekends" : "weekdays";
        var dateInMonth = new LocalDate(2000, Month, 1);
        return $"{Hour:00}:{minute:00} on {days} in {dateInMonth:MMMM}";
    }
}

/// <summary>The times of the year at which a charge applies.</summary>
internal sealed class TimeOfUse(Func<TariffSlot, bool> applies)
{
    public static TimeOfUse Always { get; } = new(_ => true);

    /// <summary>By <see cref="TariffSlot.Index"/>.</summary>
    public bool[] Applies { get; } = [.. TariffSlot.All.Select(applies)];

    public bool IsAlways => !Applies.Contains(false);

    /// <summary>The longest step, up to an hour, that never straddles a change.</summary>
    public Duration Resolution
    {
        get
        {
            if (IsConstantOver(quarters: 4))
                return Duration.FromMinutes(60);
            return Duration.FromMinutes(IsConstantOver(quarters: 2) ? 30 : 15);
        }
    }

    public bool Covers(TariffSlot slot) => Applies[slot.Index];

    private bool IsConstantOver(int quarters) => Applies.Chunk(quarters).All(chunk => chunk.Distinct().Count() == 1);
}
