using NodaTime;
using StorageEval.Core.Input;
using StorageEval.Core.Time;

namespace StorageEval.Core.Series;

/// <summary>Maps any time into a repeating series: a short one by the local clock, a year by date.</summary>
internal sealed class Repetition
{
    private const long DaySeconds = 86_400;
    private const long QuarterHourSeconds = 900;
    private const long YearSeconds = 365 * DaySeconds;

    private readonly TimeSeries _series;
    private readonly DateTimeZone _zone;
    private readonly LocalDateTime _localStart;
    private readonly long _clockSeconds;
    private (long From, long Until, long Shift) _known;

    public Repetition(TimeSeries series, DateTimeZone zone, Place place)
    {
        _series = series;
        _zone = zone;
        _localStart = series.Start.InZone(zone).LocalDateTime;
        _clockSeconds = ClockSecondsTo(series.End.InZone(zone).LocalDateTime);
        if (!CanRepeat(_clockSeconds))
        {
            throw new InputException(
                place,
                $"a series of {Steps.Format(series.End - series.Start)} cannot repeat by time of day; "
                    + "it must divide a day, or cover whole days or a year."
            );
        }
    }

    /// <summary>Long enough to have seasons, but too short to repeat by date.</summary>
    public bool MovesSeasons => _clockSeconds is > YearSeconds / 2 and < YearSeconds;

    /// <summary>The Unix second in the series that stands for this one.</summary>
    public long SourceSecond(long unixSecond)
    {
        if (unixSecond < _known.From || unixSecond >= _known.Until)
        {
            // Clocks change on quarter hours, so a shift holds until the next of those or until an end of the series.
            var source = Map(unixSecond);
            var toStart = _series.Start.ToUnixTimeSeconds() - unixSecond;
            var toEnd = _series.End.ToUnixTimeSeconds() - source;
            var toEdgeOfSeries = toStart > 0 ? Math.Min(toStart, toEnd) : toEnd;
            var toQuarter = Math.Min(ToNextQuarter(unixSecond), ToNextQuarter(source));
            var length = Math.Min(toQuarter, toEdgeOfSeries);
            _known = (unixSecond, unixSecond + length, source - unixSecond);
        }

        return unixSecond + _known.Shift;
    }

    private static bool CanRepeat(long clockSeconds)
    {
        if (clockSeconds <= 0)
            return false;
        var coversYear = clockSeconds >= YearSeconds;
        var coversWholeDays = clockSeconds % DaySeconds == 0;
        var dividesDay = DaySeconds % clockSeconds == 0;
        return coversYear || coversWholeDays || dividesDay;
    }

    private static long ToNextQuarter(long unixSecond) => QuarterHourSeconds - Modulo(unixSecond, QuarterHourSeconds);

    /// <summary>A remainder that is never negative.</summary>
    private static long Modulo(long value, long divisor) => ((value % divisor) + divisor) % divisor;

    private long Map(long unixSecond)
    {
        var instant = Instant.FromUnixTimeSeconds(unixSecond);
        if (instant >= _series.Start && instant < _series.End)
            return unixSecond;
        var local = instant.InZone(_zone).LocalDateTime;
        var source =
            _clockSeconds >= YearSeconds
                ? SameDate(local)
                : _localStart.PlusSeconds(Modulo(ClockSecondsTo(local), _clockSeconds));
        return source.InZoneLeniently(_zone).ToInstant().ToUnixTimeSeconds();
    }

    // PlusYears turns 29 February into the 28th where the year has none.
    private LocalDateTime SameDate(LocalDateTime local)
    {
        var years = _localStart.Year - local.Year;
        var same = local.PlusYears(local.PlusYears(years) < _localStart ? years + 1 : years);
        return ClockSecondsTo(same) < _clockSeconds ? same : same.PlusDays(-1);
    }

    private long ClockSecondsTo(LocalDateTime local) =>
        Steps.Seconds(local.InUtc().ToInstant() - _localStart.InUtc().ToInstant());
}
