using NodaTime;
using StorageEval.Core.Series;

namespace StorageEval.Data.Series.Publishers;

/// <summary>SPP price files, read by the interval's end in UTC.</summary>
internal static class Spp
{
    public static Layout? Recognise(Header header) =>
        !header.Has("gmtintervalend")
            ? null
            : new Layout("SPP", header.Find("gmtintervalend"))
            {
                Zone = DateTimeZone.Utc,
                Side = StampSide.End,
                DateOrder = DateOrder.MonthFirst,
                NodeColumns = header.All("settlementlocation", "settlementlocationname", "pnode", "reservezone"),
                ValueColumn = header.Find("lmp"),
            };
}
