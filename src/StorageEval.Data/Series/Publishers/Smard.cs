using StorageEval.Core.Series;

namespace StorageEval.Data.Series.Publishers;

/// <summary>SMARD downloads, in German or English: Central European time, with a column for each zone.</summary>
internal static class Smard
{
    public static Layout? Recognise(Header header)
    {
        // "Start date" alone could be anyone's; SMARD also states the resolution in each value's header.
        var isEnglish = header.Has("startdate", "enddate") && header.Keys.Any(key => key.EndsWith("resolutions", StringComparison.Ordinal));
        return !isEnglish && !header.Has("datumvon", "datumbis") ? null : new Layout("SMARD", header.Find("datumvon", "startdate"))
        {
            Zone = Layout.ZoneOf("Europe/Berlin"),
            Side = StampSide.Start,
        };
    }
}
