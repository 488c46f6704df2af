using NodaTime;
using StorageEval.Core.Series;

namespace StorageEval.Data.Series.Publishers;

/// <summary>CAISO OASIS reports: one row for each node, interval and kind of value.</summary>
internal static class Caiso
{
    public static Layout? Recognise(Header header) =>
        !header.Has("intervalstarttimegmt") || header.Find("mw", "value", "prc") < 0
            ? null
            : new Layout("CAISO OASIS", header.Find("intervalstarttimegmt"))
            {
                Zone = DateTimeZone.Utc,
                Side = StampSide.Start,
                NodeColumns = header.All("node", "ancregion", "tacareaname", "marketrunid"),
                ValueColumn = header.Find("mw", "value", "prc"),
                KindColumn = header.Find("lmptype", "anctype", "xmldataitem"),
                DefaultKind = header.Has("lmptype") ? "LMP" : null,
            };
}
