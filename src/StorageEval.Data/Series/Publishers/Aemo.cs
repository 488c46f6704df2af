using NodaTime;
using StorageEval.Core.Series;

namespace StorageEval.Data.Series.Publishers;

/// <summary>AEMO price and demand files: interval ends in market time, which is UTC+10 all year.</summary>
internal static class Aemo
{
    public static Layout? Recognise(Header header) => !header.Has("settlementdate", "rrp") ? null : new Layout("AEMO", header.Find("settlementdate"))
    {
        Zone = DateTimeZone.ForOffset(Offset.FromHours(10)),
        Side = StampSide.End,
        DateOrder = DateOrder.DayFirst,
        NodeColumns = header.All("region", "regionid"),
        ValueColumn = header.Find("rrp"),
    };
}
