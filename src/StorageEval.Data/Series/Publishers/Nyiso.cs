using NodaTime;
using StorageEval.Core.Series;
using StorageEval.Data.Tables;

namespace StorageEval.Data.Series.Publishers;

/// <summary>NYISO files: Eastern time, where only row order tells the two autumn hours apart.</summary>
internal static class Nyiso
{
    public static Layout? Recognise(Header header, IReadOnlyList<Row> rows)
    {
        var stamp = header.Find("timestamp");
        if (stamp < 0 || header.Find("ptid", "nyiso") < 0)
            return null;

        // Day-ahead and real-time prices share a header. Only real-time stamps leave the hour, and they mark ends.
        var isRealTime = header.Starting("lbmp") >= 0 && rows.Any(row => WrittenStamp.Parse(row[stamp])?.Seconds % 3600 > 0);
        return new Layout(isRealTime ? "NYISO real-time" : "NYISO", stamp)
        {
            Zone = Layout.ZoneOf("America/New_York"),
            Side = isRealTime ? StampSide.End : StampSide.Start,
            DateOrder = DateOrder.MonthFirst,
            Step = isRealTime ? Duration.FromMinutes(5) : null,
            IsIrregular = isRealTime,
            NodeColumns = header.All("name", "ptid"),
            ValueColumn = Math.Max(header.Starting("lbmp"), header.Find("nyiso")),
        };
    }
}
