using NodaTime;
using StorageEval.Core.Series;

namespace StorageEval.Data.Series.Publishers;

/// <summary>PJM Data Miner exports and settlement reports, read by their UTC column where they have one.</summary>
internal static class Pjm
{
    public static Layout? Recognise(Header header)
    {
        if (header.Has("epthourending", "gmthourending"))
        {
            return new Layout("PJM report", header.Find("gmthourending"))
            {
                Zone = DateTimeZone.Utc,
                Side = StampSide.End,
                DateOrder = DateOrder.MonthFirst,
                NodeColumns = header.All("subzone"),
                ValueColumn = header.Starting("srmcp"),
            };
        }

        var (stamp, current) = (
            header.Find("datetimebeginningutc", "datetimebeginningept"),
            header.Find("rowiscurrent")
        );
        return stamp < 0
            ? null
            : new Layout("PJM Data Miner", stamp)
            {
                Zone = header.Has("datetimebeginningutc") ? DateTimeZone.Utc : Layout.ZoneOf("America/New_York"),
                Side = StampSide.Start,
                DateOrder = DateOrder.MonthFirst,
                NodeColumns = header.All(
                    "pnodename",
                    "pnodeid",
                    "loadarea",
                    "area",
                    "locale",
                    "service",
                    "ancillaryservice",
                    "fueltype"
                ),
                ValueColumn = header.Find("totallmpda", "totallmprt"),
                Keeps = row => !row.Span(current).Equals("false", StringComparison.OrdinalIgnoreCase),
            };
    }
}
