using NodaTime;
using StorageEval.Core.Series;

namespace StorageEval.Data.Series.Publishers;

/// <summary>Prices from the gridstatus library and service.</summary>
internal static class GridStatus
{
    public static Layout? Recognise(Header header)
    {
        var stamp = header.Find("intervalstartutc", "intervalstart");
        return stamp < 0 || !header.Has("location", "market")
            ? null
            : new Layout("gridstatus", stamp)
            {
                Zone = header.Has("intervalstartutc") ? DateTimeZone.Utc : null,
                Side = StampSide.Start,
                NodeColumns = header.All("location", "market"),
                ValueColumn = header.Find("lmp", "spp"),
            };
    }
}
