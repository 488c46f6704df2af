using NodaTime;
using StorageEval.Core.Series;

namespace StorageEval.Data.Series.Publishers;

/// <summary>ENTSO-E Transparency Platform exports: "start - end" in one cell, in the zone that its header names.</summary>
internal static class Entsoe
{
    public static Layout? Recognise(Header header)
    {
        if (header.Keys[0] is not ("mtucetcest" or "mtuutc" or "mtueeteest" or "mtuwetwest"))
            return null;
        return new Layout("ENTSO-E", 0)
        {
            Zone = header.Keys[0] == "mtuutc" ? DateTimeZone.Utc : Layout.ZoneOf(header.Keys[0][3..6].ToUpperInvariant()),
            Side = StampSide.Start,
            DateOrder = DateOrder.DayFirst,
            NodeColumns = header.All("area", "sequence"),
            OnlyNode = header.Row[header.Starting("bzn")].Split('|')[^1],
            ValueColumn = header.Starting("dayaheadprice"),
        };
    }
}
