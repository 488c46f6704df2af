using NodaTime;
using StorageEval.Core.Series;

namespace StorageEval.Data.Series.Publishers;

/// <summary>AEMO price files: interval ends in market time, which is UTC+10 all year.</summary>
internal static class Aemo
{
    public static Layout? Recognise(Header header)
    {
        if (!header.Has("settlementdate", "rrp"))
            return null;

        // A NEMWEB report holds several tables: an I row heads each, and its D rows repeat its name and version.
        var (isReport, intervention) = (header.Row[0] == "I", header.Find("intervention"));
        return new Layout("AEMO", header.Find("settlementdate"))
        {
            Zone = DateTimeZone.ForOffset(Offset.FromHours(10)),
            Side = StampSide.End,
            DateOrder = DateOrder.DayFirst,
            StepMayChange = true,
            NodeColumns = header.All("region", "regionid"),
            ValueColumn = header.Find("rrp"),

            // Prices come from the run without intervention.
            Keeps = row =>
                row.Span(intervention) is not "1"
                && (
                    !isReport
                    || (row[0] == "D" && row[1] == header.Row[1] && row[2] == header.Row[2] && row[3] == header.Row[3])
                ),
        };
    }
}
