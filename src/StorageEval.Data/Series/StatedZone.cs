using System.Globalization;
using System.Text.RegularExpressions;
using NodaTime;
using StorageEval.Core.Series;

namespace StorageEval.Data.Series;

/// <summary>What a plain table says of its time zone.</summary>
internal static partial class StatedZone
{
    /// <summary>The zone that a header names beyond doubt, or null.</summary>
    public static DateTimeZone? In(string header)
    {
        if (StatedOffset().Match(header) is { Success: true } offset)
            return DateTimeZone.ForOffset(
                WrittenStamp.OffsetOf(
                    offset.Groups[1].Value,
                    int.Parse(offset.Groups[2].Value, CultureInfo.InvariantCulture),
                    offset.Groups[3].Value
                )
            );
        var words = Header.Words(header);
        return words
            .Select(word =>
                word switch
                {
                    "gmt" when words.Contains("bst") => Layout.ZoneOf("Europe/London"),
                    "utc" or "gmt" => DateTimeZone.Utc,
                    "ept" => Layout.ZoneOf("America/New_York"),
                    "cpt" => Layout.ZoneOf("America/Chicago"),
                    "ppt" => Layout.ZoneOf("America/Los_Angeles"),
                    _ => null,
                }
            )
            .FirstOrDefault(zone => zone is not null);
    }

    /// <summary>Whether a line of a title tells the zone of the stamps, rather than when the file was made.</summary>
    public static bool IsToldIn(string title) => Telling().IsMatch(title);

    /// <summary>Whether the text names zones, and none of them is ever at the offset that the series was read in. EST and CET often stand for summer time too, so they are not applied.</summary>
    public static bool Contradicts(string text, DateTimeZone zone, TimeSeries series)
    {
        var named = ZoneId()
            .Matches(text)
            .Select(id => DateTimeZoneProviders.Tzdb.GetZoneOrNull(id.Value))
            .Append(In(text))
            .OfType<DateTimeZone>()
            .SelectMany(OffsetsOf)
            .Concat(Header.Words(text).SelectMany(HoursOf).Select(Offset.FromHours))
            .ToList();
        return named.Count > 0 && !named.Intersect(OffsetsOf(zone)).Any();

        IEnumerable<Offset> OffsetsOf(DateTimeZone clock) =>
            clock.GetZoneIntervals(series.Start, series.End).Select(interval => interval.WallOffset);
    }

    private static int[] HoursOf(string word) =>
        word switch
        {
            "edt" => [-4],
            "est" or "cdt" => [-5],
            "cst" or "mdt" => [-6],
            "mst" or "pdt" => [-7],
            "pst" => [-8],
            "et" or "eastern" => [-5, -4],
            "ct" => [-6, -5],
            "mt" or "mpt" or "mountain" => [-7, -6],
            "pt" or "pacific" => [-8, -7],
            "cet" or "mez" or "bst" => [1],
            "cest" or "mesz" or "eet" => [2],
            "eest" => [3],
            "aest" => [10],
            "aedt" => [11],
            ['u', 't', 'c', _, ..] or [.., _, 'u', 't', 'c'] => [0],
            _ => [],
        };

    [GeneratedRegex("(?:UTC|GMT) ?([-+])(1[0-4]|0?[0-9]):?([0-5][0-9])?", RegexOptions.IgnoreCase)]
    private static partial Regex StatedOffset();

    [GeneratedRegex("[A-Z][A-Za-z]+(/[-+A-Za-z0-9_]+)+")]
    private static partial Regex ZoneId();

    [GeneratedRegex(@"time ?zone|\btime(stamp)?s? (are |is )?in\b", RegexOptions.IgnoreCase)]
    private static partial Regex Telling();
}
