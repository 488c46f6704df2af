using StorageEval.Core.Series;

namespace StorageEval.Data.Series.Publishers;

/// <summary>SMARD downloads, in German or English: Central European time, with a column for each zone.</summary>
internal static class Smard
{
    public static Layout? Recognise(Header header)
    {
        // "Start date" alone could be anyone's; SMARD also states the resolution in each value's header.
        var isSmard =
            header.Has("datumvon", "datumbis")
            || header.Keys.Any(key =>
                key.EndsWith("resolutions", StringComparison.Ordinal)
                || key.EndsWith("sungen", StringComparison.Ordinal)
            );

        // Older downloads have the time in a column of its own.
        var (date, time) = (header.Find("datumvon", "startdate", "datum", "date"), header.Find("anfang", "start"));
        return !isSmard || date != 0 || (time < 0 && header.Find("datumbis", "enddate") < 0)
            ? null
            : new Layout("SMARD", row => time < 0 ? row[date] : WrittenStamp.Join(row[date], row[time]))
            {
                TimeColumns = [date, time],
                Zone = Layout.ZoneOf("Europe/Berlin"),
                Side = StampSide.Start,
            };
    }
}
